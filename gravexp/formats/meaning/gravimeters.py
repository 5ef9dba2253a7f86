"""Recognising what a relative gravimeter writes, which is not yet a survey."""

import re

from gravexp.errors import InputError

_SIGNS = {
    "Scintrex CG-6": r"^\W*CG-6 (?:Survey|Calibration)\s*$|\bCorrGrav\b.*\bRawGrav\b",
    "Scintrex CG-5": r"^/\s*CG-5 (?:SURVEY|SETUP PARAMETERS|OPTIONS)\s*$|GRAV\W+SD\W+TILTX\W+TILTY",
    "Scintrex CG-3": r"^\W*SCINTREX V[\d.]+\s+AUTOGRAV|Grav\W+SD\W+Tilt x\W+Tilt y",
    "LaCoste & Romberg or Burris": (
        r"^(?!.*(?:boug|free.?air|anom|\bobs)).*\b(?:dial|counter)\b.*\b(?:feedback|tide|drift)\b"
        r"|^\S+ +(?:\S+ +)?B-?\d{2,3} +\d{4}/\d\d/\d\d +\d\d:\d\d:\d\d +\d+\.\d+ +\d+ "
    ),
}


def refuse_dump(text: str) -> None:
    """Raise `InputError` if some text opens as a gravimeter's own file does."""
    head = "\n".join(line[:500] for line in text[:8000].split("\n"))
    for meter, signs in _SIGNS.items():
        if re.search(signs, head, re.IGNORECASE | re.MULTILINE):
            raise InputError(
                f"the file is the dump of a {meter} gravimeter, whose readings are relative. "
                "Instrument drift and tides are out of scope for gravexp: correct them and tie the "
                "readings to a base station first. `gravexp reduce` takes the resulting gravity."
            )
