"""What a trial of contact surfaces found, in plain words."""

from collections.abc import Mapping

import numpy as np

from gravexp.methods.surfaces.page.stored import Relief
from gravexp.report.language import counted, fixed, number, percent, quantity, tr
from gravexp.report.page import Fact


def finding(relief: Relief) -> str:
    if relief.metrics["best_misfit"] > relief.metrics["tolerance"]:
        best, tolerance = (
            quantity(relief.metrics[k], "mGal") for k in ("best_misfit", "tolerance")
        )
        return tr(
            f"No surface fits the data: the best misfit is {best}, against a tolerance of "
            f"{tolerance}. The figures show the closest models found.",
            f"Ни одна поверхность не объясняет данные: наименьшая невязка {best} при допуске "
            f"{tolerance}. На рисунках показаны ближайшие из найденных моделей.",
        )
    depths = _basin_sentence(relief) if relief.is_basin else _contact_sentence(relief)
    return f"{depths} {_front_sentence(relief)}" if relief.has_bumps else depths


def facts(relief: Relief) -> list[Fact]:
    metrics = relief.metrics
    noise, tolerance = number(metrics["noise"]), number(metrics["tolerance"])
    limits = tr(f"noise {noise}, tolerance {tolerance}", f"помеха {noise}, допуск {tolerance}")
    listed = _front_facts(metrics, limits) if relief.has_bumps else _draw_facts(metrics, limits)
    if "relief_error" in metrics:
        worst = percent(metrics["relief_error_max"], 1)
        detail = tr(
            f"RMS, of the true range; {worst} at worst",
            f"СКО в долях истинного размаха; наибольшая {worst}",
        )
        name = tr("Its relief error", "Её ошибка рельефа")
        if not relief.has_bumps:
            name = tr("Relief error", "Ошибка рельефа")
        listed.insert(2, Fact(name, percent(metrics["relief_error"], 1), detail))
    return listed


def _front_facts(metrics: Mapping[str, float], limits: str) -> list[Fact]:
    points = counted(int(metrics["front_size"]), ("point", "points"), ("точка", "точки", "точек"))
    return [
        Fact(
            tr("Misfit of the front's knee", "Невязка в точке излома"),
            quantity(metrics["misfit"], "mGal"),
            limits,
        ),
        Fact(
            tr("Its membership", "Её принадлежность"),
            fixed(metrics["membership"], 2),
            tr("how well it suits the priors, 0 to 1", "согласие с априорными оценками, от 0 до 1"),
        ),
        Fact(
            tr("Forward runs", "Решения прямой задачи"),
            fixed(metrics["forward_runs"], 0),
            tr(f"for a front of {points}", f"на фронте {points}"),
        ),
    ]


def _draw_facts(metrics: Mapping[str, float], limits: str) -> list[Fact]:
    effective = fixed(metrics["effective_draws"], 0)
    return [
        Fact(tr("Least misfit", "Наименьшая невязка"), quantity(metrics["misfit"], "mGal"), limits),
        Fact(
            tr("Field of the host rock", "Поле вмещающих пород"),
            quantity(metrics["host_rms"], "mGal", 2),
            tr("RMS; the band allows for it", "СКО; учтено в полосе"),
        ),
        Fact(
            tr("Agreement of the chains, R-hat", "Согласие цепей, R̂"),
            fixed(metrics["r_hat"], 2),
            tr(
                f"independent draws: about {effective}",
                f"независимых реализаций: около {effective}",
            ),
        ),
    ]


def spread_sentence(relief: Relief) -> str:
    if relief.metrics["front_size"] == 1:
        return tr(
            "One model is best in both aims, so the front is a single point and has no spread. "
            "That does not make the depth certain.",
            "Одна модель лучше всех по обоим критериям, поэтому фронт состоит из одной точки и "
            "разброса вдоль него нет. Это не значит, что глубина известна точно.",
        )
    spread = np.ptp(relief.arrays["front_depth"], axis=0)
    mean, most = quantity(spread.mean(), "m", 2), quantity(spread.max(), "m", 2)
    return tr(
        f"Along the front the depth changes by {mean} on average, and by {most} at most.",
        f"Вдоль фронта глубина меняется в среднем на {mean} и самое большее на {most}.",
    )


