"""What a page on blocks says of all its trials together."""

from collections.abc import Mapping

from gravexp.report.context import Context
from gravexp.report.language import quantity, tr
from gravexp.report.page import Block, Fact


def mean_facts(context: Context, headlines: Mapping[str, tuple[str, str]]) -> list[Fact]:
    """`headlines` has the label and unit of each metric; those that were not stored are skipped."""
    means = context.metrics.mean()
    detail = tr("mean of the trials", "среднее по опытам") if len(context.trials) > 1 else ""
    return [
        Fact(label, quantity(means[key], unit, 2), detail)
        for key, (label, unit) in headlines.items()
        if key in means
    ]


def example_note(context: Context) -> list[Block]:
    trial = context.trials[0]
    text = tr(f"From here on, trial {trial} is shown.", f"Далее показан опыт {trial}.")
    return [text] if len(context.trials) > 1 else []


def misfit_warnings(context: Context) -> list[str]:
    missed, trials = int((context.metrics["reached"] == 0).sum()), len(context.trials)
    if not missed:
        return []
    share = tr(f" in {missed} of {trials} trials", f" (в опытах: {missed} из {trials})")
    where = share if trials > 1 else ""
    return [
        tr(
            f"The misfit stayed above the noise level{where}: these blocks do not explain the "
            "data to that accuracy.",
            f"Невязка осталась выше уровня помехи{where}: эти блоки не объясняют данные с такой "
            "точностью.",
        )
    ]
