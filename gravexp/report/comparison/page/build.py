"""The page of a comparison."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations

from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.captions import (
    about_basis,
    about_inadmissible,
    about_means,
    sentences,
)
from gravexp.report.comparison.caveats import caveats
from gravexp.report.comparison.common import Common
from gravexp.report.comparison.factors import Factor, criteria_factor, key_factor, settings_factor
from gravexp.report.comparison.findings import findings
from gravexp.report.comparison.keys import RUN, Key
from gravexp.report.comparison.measures import Measure
from gravexp.report.comparison.page import tables
from gravexp.report.comparison.page.curves import MOST_LINES, curve_figure
from gravexp.report.comparison.page.differences import differences_from, key_differences
from gravexp.report.comparison.page.geometry import geometry_plots, geometry_table
from gravexp.report.comparison.page.ranks import rank_plot
from gravexp.report.comparison.page.two_way import two_way_table
from gravexp.report.comparison.statistics import Estimate
from gravexp.report.comparison.study import BASELINE, Outcome, Study
from gravexp.report.language import counted, tr
from gravexp.report.page import Block, Page, Plot, Section, Table

_NAMED_CRITERIA = 3


def comparison_page(analysis: Analysis, scope: str = "") -> Page:
    """`scope` goes into the LaTeX label of every table."""
    study, criteria, measure = analysis.study, analysis.criteria, analysis.criteria_measure
    parts: list[tuple[str, Iterable[Block | None]]] = [
        (tr("Two keys at a time", "Сводные таблицы"), _two_way_tables(analysis))
    ]
    parts += [(_key_title(study, key), _key_blocks(analysis, key)) for key in study.design.keys]
    if criteria and measure:
        parts.append((tr("The criteria", "Критерии"), _criteria_blocks(study, criteria, measure)))
    run_tables = [geometry_table(study), tables.runs_table(analysis)]
    parts.append((tr("The runs", "Запуски"), run_tables))
    if criteria and measure:
        factors = criteria_factor(criteria), settings_factor(study)
        difference = analysis.difference_in(measure)
        pairs = tables.pairs_table("criteria_pairs", *factors, criteria, measure, difference)
        parts.append((tr("Criteria, pair by pair", "Критерии попарно"), [pairs]))
    remark = about_inadmissible(study, analysis.lead)
    finished = ((title, _finished(blocks, scope, remark)) for title, blocks in parts)
    sections = [Section(title, blocks) for title, blocks in finished if blocks]
    finding = "\n".join(findings(analysis))
    return Page(_title(study), finding, sections, warnings=caveats(analysis))


def _finished(blocks: Iterable[Block | None], scope: str, remark: str) -> list[Block]:
    """A table travels without its page, so it carries the remark in its caption."""
    return [
        replace(block, scope=scope, caption=sentences(block.caption, remark))
        if isinstance(block, Table)
        else block
        for block in filter(None, blocks)
    ]


def _title(study: Study) -> str:
    if not study.design.keys:
        run_id = study.runs[0].id
        return tr(f"The criteria of run {run_id}", f"Критерии в запуске {run_id}")
    runs = counted(len(study.runs), ("run", "runs"), ("запуск", "запуска", "запусков"))
    keys = ", ".join(key.name for key in study.design.keys if key.name != RUN)
    return tr(f"{runs} compared", f"Сравнение: {runs}") + (tr(" over ", " по ") + keys) * bool(keys)


def _key_title(study: Study, key: Key) -> str:
    if key.name == RUN:
        return tr("Run against run", "Запуски попарно")
    return key_factor(study, key).heading


def _two_way_tables(analysis: Analysis) -> Iterator[Block | None]:
    """One for each pair of keys. Choices are the rivals, and numbers the conditions they meet."""
    study = analysis.study
    ranked = [key for key in study.design.keys if key.name not in analysis.unranked]
    ranked.sort(key=lambda key: (bool(key.numbers), len(key.levels)))
    for keys in combinations(ranked, 2):
        rivals, across = (key_factor(study, key) for key in keys)
        cross = study.cross(keys, analysis.lead.key)
        yield two_way_table(rivals, across, cross, analysis.lead, settings_factor(study, keys))


def _key_blocks(analysis: Analysis, key: Key) -> Iterator[Block | None]:
    study, outcome, lead = analysis.study, analysis.by_key[key.name], analysis.lead
    factor, others = key_factor(study, key), settings_factor(study, [key])
    yield from (bodies := geometry_plots(study, key))
    if bodies and key.name in analysis.unranked:
        return
    name = factor.file_name
    yield _key_curve(f"by_{name}", study, key, lead)
    # The curves along a numeric key show the other measures for every choice already.
    if key.numbers or not any(other.numbers for other in study.design.keys):
        for measure in analysis.measures[1:]:
            yield _key_curve(f"by_{name}_{measure.file_name}", study, key, measure)
    contest, basis = outcome.overall, about_basis(outcome.common, others)
    if not contest.duels or key.name in analysis.unranked:
        return
    if any(duel.trials > 1 for duel in contest.duels):
        yield key_differences(factor, outcome, lead, others, basis)
    yield rank_plot(f"ranks_{name}", factor, contest, lead, basis)
    yield tables.standings_table(f"by_{name}", "value", factor, others, outcome, lead)
    yield tables.pairs_table(f"pairs_{name}", factor, others, outcome, lead, analysis.difference)


def _key_curve(name: str, study: Study, key: Key, measure: Measure) -> Plot:
    """A line for each setting of the other keys, or one for their mean if they are too many."""
    factor, others = key_factor(study, key), settings_factor(study, [key])
    apart = [each for each in study.design.keys if each is not key]
    apart = apart if len(others.labels) <= MOST_LINES else []
    cross = study.cross([*apart, key], measure.key)
    lines = {}
    for setting, runs in study.design.settings(without=key).items():
        values = tuple(each.values[runs[0]] for each in apart)
        lines[others.labels[setting] if apart else ""] = _line(cross, values, factor, measure)
    ordered = {label: lines[label] for label in others.labels.values() if label in lines} or lines
    figure = curve_figure(factor, ordered, measure.axis, others.heading)
    caption = about_means(measure, cross, settings_factor(study, [*apart, key]))
    return Plot(name, sentences(caption, _about_marks(factor, len(lines))), figure)


def _criteria_blocks(study: Study, outcome: Outcome, measure: Measure) -> Iterator[Block | None]:
    contest, settings = outcome.overall, settings_factor(study)
    criteria, basis = criteria_factor(outcome), about_basis(outcome.common, settings)
    yield tables.standings_table("criteria", criteria.name, criteria, settings, outcome, measure)
    reference = BASELINE if contest.standing(BASELINE) else contest.best.contender
    yield differences_from("criteria_gaps", reference, criteria, contest, measure, basis)
    yield rank_plot("ranks_criteria", criteria, contest, measure, basis)
    if outcome.within:
        yield tables.best_criteria_table(settings, outcome, measure)
    for key in study.design.keys:
        factor, others = key_factor(study, key), settings_factor(study, [key])
        cross = study.cross_criteria(key, measure.key)
        if sum(len(cross.at(level)) > 1 for level in key.levels) > 1:
            yield two_way_table(criteria, factor, cross, measure, others)
            yield _criteria_curve(criteria, factor, cross, measure, others)


def _criteria_curve(
    criteria: Factor,
    factor: Factor,
    cross: Common[tuple[str, ...]],
    measure: Measure,
    others: Factor,
) -> Plot:
    """Least misfit is named, and so are the best few that do not merely repeat a better one."""
    lines = {name: _line(cross, (name,), factor, measure) for name in criteria.levels}
    distinct = {str(line): name for name, line in reversed(lines.items()) if name != BASELINE}
    best = [name for name in lines if name in distinct.values()][:_NAMED_CRITERIA]
    named = {criteria.labels[name]: lines.pop(name) for name in [*best, BASELINE] if name in lines}
    figure = curve_figure(factor, named, measure.axis, backdrop=lines.values())
    caption = sentences(about_means(measure, cross, others), _about_marks(factor, len(named)))
    return Plot(f"criteria_by_{factor.file_name}", caption, figure)


def _line(
    cross: Common[tuple[str, ...]], values: tuple[str, ...], factor: Factor, measure: Measure
) -> list[Estimate]:
    return [measure.mean(cross.samples.get((*values, level))) for level in factor.levels]


def _about_marks(factor: Factor, lines: int) -> str:
    if lines < 2 or not factor.numbers:
        return ""
    return tr("Marks at one value are set slightly apart.", "Знаки слегка раздвинуты по оси.")
