"""From observed gravity to the free-air and Bouguer anomalies, with an account of each step."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.experiment.inputs import load_observed, require_anomaly
from gravexp.experiment.settings.data import DataSettings
from gravexp.formats.observed import ObservedGravity
from gravexp.formats.survey import Survey
from gravexp.methods.shared.rock_effect import Rock, rock_under
from gravexp.methods.shared.settings.reduction import ReductionSettings
from gravexp.methods.shared.settings.topography import TopographySettings
from gravexp.methods.shared.wording import counted, rounded
from gravexp.physics.bouguer import estimate_density, normal_gravity
from gravexp.store.records import Note, Row, TrialResult

_USUAL_DENSITY = 2.67
_ROCK = (1.0, 4.0)
_VAGUE = 0.25
"""In g/cm³: an estimate with a greater standard error says less than the usual density does."""
_LARGEST_ANOMALY = 1000.0


@dataclass(frozen=True)
class Reduction:
    """In mGal, with one value for each complete row of the file."""

    heights: Floats
    """In metres."""
    observed: Floats
    normal: Floats
    """At the station's own height, so it holds the free-air correction."""
    rock: Floats
    """The effect of the rock between the datum and the ground, and of any sea."""
    density: float
    notes: list[Note]

    @property
    def columns(self) -> dict[str, Floats]:
        free_air = self.observed - self.normal
        return {
            "normal_gravity": self.normal,
            "free_air": free_air,
            "bouguer_correction": self.rock,
            "bouguer": free_air - self.rock,
        }


def reduce_gravity(
    observed: ObservedGravity,
    wanted: ReductionSettings,
    topography: TopographySettings,
    files: Mapping[str, bytes],
) -> Reduction:
    """Heights are used as they are given, so their datum is that of the anomalies."""
    datum = wanted.datum or ("ellipsoid" if observed.datum == "ellipsoid" else "sea_level")
    rock = rock_under(
        observed.survey, wanted, topography, files, _sea_level(observed, wanted, datum)
    )
    ellipsoid, heights = wanted.ellipsoid or "WGS84", rock.stations[:, -1]
    gravity, normal = observed.survey.values, normal_gravity(observed.latitude, heights, ellipsoid)
    density, density_note = _density(wanted, rock, gravity - normal)
    notes = [
        Note(f"Normal gravity is that of {ellipsoid} at each station's latitude and height."),
        *_datum_notes(datum, bool(wanted.datum or observed.datum), heights),
        *rock.notes,
        density_note,
        *_if_implausible(gravity - normal),
    ]
    effect = density * rock.effect + rock.water
    return Reduction(heights, gravity, normal, effect, density, notes)


def read_reduced(
    source: DataSettings,
    wanted: ReductionSettings,
    topography: TopographySettings,
    files: Mapping[str, bytes],
) -> tuple[Survey, TrialResult]:
    """The anomaly to invert, and its steps: the table `reduction`, with a row for each reading."""
    observed = load_observed(source, files)
    reduction = reduce_gravity(observed, wanted, topography, files)
    survey = observed.with_anomaly(reduction.columns[wanted.anomaly or "bouguer"])
    require_anomaly(survey)
    columns = {
        "longitude": observed.longitude,
        "latitude": observed.latitude,
        "height": reduction.heights,
        "observed": reduction.observed,
        **reduction.columns,
    }
    values = np.column_stack([*columns.values()]).tolist()
    rows: list[Row] = [dict(zip(columns, row, strict=True)) for row in values]
    metrics = {"terrain_density": reduction.density}
    return survey, TrialResult(metrics, tables={"reduction": rows}, notes=reduction.notes)


def _sea_level(observed: ObservedGravity, wanted: ReductionSettings, datum: str) -> float:
    if datum == "sea_level":
        return 0.0
    if wanted.geoid is not None:
        return wanted.geoid
    return 0.0 if observed.geoid is None else float(np.median(observed.geoid))


def _datum_notes(datum: str, is_stated: bool, heights: Floats) -> Iterator[Note]:
    level = "the ellipsoid" if datum == "ellipsoid" else "sea level"
    text = f"The height datum {'is' if is_stated else 'was assumed to be'} {level}"
    if datum == "ellipsoid":
        yield Note(f"{text}, so the free-air anomaly is the gravity disturbance.")
    elif is_stated:
        yield Note(f"{text} (the geoid).")
    else:
        yield Note(f"{text} (the geoid); for ellipsoidal heights give reduce.datum=ellipsoid.")
    if below := int((heights < 0).sum()):
        yield Note(
            f"Normal gravity was continued down to the {counted(below, 'station')} below {level}."
        )


def _density(wanted: ReductionSettings, rock: Rock, free_air: Floats) -> tuple[float, Note]:
    if wanted.density != "auto":
        density = wanted.density or _USUAL_DENSITY
        hint = "" if wanted.density else "; reduce.density gives another, or auto to estimate it"
        return density, Note(f"The terrain's density is {density:g} g/cm³{hint}.")
    density, error = estimate_density(rock.stations, free_air - rock.water, rock.effect)
    found = f"{density:.2f} ± {max(error, 0.01):.2f} g/cm³"
    if not (error < _VAGUE and _ROCK[0] < density < _ROCK[1]):
        outcome = f"they give {found}" if np.isfinite(error) else "they are too few, or too level"
        raise InputError(
            f"reduce.density: these stations do not tell the terrain's density: {outcome}. Give "
            f"it in g/cm³, or leave it at {_USUAL_DENSITY}."
        )
    return density, Note(
        f"The terrain's density was estimated as {found}, which leaves the anomaly least like the "
        "relief. Geology that follows the relief would bias it."
    )


def _if_implausible(free_air: Floats) -> Iterator[Note]:
    if (largest := np.abs(free_air).max()) > _LARGEST_ANOMALY:
        yield Note(
            f"A free-air anomaly of {rounded(largest)} mGal is found nowhere on Earth. Check that "
            "latitude and longitude are not swapped, and the unit of the heights.",
            "warning",
        )