def band_sentence(relief: Relief) -> str:
    share, draws = percent(relief.setup["interval"]), fixed(relief.metrics["draws"], 0)
    text = tr(
        f"At each place the band holds {share} of {draws} admissible surfaces, each fitted anew "
        "to the data with fresh noise. It takes the contrast as known and the surface as smooth, "
        "so a wrong contrast or a sharp fault can put the truth outside it.",
        f"В каждой точке полоса содержит {share} допустимых поверхностей (всего их {draws}), "
        "подобранных независимо по данным с новой помехой. Плотность считается известной, а "
        "поверхность гладкой: при иной плотности или резком сбросе истина может выйти за полосу.",
    )
    if not relief.has_bumps:
        text = tr(
            f"At each place the band holds {share} of {draws} surfaces, drawn at random from those "
            "that fit. They may be faulted. The contrast is taken as known, so a wrong one can put "
            "the truth outside the band.",
            f"В каждой точке полоса содержит {share} поверхностей (всего их {draws}), случайно "
            "выбранных среди допустимых. Они могут иметь сбросы. Плотность считается известной: "
            "при иной плотности истина может выйти за полосу.",
        )
    if "band_coverage" not in relief.metrics:
        return text
    held = percent(relief.metrics["band_coverage"])
    return text + tr(
        f" Here it holds {held} of the buried true surface.",
        f" Здесь в неё попадает {held} погребённой истинной поверхности.",
    )


def _contact_sentence(relief: Relief) -> str:
    depth = relief.estimate[0]
    least, most = fixed(depth.min(), 0), quantity(round(depth.max()), "m")
    name = tr("The contact", "Контакт")
    if len(relief.surfaces) > 1:
        name = tr("The top contact", "Верхний контакт")
    text = name + tr(f" lies {least} to {most} deep", f" залегает на глубине от {least} до {most}")
    if not relief.has_band:
        return f"{text}."
    width = quantity(
        np.mean(relief.arrays["depth_high"][0] - relief.arrays["depth_low"][0]), "m", 2
    )
    return text + tr(f", in a band {width} wide on average.", f"; средняя ширина полосы {width}.")


def _basin_sentence(relief: Relief) -> str:
    depth = relief.estimate[0]
    at = relief.extreme
    place = ", ".join(f"{k} = {quantity(round(v), 'm')}" for k, v in relief.place(at).items())
    deepest = quantity(round(depth[at]), "m")
    text = tr(
        f"The basement is deepest at {place}, where it lies {deepest} below the ground",
        f"Фундамент глубже всего при {place}: {deepest} от земной поверхности",
    )
    if not relief.has_band:
        return f"{text}."
    low, high = (round(relief.arrays[f"depth_{end}"][0, at]) for end in ("low", "high"))
    span = f"{fixed(low, 0)}–{quantity(high, 'm')}"
    return f"{text} ({relief.band_name.lower()}: {span})."


def _front_sentence(relief: Relief) -> str:
    arrays, tolerance = relief.arrays, relief.metrics["tolerance"]
    misfit = arrays["population_misfit"][arrays["front"]]
    if misfit[-1] <= tolerance:
        if all(row["automatic"] for row in relief.free_parameters):
            return tr("The fit is within the tolerance.", "Невязка лежит в пределах допуска.")
        return tr(
            "The data and the priors agree: the whole front is within the tolerance.",
            "Данные и априорные сведения согласуются: весь фронт лежит в пределах допуска.",
        )
    reached = fixed(relief.front_membership[misfit <= tolerance].max(), 2)
    top, cost = fixed(relief.front_membership[-1], 2), quantity(misfit[-1], "mGal")
    return tr(
        f"The data and the priors disagree: the front fits only up to a membership of {reached}, "
        f"and a membership of {top} costs a misfit of {cost}.",
        f"Данные и априорные сведения расходятся: модели фронта допустимы лишь до принадлежности "
        f"{reached}, а принадлежность {top} достигается при невязке {cost}.",
    )
