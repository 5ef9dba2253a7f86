"""The page of a comparison."""

import re
from collections.abc import Iterator

from gravexp.report.comparison import curves, tables
from gravexp.report.comparison.analysis import Analysis
from gravexp.report.comparison.caveats import caveats
from gravexp.report.comparison.contest import Contest
from gravexp.report.comparison.findings import findings
from gravexp.report.comparison.geometry import geometry_curves, geometry_table
from gravexp.report.comparison.keys import RUN, Key
from gravexp.report.comparison.measures import Measure
from gravexp.report.comparison.statistics import CONFIDENCE
from gravexp.report.comparison.study import BASELINE, Outcome, Study
from gravexp.report.language import counted, percent, tr
from gravexp.report.names import criterion_name
from gravexp.report.page import Block, Column, Page, Plot, Section


def comparison_page(analysis: Analysis) -> Page:
    study, criteria, measure = analysis.study, analysis.criteria, analysis.criteria_measure
    sections = [_key_section(analysis, key) for key in study.design.keys]
    run_tables = filter(None, [geometry_table(study), tables.runs_table(analysis)])
    sections.append(Section(tr("The runs", "Запуски"), list(run_tables)))
    if criteria and measure:
        sections.insert(-1, _criteria_section(study, criteria, measure))
        pairs = tables.pairs_table("criteria_pairs", criteria, measure, criterion_name)
        sections.append(Section(tr("Criteria, pair by pair", "Критерии попарно"), [pairs]))
    finding = "\n".join(findings(analysis))
    return Page(_title(study), finding, sections, warnings=caveats(analysis))


def _title(study: Study) -> str:
    if not study.design.keys:
        run_id = study.runs[0].id
        return tr(f"The criteria of run {run_id}", f"Критерии в запуске {run_id}")
    runs = counted(len(study.runs), ("run", "runs"), ("запуск", "запуска", "запусков"))
    keys = ", ".join(key.name for key in study.design.keys if key.name != RUN)
    return tr(f"{runs} compared", f"Сравнение: {runs}") + (tr(" over ", " по ") + keys) * bool(keys)


def _key_section(analysis: Analysis, key: Key) -> Section:
    blocks: list[Block] = []
    if figure := geometry_curves(analysis.study, key):
        caption = tr(
            "The median and the interval in each run; of several bodies, the first is shown.",
            "Медиана и интервал в каждом запуске; из нескольких тел показано первое.",
        )
        blocks.append(Plot(f"body_by_{_file_name(key)}", caption, figure))
    if not blocks or key.name not in analysis.unranked:
        blocks += _contest_blocks(analysis, key)
    if key.name == RUN:
        return Section(tr("Run against run", "Запуски попарно"), blocks)
    return Section(tr(f"The effect of {key.name}", f"Влияние {key.name}"), blocks)


def _contest_blocks(analysis: Analysis, key: Key) -> list[Block]:
    outcome, name, level = analysis.by_key[key.name], _file_name(key), percent(CONFIDENCE)
    caption = tr(
        f"Means over trials, with {level} bootstrap intervals.",
        f"Средние по опытам с {level}-ми бутстреп-интервалами.",
    )
    blocks: list[Block] = [Plot(f"by_{name}", caption, curves.key_curves(analysis, key))]
    if outcome.overall.duels and key.name not in analysis.unranked:
        who = Column("value", tr("Run", "Запуск") if key.name == RUN else key.name)
        blocks += [
            tables.standings_table(f"by_{name}", who, outcome.overall, analysis.lead),
            tables.pairs_table(f"pairs_{name}", outcome, analysis.lead),
        ]
    return blocks


def _criteria_section(study: Study, outcome: Outcome, measure: Measure) -> Section:
    contest, level = outcome.overall, percent(CONFIDENCE)
    reference = BASELINE if contest.standing(BASELINE) else contest.best.contender
    gaps = tr(
        f"Mean difference on the same trials, with its {level} interval. A filled mark is more "
        "than chance, after Holm's correction.",
        f"Средняя разность на одних и тех же опытах с {level}-м интервалом. Закрашенный знак: "
        "разность значима с поправкой Холма.",
    )
    who = Column("criterion", tr("Criterion", "Критерий"), criterion_name)
    blocks: list[Block] = [
        tables.standings_table("criteria", who, contest, measure),
        Plot("criteria_gaps", gaps, curves.criteria_gaps(contest, reference, measure)),
    ]
    if outcome.within:
        blocks.append(tables.best_criteria_table(outcome, measure))
    return Section(
        tr("The criteria", "Критерии"), [*blocks, *_criteria_plots(study, contest, measure)]
    )


def _criteria_plots(study: Study, contest: Contest, measure: Measure) -> Iterator[Plot]:
    """One for each key that varies among the runs in which all criteria took part."""
    fair = study.runs_with_all_criteria(measure.key)
    caption = tr("The mean of each criterion's picks.", "Среднее для выбора каждого критерия.")
    for key in study.design.keys:
        pooled = study.design.pooled(key)
        levels = {level: [run for run in runs if run in fair] for level, runs in pooled.items()}
        if sum(map(bool, levels.values())) > 1:
            figure = curves.criteria_curves(study, key, levels, contest, measure)
            yield Plot(f"criteria_by_{_file_name(key)}", caption, figure)


def _file_name(key: Key) -> str:
    return re.sub(r"\W+", "_", key.name)[-60:]
