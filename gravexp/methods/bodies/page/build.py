"""The page of an inversion for cell bodies."""

from dataclasses import replace
from pathlib import PureWindowsPath

from gravexp.methods.bodies.page.finding import facts, finding
from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.methods.bodies.page.sections import inversion_sections
from gravexp.methods.bodies.page.trials import trials_facts, trials_finding, trials_section
from gravexp.report.context import Context
from gravexp.report.language import tr
from gravexp.report.page import Page, Section


def build_page(context: Context) -> Page:
    """One trial in full; with several, a summary of them all and then one as an example."""
    # The first trial that found something, or else the first.
    trial = int((context.metrics["supports"] > 0).idxmax())
    inversion = Inversion(context.database.result(context.run, trial, supports=False))
    title, sections = _title(context), inversion_sections(inversion)
    if len(context.trials) == 1:
        return Page(title, finding(inversion), sections, facts(inversion))
    heading = tr(f"Trial {trial}", f"Опыт {trial}")
    example = [
        Section(heading + tr(" as an example", " как пример"), [finding(inversion)]),
        *(replace(part, title=f"{heading}: {part.title.lower()}") for part in sections),
    ]
    summary = trials_section(context, inversion.setup["unit"])
    return Page(title, trials_finding(context), [summary, *example], trials_facts(context))


def _title(context: Context) -> str:
    path = context.setting("data.file")
    if path is None:
        return tr("Inversion of a synthetic survey", "Инверсия синтетических данных")
    name = PureWindowsPath(path).name  # which knows both kinds of slash
    return tr(f"Inversion of {name}", f"Инверсия данных {name}")
