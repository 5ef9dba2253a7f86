"""From the settings of each surface to its bumps and priors, choosing what was left out."""

from dataclasses import dataclass, replace

import numpy as np

from gravexp.arrays import Floats
from gravexp.errors import InputError
from gravexp.methods.surfaces.regional import slab_relief
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.methods.surfaces.settings.surface import Prior, SurfaceSettings
from gravexp.methods.surfaces.site import Site, build_surface, centres_of, kind_notes
from gravexp.store.records import Row
from gravexp.surfaces.bumps import guesses
from gravexp.surfaces.bumps.model import Surface, SurfaceModel
from gravexp.surfaces.bumps.space import Parameter, Space
from gravexp.surfaces.columns import typical_spacing
from gravexp.surfaces.fuzzy_text import parse_prior


@dataclass(frozen=True)
class Beliefs:
    model: SurfaceModel
    space: Space
    rows: list[Row]
    """For each parameter: its surface, quantity, bump and prior, and whether that was chosen."""
    notes: list[str]


def build_beliefs(settings: ContactParetoSettings, site: Site, background: str) -> Beliefs:
    surfaces, parameters, notes = [], [], []
    rows: list[Row] = []
    for number, (key, given) in enumerate(settings.sought.items(), 1):
        surface = build_surface(key, settings, _centres(key, given, site))
        stated = _stated_priors(given, surface)
        chosen = [quantity for quantity, prior in stated.items() if prior is None]
        for quantity, stated_prior in stated.items():
            if stated_prior is None:
                priors = _automatic(quantity, key, surface, site, background, len(settings.sought))
            else:
                count = 1 if quantity == "level" else len(surface.centres)
                priors = _one_each(f"{key}.{quantity}", stated_prior, count)
            parameters += [_parameter(key, given, quantity, prior) for prior in priors]
            rows += [
                {
                    "surface": number,
                    "quantity": quantity,
                    "bump": bump,
                    "prior": str(prior),
                    "automatic": quantity in chosen,
                }
                for bump, prior in enumerate(priors, int(quantity != "level"))
            ]
        surfaces.append(surface)
        notes += _choices(key, given, surface, chosen)
    model = replace(site.terrain, surfaces=tuple(surfaces))
    return Beliefs(model, Space(parameters, settings.search.epsilon), rows, notes)


def _centres(key: str, given: SurfaceSettings, site: Site) -> Floats:
    window = site.terrain.columns.window
    if given.bumps or given.centres is None:
        return guesses.even_centres(window, len(site.survey.values), given.bumps)
    centres = centres_of(f"{key}.centres", given.centres, len(window))
    outside = np.abs(centres - window.mean(axis=1)) > 1.5 * np.ptp(window, axis=1).max()
    if outside.any():
        spans = " and ".join(f"{low:,.0f} to {high:,.0f}" for low, high in window)
        raise InputError(f"{key}.centres: some lie far from the survey, which spans {spans} m.")
    return centres


def _stated_priors(
    given: SurfaceSettings, surface: Surface
) -> dict[str, Prior | tuple[Prior, ...] | None]:
    """By quantity, in the order of the surface's parameters."""
    level = 0.0 if given.level is None and surface.kind == "basin" else given.level
    stated = {"level": level, "amplitude": given.amplitude, "width": given.width}
    if surface.centres.shape[1] == 2:
        stated["width_y"] = given.width if given.width_y is None else given.width_y
    return stated


def _one_each(key: str, priors: Prior | tuple[Prior, ...], count: int) -> list[Prior]:
    if not isinstance(priors, tuple):
        return [priors] * count
    if len(priors) != count:
        raise InputError(f"{key}: give one prior, or one for each of the {count} bumps.")
    return list(priors)


def _automatic(
    quantity: str, key: str, surface: Surface, site: Site, background: str, surfaces: int
) -> list[Prior]:
    window = site.terrain.columns.window
    if quantity == "level":
        return [guesses.level_prior(window)]
    spacing = typical_spacing(surface.centres, window)
    if quantity != "amplitude":
        return [guesses.width_prior(spacing)] * len(surface.centres)
    rise = slab_relief(key, surface, site.survey, background, alone=surfaces == 1)
    positions = site.survey.stations[:, :-1]
    return list(guesses.amplitude_priors(positions, rise, surface.centres, spacing))


def _parameter(key: str, given: SurfaceSettings, quantity: str, prior: Prior) -> Parameter:
    # The paper searches over 1 / width², its Q2 and Q3.
    power = -2.0 if quantity.startswith("width") else 1.0
    start = getattr(given.start, quantity, None)
    belief = parse_prior(prior) if isinstance(prior, str) else prior
    return Parameter(f"{key}.{quantity}", belief, power, start)


def _choices(key: str, given: SurfaceSettings, surface: Surface, chosen: list[str]) -> list[str]:
    notes = kind_notes(key, given, surface)
    if given.centres is None or given.bumps:
        notes.append(f"Laid out {len(surface.centres)} bumps evenly ({key}.bumps, {key}.centres).")
    if chosen:
        keys = ", ".join(f"{key}.{quantity}" for quantity in chosen)
        notes.append(f"Chose broad priors from the survey for {keys}.")
    return notes
