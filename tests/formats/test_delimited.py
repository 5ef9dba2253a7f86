"""Every way of typing one profile must give the same numbers."""

import numpy as np
import pytest

from gravexp.errors import InputError

ROWS = [
    (0, 120.5, -0.25),
    (500, 121, 0.5),
    (1000, 123.25, 1.75),
    (1500, 122, 0.001),
    (2000, 119.5, -0.125),
    (2500, 118, -0.5),
]


def lines(pattern, rows=ROWS):
    return "".join(
        pattern.format(x=x, z=z, g=g, km=x / 1000, ugal=g * 1000, n=n + 1) + "\n"
        for n, (x, z, g) in enumerate(rows)
    )


def commas(text):
    return text.replace(".", ",")


BODY, SPACED = lines("{x},{z},{g}"), lines("{x} {z} {g}")
CLEAN = "x,z,gravity\n" + BODY
RUSSIAN = "X, км;Высота, м;Аномалия Буге, мкГал\n" + commas(lines("{km};{z};{ugal}"))
MICRO = "Distance (km),Élévation (m),Bouguer (µGal)\n" + lines("{km},{z},{ugal}")

FORMS = {
    "clean": CLEAN,
    "no final line break": CLEAN.rstrip(),
    "UTF-8 with a BOM": RUSSIAN.encode("utf-8-sig"),
    "UTF-16": RUSSIAN.encode("utf-16"),
    "UTF-16 BE without a BOM": CLEAN.encode("utf-16-be"),
    "UTF-32": MICRO.encode("utf-32"),
    "cp1251": RUSSIAN.encode("cp1251"),
    "cp1252": MICRO.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "Ctrl-Z": CLEAN + "\x1a",
    "semicolons and decimal commas": commas(CLEAN.replace(",", ";")),
    "spaces and decimal commas": commas(SPACED),
    "tabs and decimal commas": commas(CLEAN.replace(",", "\t")),
    "quoted decimal commas": "x,z,g\n" + commas(lines('"{x}";"{z}";"{g}"')).replace(";", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "doubled tabs": "x\tz\tg\n" + lines("{x}\t\t{z}\t\t{g}"),
    "tabs and spaces": lines("{x} {z}\t{g}"),
    "runs of spaces": "   x     z   gravity\n" + lines("  {x:6} {z:9} {g:9}"),
    "bars": CLEAN.replace(",", "|"),
    "comma and space": CLEAN.replace(",", ", "),
    "Excel's sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Gravity survey, profile 3\nMeasured in 2024 over 12 km\n\n" + CLEAN,
    "a title and no header": "Gravity profile A\n" + SPACED,
    "a title of numbers": "Date,2024,5\n1,2,3\n" + CLEAN,
    "comments": "# by CG-5\n% second\n" + CLEAN.replace("1000,", "# a gap\n1000,"),
    "comments after rows": lines("{x} {z} {g}  # fine").replace("#", "!", 2),
    "a header in a comment": "# survey\n# g(uGal) x(km) z\n# ---\n" + lines("{ugal} {km} {z}"),
    "a count line": "6\n" + SPACED,
    "a count line and a header": "6\n" + CLEAN,
    "a count of rows and columns": "6 3 0\n" + SPACED,
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n\n") + ",,\n",
    "a trailing separator": CLEAN.replace("\n", ",\n"),
    "a trailing separator on data only": "x,z,g\n" + lines("{x},{z},{g},"),
    "no header": BODY,
    "a header of numbers": "0,1,2\n" + BODY,
    "unfamiliar labels": "a,b,c\n" + BODY,
    "upper case": CLEAN.upper(),
    "another order": "GRAVITY,Elev,X\n" + lines("{g},{z},{x}"),
    "Cyrillic look-alikes": "Х;Н;Δg\n" + lines("{x};{z};{g}"),
    "units after commas, between commas": "X, км,H, м,Δg, мкГал\n" + lines("{km},{z},{ugal}"),
    "units between spaces": "x (km) z (m) Bouguer anomaly (µGal)\n" + lines("{km} {z} {ugal}"),
    "units as suffixes": "dist_km,elev_m,gz_uGal\n" + lines("{km},{z},{ugal}"),
    "units in camel case": "DistanceKm,StationHeight,BouguerUgal\n" + lines("{km},{z},{ugal}"),
    "a power of ten": "x,z,g (10^-8 m/s²)\n" + lines("{x},{z},{ugal}"),
    "a row of units": "x,z,gravity\nkm,m,µGal\n" + lines("{km},{z},{ugal}"),
    "a row of units with a gap": "id,x,z,g\n,[km],[m],[uGal]\n" + lines("{n},{km},{z},{ugal}"),
    "text columns": "name,x,z,g,note\n" + lines('"BM {n}, east",{x},{z},{g},said "ok"'),
    "text columns and no header": lines("ST{n} {x} {z} {g} 2024-01-0{n}"),
    "remarks of any length": "x z g note\n" + SPACED.replace("5\n", "5 near a road\n"),
    "names with spaces": "Station x z g\n" + lines("Base st{n} {x} {z} {g}"),
    "station numbers": "Station,x,z,g\n" + lines("{n},{x},{z},{g}"),
    "station numbers and no header": lines("{n} {x} {z} {g}"),
    "the index of pandas": ",x,z,g\n" + lines("{n},{x},{z},{g}"),
    "the row names of R": '"x" "z" "g"\n' + lines('"r{n}" {x} {z} {g}'),
    "the Unicode minus": CLEAN.replace("-", "−"),
    "Fortran exponents": lines("{x:.4E} {z:.4E} {g:.4E}").replace("E", "D"),
    "an accountant's minus": CLEAN.replace("-0.25", "(0.25)").replace("-0.5", "0.5-"),
    "full-width digits": CLEAN.replace("500", "５００"),
    "a stray byte in UTF-8": "# сводка".encode() + b"\xff\n" + MICRO.encode(),
    "column numbers under the header": "x,z,g\n1,2,3\n" + BODY,
    "columns run together": lines("{x:8.1f}{z:8.2f}{g:6.3f}"),
    "a year above the header": "2024\n" + CLEAN,
    "a header on two rows": "Distance,Height,Bouguer\nkm,asl,anomaly (uGal)\n"
    + lines("{km},{z},{ugal}"),
    "Russian between spaces": "X, км Z, м Аномалия силы тяжести, мГал\n" + lines("{km} {z} {g}"),
    "a unit as the label": "name,x,z,mGal\n" + lines("a{n},{x},{z},{g}"),
    "units in the cells": "x,z,g\n" + lines("{km} km,{z}m,{ugal} µGal"),
    "units in the cells, and no header": lines("{x} m;{z} m;{g} mGal"),
    "a unit in one cell": CLEAN.replace("\n0,", "\n0 m,"),
    "a cell in another unit": "x (m),z,g\n" + BODY.replace("1000,", "1 km,"),
    "units between spaces in each row": "x z g\n" + lines("{km} km {z} m {ugal} uGal"),
    "a column of units": "x,z,value,unit\n" + lines("{x},{z},{ugal},uGal"),
    "names over units": "Distance,Station,Bouguer\nx,height,uGal\n" + lines("{x},{z},{ugal}"),
    "a row of units with gaps, by position": "  No   Distance  Height(m)    Bouguer\n"
    + "           (km)                (uGal)\n"
    + lines("{n:4} {km:10} {z:10} {ugal:10}"),
    "names with numbers": "Station x z g\n" + lines("BM {n} {x:.1f} {z} {g}"),
    "row numbers without a label": "x,z,g\n" + lines("{n},{x},{z},{g}"),
    "labels of two words": "Distance Ortho Height Simple Bouguer\n" + SPACED,
    "a label over nothing": "x z g remarks\n" + SPACED,
    "names at the end": "x z g name\n" + lines("{x} {z} {g} P{n}").replace("P3", "Old Mill 105"),
    "plus signs": lines("{x:+} {z:+} {g:+}"),
    "thousands with commas": "x,z,g\n" + lines('"{x:,}",{z},{g}'),
    "thousands with spaces": "x;z;g\n" + commas(lines("{x:_.1f};{z};{g}")).replace("_", "\xa0"),
    "thousands with points": "x;z;g\n" + commas(lines("{x:_};{z};{g}")).replace("_", "."),
    "unsorted": "x,z,g\n" + lines("{x},{z},{g}", ROWS[3:] + ROWS[2::-1]),
    "repeated": CLEAN + BODY + BODY,
    "repeated with other readings": CLEAN + "500,121,0.25\n500,121,0.75\n",
    "a repeated header": CLEAN.replace("1500,", "x,z,gravity\n1500,"),
    "a terminator": CLEAN + "0,0,0\n",
    "a short terminator": SPACED + "0 0",
    "a footer": CLEAN + "End of file",
    "totals": "name,x,z,g\n" + lines("a{n},{x},{z},{g}") + "Mean,1250,120.7,0.2\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_numbers(read, form):
    survey = read(FORMS[form])
    np.testing.assert_allclose(np.column_stack([survey.stations, survey.values]), ROWS, rtol=1e-14)
    assert not survey.doubts


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        *[(cell, "a missing value") for cell in ("", "NaN", "*", "NA", "#N/A", "#DIV/0!", "-")],
        *[(cell, "a dummy") for cell in ("-9999", "-99999.0", "9999", "1e30", "1.70141e38", "inf")],
        ("0.1.2", "text such as '0.1.2'"),
        ("1_0", "text such as '1_0'"),
    ],
)
@pytest.mark.parametrize("line", [2, 5])
def test_a_row_without_a_value_is_skipped_and_reported(read, cell, reason, line):
    text = CLEAN.splitlines(keepends=True)
    text.insert(line - 1, f"250,120,{cell}\n")
    survey = read("".join(text))
    assert survey.values.tolist() == [g for *_, g in ROWS]
    assert f"1 with {reason}" in survey.notes[-1]
    assert f"(line {line})" in survey.notes[-1]


