"""The page of several block models that were drawn together."""

from gravexp.blocks.layout import DEPTH, VALUE
from gravexp.methods.blocks.page.accuracy import Error, Errors
from gravexp.methods.blocks.page.fit import fit_section
from gravexp.methods.blocks.page.layers import model_blocks
from gravexp.methods.blocks.page.stored import Stored, density
from gravexp.methods.blocks.page.trials import example_note, mean_facts, misfit_warnings
from gravexp.report.context import Context
from gravexp.report.language import counted, number, quantity, tr, with_unit
from gravexp.report.page import Page, Section


def build_page(context: Context) -> Page:
    """Means over the trials, and the first trial in full."""
    independent = tr("Independent", "Независимые")
    is_mixed = "link" in context.run.config and context.setting("link") == "mixing"
    name = tr("Mixed", "Смешанные") if is_mixed else tr("Coupled", "Связанные")
    stored = Stored.first_of(context, name, independent)
    is_on = context.setting("mixing.shared") != "none" if is_mixed else context.setting("coupling")
    is_coupled = is_on and len(stored.arrays["models"]) > 1
    if not is_coupled:
        stored = Stored(stored.result, independent, "")
    errors = Errors(stored, context.metrics, _errors(), "independent")
    models = [*example_note(context), *model_blocks(stored, density(slice(None)))]
    sections = [
        *errors.sections(),
        Section(tr("The models", "Модели"), models),
        fit_section(stored, _curves()),
    ]
    lead = f"{_about_fit(context, stored)} {_about_spread(context)}".rstrip()
    return Page(
        tr("Several block models at once", "Несколько блочных моделей сразу"),
        f"{lead}\n{_about_errors(errors)}".rstrip(),
        sections,
        mean_facts(context, _headlines()),
        [*([_agreement_warning()] if is_coupled else []), *misfit_warnings(context)],
    )


def _errors() -> list[Error]:
    return [
        Error("depth_error", tr("Depth, one model", "Глубина, одна модель"), "m"),
        Error("density_error", tr("Density, one model", "Плотность, одна модель"), "g/cm³"),
        Error("mean_depth_error", tr("Depth, mean model", "Глубина, средняя модель"), "m"),
        Error(
            "mean_density_error", tr("Density, mean model", "Плотность, средняя модель"), "g/cm³"
        ),
    ]


def _curves() -> dict[str, tuple[str, slice | int]]:
    return {
        tr("Misfit over the noise", "Невязка к помехе"): ("misfits", slice(None)),
        with_unit(tr("Spread of depth", "Разброс глубин"), "m"): ("spreads", DEPTH),
        with_unit(tr("Spread of density", "Разброс плотности"), "g/cm³"): ("spreads", VALUE),
    }


def _about_fit(context: Context, stored: Stored) -> str:
    models = counted(
        len(stored.arrays["models"]), ("model", "models"), ("модель", "модели", "моделей")
    )
    means = context.metrics.mean()
    misfit, ratio = quantity(means["misfit"], "mGal", 2), number(means["misfit_ratio"], 2)
    return tr(
        f"With {models} the misfit ends at {misfit}, {ratio} times the noise level.",
        f"В расчёте {models}; итоговая невязка {misfit}, или {ratio} уровня помехи.",
    )


def _about_spread(context: Context) -> str:
    means = context.metrics.mean()
    if not (means["start_depth_spread"] or means["depth_spread"]):
        return ""
    first, last = (quantity(means[key], "m", 2) for key in ("start_depth_spread", "depth_spread"))
    text = tr(
        f"The spread of their depths goes from {first} to {last}",
        f"Разброс глубин был {first}, а стал {last}",
    )
    if "independent_depth_spread" in means:
        alone = quantity(means["independent_depth_spread"], "m", 2)
        text += tr(
            f", while independent runs from the same starts end {alone} from their mean",
            f"; у независимых решений из тех же начальных моделей он равен {alone}",
        )
    return f"{text}."


def _about_errors(errors: Errors) -> str:
    if not errors.are_known:
        return ""
    depth, jump, mean_depth, _ = map(errors.verdict, errors.errors)
    if not errors.stored.has_baseline:
        return errors.scope() + tr(
            f", a model errs by {depth} in depth and {jump} in density.",
            f" ошибка модели составляет {depth} по глубине и {jump} по плотности.",
        )
    return errors.scope() + tr(
        f", the errors of a linked model against an independent one are: depth {depth}; density "
        f"{jump}. Averaging the models on each side gives a depth error of {mean_depth}.",
        f" ошибки связанной и независимой моделей таковы: по глубине {depth}, по плотности {jump}. "
        f"В сравнении с простым средним независимых моделей по глубине получается {mean_depth}.",
    )


def _headlines() -> dict[str, tuple[str, str]]:
    return {
        "misfit": (tr("Misfit", "Невязка"), "mGal"),
        "iterations": (tr("Iterations", "Итераций"), ""),
        "depth_spread": (tr("Spread of depth", "Разброс глубин"), "m"),
        "independent_depth_spread": (tr("Spread if uncoupled", "Разброс без связи"), "m"),
        "depth_error": (tr("Error of depth", "Ошибка глубины"), "m"),
    }


def _agreement_warning() -> str:
    return tr(
        "Agreement between coupled models is not accuracy. They are made to agree, and they "
        "settle near a blend of their starts wherever the data are silent. The spread of "
        "independent runs shows better what the data leave open, and even that is a lower bound.",
        "Согласие связанных моделей — не точность. Их сближают принудительно, и там, где данные "
        "ничего не решают, они сходятся к смеси начальных моделей. Разброс независимых решений "
        "лучше показывает неоднозначность, но и он её занижает.",
    )
