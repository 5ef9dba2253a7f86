"""The page of the study of decision criteria."""

from gravexp.methods.criteria_study import figures, tables
from gravexp.methods.criteria_study.stored import (
    PUBLISHED_CROSS,
    PUBLISHED_STATISTICS,
    PUBLISHED_SUPPORTS,
    Study,
)
from gravexp.report.context import Context
from gravexp.report.language import counted, fixed, percent, quantity, tr
from gravexp.report.names import criterion_name
from gravexp.report.page import Block, Bullets, Fact, Page, Section

_CLOSE = 0.05  # km²: a tenth of the paper's true body
_WIDER = 2


def build_page(context: Context) -> Page:
    title = tr("Decision criteria: the published study", "Критерии выбора: повторение исследования")
    if context.picks.empty:
        nothing = tr(
            "No trial found an admissible support. Raise tolerance.factor.",
            "Ни в одном опыте нет допустимых носителей. Увеличьте tolerance.factor.",
        )
        return Page(title, nothing)
    study = Study(context)
    scores = [tables.statistics_table(study), tables.cross_table(study)]
    spread = [figures.scores_plot(study), figures.histograms_plot(study)]
    examples = [figures.truths_plot(study), figures.fields_plot(study)]
    accuracy: list[Block] = [tables.accuracy_table(study), figures.picks_plot(study)]
    sections = [
        Section(tr("The problems", "Модельные примеры"), [_source(), _choices(study), *examples]),
        Section(tr("The scores", "Оценки по критериям"), [*scores, *spread]),
        Section(tr("Claimed and actual", "Заявленное и фактическое"), accuracy),
    ]
    return Page(title, _finding(study), sections, _facts(study), _warnings(study))


def _finding(study: Study) -> str:
    laplace, best = study.accuracy.loc["laplace"], study.accuracy["iou"].idxmax()
    claimed, actual = (
        percent(laplace[k] / study.truth_size) for k in ("claimed_overlap", "reliable")
    )
    trials = counted(len(study.scores), ("trial", "trials"), ("опыте", "опытах", "опытах"))
    iou = fixed(study.accuracy.loc[best, "iou"], 2)
    accuracy = tr(
        f"In {trials}, Laplace's pick claims {claimed} of the true body and actually holds "
        f"{actual}. The criterion that comes closest to the truth is {criterion_name(best)}, with "
        f"a mean IoU of {iou}.",
        f"В {trials} решение по Лапласу заявляет {claimed} истинного тела, а содержит {actual}. "
        f"Ближе всего к истине критерий «{criterion_name(best)}»: среднее IoU равно {iou}.",
    )
    return (
        f"{accuracy} {_against_the_paper(study)}{_cancelling(study)}\n{_spread(study)}".strip()
        if study.is_comparable
        else accuracy
    )


def _against_the_paper(study: Study) -> str:
    gaps = (study.statistics["mean"] - PUBLISHED_STATISTICS["mean"]).dropna().abs()
    missed = ", ".join(criterion_name(name) for name in gaps.index[gaps > _CLOSE])
    if missed:
        limit = quantity(_CLOSE, "km²")
        return tr(
            f"These mean scores miss the published ones by more than {limit}: {missed}.",
            f"Средние оценки расходятся с опубликованными более чем на {limit}: {missed}.",
        )
    largest = quantity(gaps.max(), "km²", 2)
    return tr(
        f"The mean scores differ from the published ones by at most {largest}.",
        f"Средние оценки отличаются от опубликованных не более чем на {largest}.",
    )


def _cancelling(study: Study) -> str:
    """Hurwicz's score is the mean of a worst overlap and a size, which may miss either way."""
    if not {"wald", "hurwicz"} <= set(study.criteria):
        return ""
    gaps = (study.cross - PUBLISHED_CROSS)["hurwicz"].abs()
    if gaps["hurwicz"] > _CLOSE or gaps["wald"] <= _CLOSE:
        return ""
    return tr(
        " Hurwicz agrees only because the errors of its worst overlap and of its size cancel.",
        " Оценка Гурвица совпадает лишь потому, что ошибки худшего пересечения и площади гасят "
        "друг друга.",
    )


