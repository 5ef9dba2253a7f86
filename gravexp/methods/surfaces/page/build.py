"""The page of a search for contact surfaces."""

from gravexp.methods.surfaces.page import depths, tables
from gravexp.methods.surfaces.page.finding import band_sentence, facts, finding, spread_sentence
from gravexp.methods.surfaces.page.stored import Relief
from gravexp.methods.surfaces.page.tradeoff import front_plot, membership_plot
from gravexp.report.context import Context
from gravexp.report.language import tr
from gravexp.report.page import Block, Page, Section
from gravexp.report.status import count_trials


def build_page(context: Context) -> Page:
    """The first trial in full, after a summary of them all if there are several."""
    trial = context.trials[0]
    relief = Relief(context.database.result(context.run, trial, supports=False))
    title = (
        tr("Depth to basement", "Глубина фундамента")
        if relief.is_basin
        else tr("Contact surface", "Контактная поверхность")
    )
    sections = [
        Section(tr("Depth", "Глубина"), _depth_blocks(relief)),
        *(_fuzzy_sections(relief) if relief.has_bumps else []),
        Section(tr("Which surface to choose", "Какую поверхность выбрать"), _choice_blocks(relief)),
    ]
    text = finding(relief)
    if len(context.trials) > 1:
        count = count_trials(len(context.trials))
        text += tr(
            f"\nThis is trial {trial}; the first table sums up all {count}.",
            f"\nЭто опыт {trial}; в первой таблице сводка, всего {count}.",
        )
        summary = tables.trials_table(context.metrics, has_bumps=relief.has_bumps)
        sections.insert(0, Section(tr("All trials", "Все опыты"), [summary]))
    return Page(title, text, sections, facts(relief))


def _depth_blocks(relief: Relief) -> list[Block]:
    blocks: list[Block] = [band_sentence(relief)] if relief.has_band else []
    if relief.is_map:
        blocks += [depths.relief_maps(relief, index) for index in range(len(relief.surfaces))]
        blocks += [depths.section_plot(relief), depths.field_maps(relief)]
    else:
        blocks.append(depths.profile_plot(relief))
    wells = [tables.wells_table(relief)] if relief.wells else []
    return [*blocks, tables.depth_table(relief), *wells]


def _fuzzy_sections(relief: Relief) -> list[Section]:
    priors: list[Block] = [membership_plot(relief), tables.priors_table(relief)]
    return [
        Section(tr("Data against priors", "Данные и априорные сведения"), _front_blocks(relief)),
        Section(tr("Priors", "Априорные сведения"), priors),
    ]


def _front_blocks(relief: Relief) -> list[Block]:
    spread = [depths.front_spread_plot(relief)] if relief.metrics["front_size"] > 1 else []
    return [front_plot(relief), spread_sentence(relief), *spread]


def _choice_blocks(relief: Relief) -> list[Block]:
    criteria = tr(
        "The criteria choose among the admissible surfaces by how the rock above one overlaps "
        "that above the others. Laplace's is the most typical, and the one to take if in doubt.",
        "Критерии выбирают среди допустимых поверхностей по пересечению перекрывающих их толщ. "
        "Выбор по Лапласу самый типичный; при сомнениях берите его.",
    )
    if not relief.has_bumps:
        median = tr(
            "Each surface that fits has details that the data do not fix. The median leaves them "
            "out, and is the depth to quote.",
            "У каждой допустимой поверхности есть детали, которых данные не определяют. Медиана "
            "их не содержит; глубину следует приводить по ней.",
        )
        return [f"{median} {criteria}", depths.draws_plot(relief), tables.picks_table(relief)]
    knee = tr(
        "The knee is where the front bends most: past it, a little more membership costs much "
        "misfit.",
        "Точка излома — место наибольшего изгиба фронта: дальше малый рост принадлежности стоит "
        "большой невязки.",
    )
    return [f"{knee} {criteria}", tables.picks_table(relief)]