def test_a_dummy_among_like_numbers_is_a_value(read):
    survey = read("x,g (uGal)\n9000,-1500\n9999,-999\n11000,200\n")
    assert survey.values.tolist() == [-1.5, -0.999, 0.2]


def test_a_dummy_can_be_named(read):
    assert len(read(CLEAN + "3000,118,-77\n", dummy=-77).values) == len(ROWS)


def test_a_short_row_between_spaces_is_not_shifted(read):
    survey = read(SPACED + "3000 0.4\n")
    assert len(survey.values) == len(ROWS)
    assert "1 with too few or too many fields (line 7)" in survey.notes[-1]


def test_a_comma_that_reads_two_ways_needs_the_key(read):
    text = "x\tg\n0\t1,250\n100\t2,500\n200\t1,125\n"
    with pytest.raises(InputError, match=r"1,250 .* data\.decimal"):
        read(text)
    assert read(text, decimal="comma").values.tolist() == [1.25, 2.5, 1.125]
    assert read(text, decimal="point").values.tolist() == [1250, 2500, 1125]


def test_another_encoding_can_be_named(read):
    assert read(RUSSIAN.encode("koi8-r"), encoding="koi8-r").values[2] == 1.75
    with pytest.raises(InputError, match=r"data\.encoding"):
        read(CLEAN, encoding="klingon")


