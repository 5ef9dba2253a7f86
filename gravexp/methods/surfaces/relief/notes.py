"""What the sampling of a relief tells the user, and what to change when it falls short."""

import math
from typing import cast

from gravexp.methods.shared.wording import rounded
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.settings.wells import Well
from gravexp.store.records import Note, Row

_ENOUGH_DRAWS = 20
_AGREED = 1.3
"""The R-hat below which the band changes by less than its own error from seed to seed."""
_RIVAL = 0.18
"""As a share of the anomaly's range."""
_HONOURED = 3.0
"""In a well's standard deviations."""


def findings(
    settings: ContactParetoSettings,
    metrics: dict[str, float],
    noise_source: str,
    peak: float,
    wells: tuple[Well, ...],
    well_rows: list[Row],
) -> list[Note]:
    """`peak` is the range of the anomaly, in mGal."""
    texts = [
        f"Drew {metrics['draws']:,.0f} admissible surfaces under a prior on the relief that allows "
        "faults (prior=relief|bumps)."
    ]
    if noise_source == "best_fit":
        texts.append(
            f"The noise, {rounded(metrics['noise'])} mGal, and the tolerance, "
            f"{rounded(metrics['tolerance'])} mGal, were derived from the best fit; noise.level "
            "sets them."
        )
    elif metrics["noise"] > 1.01 * (settings.noise.level or math.inf) * metrics["noise_inflation"]:
        texts.append(
            f"The noise was raised to {rounded(metrics['noise'])} mGal, since columns cannot fit "
            "this anomaly more finely."
        )
    if settings.has_host:
        texts.append(
            f"Uneven rock accounts for about {rounded(metrics['host_rms'], 2)} mGal RMS of the "
            "field, and the band allows for it (host=auto|uniform)."
        )
    warnings = [*_shortfalls(settings, metrics, peak), *map(_unhonoured, wells, well_rows)]
    return [*map(Note, texts), *(Note(text, "warning") for text in warnings if text)]


def _shortfalls(
    settings: ContactParetoSettings, metrics: dict[str, float], peak: float
) -> list[str]:
    key, texts = next(iter(settings.sought)), []
    check = f"Check {key}.density, its law with depth and the background."
    if metrics["draws"] < _ENOUGH_DRAWS:
        found = f"Only {metrics['draws']:.0f} surfaces are" if metrics["draws"] else "No surface is"
        texts.append(
            f"{found} admissible: the best misfit is {rounded(metrics['best_misfit'])} mGal and "
            f"the tolerance {rounded(metrics['tolerance'])} mGal. Raise noise.level or the "
            f"tolerance. {check}"
        )
    if metrics["host_rms"] > _RIVAL * peak:
        texts.append(f"The surface explains little more than the host rock does. {check}")
    if metrics["r_hat"] > _AGREED:
        texts.append(
            f"The chains disagree (R-hat {metrics['r_hat']:.2f}), so the band may be too narrow. "
            "Raise band.sweeps."
        )
    return texts


def _unhonoured(well: Well, row: Row) -> str:
    found = cast(float, row["median"])
    miss = well.drilled - found if well.depth is None else abs(well.depth - found)
    if miss <= _HONOURED * well.deviation:
        return ""
    return (
        f"Well {row['name']} gives a depth of {rounded(well.drilled)} m, but the median there is "
        f"{rounded(found)} m. Check the well and those beside it, and the contrast."
    )
