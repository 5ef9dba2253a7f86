"""The page of a joint inversion of gravity and magnetics on blocks."""

from gravexp.methods.blocks.page.accuracy import Error, Errors
from gravexp.methods.blocks.page.fit import fit_section
from gravexp.methods.blocks.page.layers import model_blocks
from gravexp.methods.blocks.page.stored import Stored, density, susceptibility
from gravexp.methods.blocks.page.trials import example_note, mean_facts, misfit_warnings
from gravexp.report.context import Context
from gravexp.report.language import quantity, tr
from gravexp.report.page import Page, Section


def build_page(context: Context) -> Page:
    """Means over the trials, and the first trial in full."""
    single, is_joint = (
        tr("Single field", "По одному полю"),
        context.setting("mixing.shared") != "none",
    )
    names = (tr("Joint", "Совместно"), single) if is_joint else (single, "")
    stored = Stored.first_of(context, *names)
    errors = Errors(stored, context.metrics, _errors(), "single")
    of_gravity = [*example_note(context), *model_blocks(stored, density(slice(0, 1)))]
    of_magnetics = model_blocks(stored, susceptibility(slice(1, 2)))
    sections = [
        *errors.sections(),
        Section(tr("The model of gravity", "Гравитационная модель"), of_gravity),
        Section(tr("The model of magnetics", "Магнитная модель"), of_magnetics),
        fit_section(stored, _curves()),
    ]
    return Page(
        tr("Gravity and magnetics on blocks", "Гравитационное и магнитное поля на блоках"),
        _about_fit(context) + _about_errors(errors),
        sections,
        mean_facts(context, _headlines()),
        [*([_agreement_warning()] if is_joint else []), *misfit_warnings(context)],
    )


def _errors() -> list[Error]:
    return [
        Error("density_error", tr("Density", "Плотность"), "g/cm³"),
        Error("susceptibility_error", tr("Susceptibility", "Восприимчивость"), "SI"),
        Error("gravity_depth_error", tr("Depth by gravity", "Глубина по гравиметрии"), "m"),
        Error("magnetic_depth_error", tr("Depth by magnetics", "Глубина по магнитометрии"), "m"),
    ]


def _curves() -> dict[str, tuple[str, int]]:
    return {
        tr("Gravity misfit over the noise", "Невязка гравиметрии к помехе"): ("misfits", 0),
        tr("Magnetic misfit over the noise", "Невязка магнитометрии к помехе"): ("misfits", 1),
    }


def _headlines() -> dict[str, tuple[str, str]]:
    return {
        "gravity_misfit": (tr("Gravity misfit", "Невязка гравиметрии"), "mGal"),
        "magnetic_misfit": (tr("Magnetic misfit", "Невязка магнитометрии"), "nT"),
        "iterations": (tr("Iterations", "Итераций"), ""),
        "depth_gap": (tr("Gap between the depths", "Расхождение глубин"), "m"),
    }


def _about_fit(context: Context) -> str:
    means = context.metrics.mean()
    gravity = quantity(means["gravity_misfit"], "mGal", 2)
    magnetic, gap = (
        quantity(means["magnetic_misfit"], "nT", 2),
        quantity(means["depth_gap"], "m", 2),
    )
    return tr(
        f"The blocks fit gravity to {gravity} and magnetics to {magnetic}, and the depths that "
        f"the two fields see differ by {gap}.",
        f"Блоки объясняют гравитационное поле с невязкой {gravity}, а магнитное с невязкой "
        f"{magnetic}; глубины по двум полям расходятся на {gap}.",
    )


def _about_errors(errors: Errors) -> str:
    if not errors.are_known:
        return ""
    opening = tr(", the errors are: ", " ошибки таковы: ")
    if errors.stored.has_baseline:
        opening = tr(
            ", the joint errors against the single-field ones are: ",
            " ошибки совместного решения и решений по одному полю таковы: ",
        )
    verdicts = (f"{error.name.lower()} {errors.verdict(error)}" for error in errors.errors)
    return f"\n{errors.scope()}{opening}{'; '.join(verdicts)}."


def _agreement_warning() -> str:
    return tr(
        "Agreement between coupled models is not accuracy. Each field's model has borrowed from "
        "the other, so a likeness of density and susceptibility, or of their depths, is no "
        "evidence that they share a source.",
        "Согласие связанных моделей — не точность. Модель каждого поля заимствует у другой, "
        "поэтому сходство плотности и восприимчивости или их глубин не доказывает общности "
        "источника.",
    )