def _spread(study: Study) -> str:
    ratios = study.statistics["std"] / PUBLISHED_STATISTICS["std"].reindex(study.criteria)
    wide = ", ".join(criterion_name(name) for name in ratios.index[ratios > _WIDER])
    return wide and tr(
        f"Not reproduced: from trial to trial these scores vary over {_WIDER} times as much as in "
        f"the paper: {wide}. A worst case hangs on the single most distant support found.",
        f"Не воспроизводится: от опыта к опыту эти оценки меняются более чем в {_WIDER} раза "
        f"сильнее, чем в статье: {wide}. Худший случай зависит от одного самого далёкого носителя.",
    )


def _facts(study: Study) -> list[Fact]:
    def published(value: str) -> str:
        return tr(f"published: {value}", f"в статье: {value}")

    facts = [
        Fact(
            criterion_name(name),
            quantity(study.statistics.loc[name, "mean"], study.unit),
            published(fixed(PUBLISHED_STATISTICS.loc[name, "mean"], 3)) * study.is_comparable,
        )
        for name in study.criteria
    ]
    supports = fixed(study.context.metrics["supports"].mean(), 0)
    label = tr("Supports in a trial", "Носителей в опыте")
    return [*facts, Fact(label, supports, published(fixed(PUBLISHED_SUPPORTS, 0)))]


def _warnings(study: Study) -> list[str]:
    metrics = study.context.metrics
    counts = {
        tr(
            "Trials with no admissible support, which the tables leave out",
            "Опытов без допустимых носителей (в таблицы не вошли)",
        ): (metrics["supports"] == 0).sum(),
        tr(
            "Trials whose true body misfits the data by more than the tolerance",
            "Опытов, в которых невязка истинного тела больше допуска",
        ): (metrics["truth_misfit"] > metrics["tolerance"]).sum(),
        tr(
            "Trials in which the sampler did not converge",
            "Опытов, в которых цепи Маркова не сошлись",
        ): (metrics["converged"] == 0).sum() if "converged" in metrics else 0,
    }
    return [f"{text}: {count}." for text, count in counts.items() if count]


def _source() -> str:
    return tr(
        "The study is that of P. I. Balk, A. S. Dolgal, T. V. Balk and L. A. Khristenko, “Decision "
        "theory criteria in the quantitative interpretation of gravity anomalies” (in Russian).",
        "Повторяется исследование из статьи П. И. Балка, А. С. Долгаля, Т. В. Балк и "
        "Л. А. Христенко «Критерии теории принятия решений в задачах количественной интерпретации "
        "гравитационных аномалий».",
    )


def _choices(study: Study) -> Bullets:
    context = study.context
    distinct, size = context.table("truth")["digest"].nunique(), quantity(study.truth_size, "km²")
    solver, name = context.table("setup").iloc[0][["solver", "norm"]]
    return Bullets(
        [
            tr(
                f"Distinct true bodies: {distinct} in {len(context.trials)} trials. Each has "
                f"{size} and is an admissible solution for the anomaly of one parent body.",
                f"Различных истинных тел: {distinct} из {len(context.trials)}. Каждое имеет "
                f"площадь {size} и допустимо для аномалии одного и того же исходного тела.",
            ),
            tr(
                "The paper gives neither the depth and shape of the searched rectangle nor the "
                f"norm of the misfit. Here the rectangle is as drawn, and the norm is {name}.",
                "В статье не указаны глубина и форма прямоугольника поиска и норма невязки. Здесь "
                f"прямоугольник таков, как на рисунке ниже, а норма — {name}.",
            ),
            tr(
                f"The number of supports reflects the effort asked of the solver ({solver}), not "
                "how many exist. The true body is added to them if it is admissible.",
                f"Число носителей отражает объём поиска ({solver}), а не их полное число. "
                "Истинное тело добавляется к ним, если оно допустимо.",
            ),
        ]
    )