GEOSOFT = """\
/ ------------------------------
/ XYZ EXPORT [01/02/2024]
/      X        Y     Alt    Grav
/======= ======== ======= =======
//Flight 3
Line  10
  500000  6000000     100     1.5
  500100  6000000     101       *
  500200  6000000     102     2.5
  500300  6000000     103     2.0
Tie  20.1
  500100  5999900     104     3.5
       *        *       *       *
  500100  6000200     105     4.5
"""


def test_geosoft_lines_make_a_map(read):
    survey = read(GEOSOFT)
    assert survey.values.tolist() == [3.5, 1.5, 2.5, 2.0, 4.5]
    assert survey.stations[0].tolist() == [500100, 5999900, 104]
    assert "The survey has 2 lines (10, 20.1); data.line=NAME keeps one." in survey.notes


def test_one_geosoft_line_is_a_profile(read):
    assert read(GEOSOFT, line=10).stations.tolist() == [[0, 100], [200, 102], [300, 103]]
    assert read(GEOSOFT, line=20.1).placement.azimuth == 0
    with pytest.raises(InputError, match=r"no line 30; the lines are 10, 20\.1"):
        read(GEOSOFT, line=30)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \n\n", "empty"),
        ("x,z,gravity\n", "no rows of numbers"),
        ("1.5\n2.5\n3.5\n", "at least two columns"),
        (bytes(range(256)), "binary"),
        (b"\x1f\x8b\x08\x00", "compressed"),
        (CLEAN.encode("utf-16")[:-1], "truncated"),
        (CLEAN[:-8], "truncated"),
        ("".join(f"{100 * i} {i / 7:.4f}\n" for i in range(20))[:-3], "truncated"),
        ("9\n" + SPACED, "announces 9 rows"),
        ("x,g\n0,0,25\n100,0,5\n200,1,75\n", "does not match the 3 fields"),
        (CLEAN + "g,x,z\n" + lines("{g},{x},{z}"), "second table"),
        ("x,z,g\n0,1,*\n1,2,*\n", "holds no numbers"),
        ("x,z\n" + lines("{x},{z}"), "no column seems to hold the anomaly"),
        (lines("{x},{z},{g} units"), "not clear what each column holds"),
        ("x,z,g\n" + BODY.replace("1000,", "1 km,"), "others name no unit"),
        ("x,z,g\n" + lines("{x},{z},{g} mGal").replace("1.75 mGal", "2 nT"), "mixes mGal and nT"),
        ("x,z,g (?Gal)\n" + BODY, "garbled unit"),
        ("x,z,g (ÂµGal)\n" + BODY, "garbled unit"),
        (("1 " * 1001 + "\n") * 3, "limit is 1,000"),
        ("( " * 40_000 + "\n" + SPACED, "40,000 columns"),
        ("1" * 200_000, "characters in one line"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
