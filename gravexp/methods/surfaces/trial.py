"""A trial of contact surfaces: the site and its background, then either model of the surface."""

from gravexp.experiment.method import Method, Trial
from gravexp.methods.surfaces.settings.method import ContactParetoSettings
from gravexp.store.records import TrialResult


def run(trial: Trial[ContactParetoSettings]) -> TrialResult:
    # Imported here, so that composing a config loads no numba.
    from gravexp.methods.surfaces.site import prepare_site

    settings = trial.settings
    site = prepare_site(settings, trial.files, trial.rng("noise"))
    if not settings.uses_bumps:
        from gravexp.methods.surfaces.relief.posing import pose
        from gravexp.methods.surfaces.relief.result import relief_result
        from gravexp.methods.surfaces.relief.solve import draw_reliefs

        posed = pose(settings, site)
        reliefs = draw_reliefs(settings, site, posed, trial.rng("draws"), trial.threads)
        return relief_result(settings, site, posed, reliefs)

    from gravexp.methods.surfaces.bumps.result import bumps_result
    from gravexp.methods.surfaces.bumps.solve import set_up, solve

    setup = set_up(settings, site)
    return bumps_result(setup, solve(setup, trial.rng("search"), trial.rng("draws")))


def check(trial: Trial[ContactParetoSettings]) -> None:
    from gravexp.methods.surfaces.bumps.solve import set_up
    from gravexp.methods.surfaces.relief.posing import pose
    from gravexp.methods.surfaces.site import prepare_site

    site = prepare_site(trial.settings, trial.files, trial.rng("noise"))
    (set_up if trial.settings.uses_bumps else pose)(trial.settings, site)


METHOD = Method(ContactParetoSettings, run, check)
