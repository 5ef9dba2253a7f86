"""Degrees, minutes and seconds, in the many ways that they are typed.

Their spaces, commas and quotes would mislead the splitting of a line, so each angle is first
written anew in one compact spelling, such as `-24°6′0.9576″`.
"""

import re

_DEGREE = r"[°º˚⁰]"
_MINUTE = r"['′’´`](?!['′’´`])"
# In a quoted cell, the mark of seconds is doubled.
_SECOND = r"""(?:['′’´`]{2}|[″”]|"")"""
_D, _M, _DECIMALS = r"(?P<d>\d{1,3})", r"(?P<m>[0-5]?\d)", r"(?:[.,]\d+)?"
_S = rf"(?P<s>[0-6]?\d{_DECIMALS})"
# Seconds without their mark follow the minutes at once, or else end the cell.
_BARE_SECONDS = r"(?: (?=[\d.]+ ?[NSEW]?[\t;,\"]))?(?P<s>[0-6]?\d(?:\.\d+)?)(?!\d)"
_MARKED = (
    rf"{_D} ?{_DEGREE} ?{_M} ?{_MINUTE} ?{_S} ?(?:{_SECOND}|(?(quote)\"(?= ?[NSEW]?\")|\"))",
    rf"{_D} ?{_DEGREE} ?{_M} ?{_MINUTE}{_BARE_SECONDS}",
    rf"{_D} ?{_DEGREE} ?(?P<m>[0-5]?\d{_DECIMALS}) ?{_MINUTE}",
    rf"{_D}{_DEGREE}(?P<m>[0-5]?\d\.\d+)",
    rf"{_D}d ?{_M}[m'] ?{_S}(?:s|\")",
    rf"(?P<d>\d{{1,3}}(?:\.\d+)?) ?{_DEGREE}(?!\d)",
)
_UNMARKED = (
    rf"{_D}(?P<gap>[ :-]){_M}(?P=gap)(?P<s>[0-5]?\d(?:\.\d+)?)(?![\d:.])",
    rf"{_D}[ :](?P<m>[0-5]?\d\.\d+)",
    r"(?P<d>\d{2,3})(?P<m>[0-5]\d)(?P<s>[0-5]\d\.\d+)(?=[NSEW])",
)
_SIDE = r"[NSEWO]|[сю]\.? ?ш\.?|[вз]\.? ?д\.?"
_START = r'(?<![\w.:°′-])(?P<quote>")?(?:(?P<first>[NSEW]) ?)?(?:(?P<sign>[-−–+]) ?)?'
_END = rf'(?![\d.]*[′″])(?(first)|(?: ?(?P<last>{_SIDE})(?!\w))?)(?P<close>(?(quote)"?))'
_MARKED_ANGLES, _UNMARKED_ANGLES = (
    [re.compile(_START + body + _END, re.MULTILINE) for body in bodies]
    for bodies in (_MARKED, _UNMARKED)
)
_HAS_MARKS = re.compile(rf"\d ?{_DEGREE}|\dd ?\d+[m']")
_COMPACT = re.compile(r"(-?)(\d{1,3}(?:[.,]\d+)?)°(?:([\d.]+)′)?(?:([\d.]+)″)?")
_WITH_SIDE = re.compile(r"(?:([NSEW]) ?)?(\d{1,3}[.,]\d+)(?(1)| ?([NSEW]))")


def with_compact_angles(text: str) -> str:
    """The text with every angle in degrees, minutes and seconds in the one spelling."""
    sample = text[:20_000] + text[-20_000:]
    if _HAS_MARKS.search(sample):
        for pattern in _MARKED_ANGLES:
            text = pattern.sub(_compact, text)
    if all(re.search(word, text[:20_000]) for word in ("(?i)lat|широт", "(?i)lon|lng|долгот")):
        lines = text.split("\n")
        if any(_with_unmarked(line) != line for line in lines[:: len(lines) // 20 + 1]):
            return "\n".join(map(_with_unmarked, lines))
    return text


def in_degrees(cell: str) -> float | None:
    """The angle in a cell such as `-24°6′0.9576″` or `110.5W`; `100N` is a station's name."""
    if angle := _COMPACT.fullmatch(cell):
        parts = angle.groups("0")[1:]
        size = sum(_decimal(part) / 60**place for place, part in enumerate(parts))
        return -size if angle[1] else size
    if angle := _WITH_SIDE.fullmatch(cell):
        return _decimal(angle[2]) * (-1 if (angle[1] or angle[3]) in "SW" else 1)
    return None


def _decimal(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return float("nan")


def _compact(angle: re.Match[str]) -> str:
    parts = angle.groupdict("")
    side = parts["first"] or parts["last"][:1]
    is_negative = parts["sign"] not in ("", "+") or side in ("S", "W", "O", "ю", "з")
    marked = (
        f"{parts[key]}{mark}" for key, mark in zip("dms", "°′″", strict=True) if parts.get(key)
    )
    text = "-" * is_negative + "".join(marked).replace(",", ".")
    return f"{parts['quote']}{text}{parts['close']}"


def _with_unmarked(line: str) -> str:
    """Only a pair tells `34:11:59` from a time, and `34 11 59` from three columns."""
    cells = re.split(r"([\t;|]|,(?!\d+[ \"]*[NSEW]?[ \"]*[;\t]))", line)
    if len(cells) == 1:
        cells = re.split(r"((?<=\S)(?<!\b[NSEW]) +(?![NSEW]\b))", line)
    angles = [_unmarked(cell) for cell in cells[::2]]
    if sum(map(bool, angles)) < 2:
        return line
    cells[::2] = [angle or cell for angle, cell in zip(angles, cells[::2], strict=True)]
    return "".join(cells)


def _unmarked(cell: str) -> str | None:
    bare = cell.strip(' "').replace(",", ".")
    found = next(filter(None, (pattern.fullmatch(bare) for pattern in _UNMARKED_ANGLES)), None)
    # 24-06-15 is a date, unless it names a side of the Earth.
    is_date = found and "-" in bare[1:] and not (found["first"] or found["last"] or "." in bare)
    return _compact(found) if found and not is_date else None
