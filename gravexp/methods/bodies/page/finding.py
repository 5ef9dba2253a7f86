"""The answer of an inversion in plain words, and its headline numbers."""

from typing import Any

from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.report.language import counted, fixed, percent, quantity, tr
from gravexp.report.measures import Scale, quantity_name
from gravexp.report.page import Fact


def finding(inversion: Inversion) -> str:
    if not inversion.supports:
        return _nothing_admissible(inversion)
    plan = inversion.result.tables.get("drilling", [])
    sentences = [
        _how_many(inversion),
        *_bodies(inversion),
        *(_where_to_drill(hole, inversion.chance(hole["probability"])) for hole in plan[:1]),
        *_against_truth(inversion),
    ]
    if inversion.unconverged:
        sentences.append(
            tr(
                "The sampler has not converged, so these figures may change with a longer run.",
                "Цепи не сошлись, поэтому при более долгом счёте оценки могут измениться.",
            )
        )
    return " ".join(sentences)


def facts(inversion: Inversion) -> list[Fact]:
    unit, metrics = inversion.setup["unit"], inversion.metrics
    allowed = tr("tolerance ", "допуск ") + quantity(metrics["tolerance"], unit)
    best = quantity(metrics.get("best_misfit"), unit)
    found = []
    if len(inversion.body_names) == 1:
        rows = _intervals(inversion, 1)
        found = [
            _fact(inversion, rows[key]) for key in ("top_depth", "size", "mass") if key in rows
        ]
    for hole in inversion.result.tables.get("drilling", [])[:1]:
        label = tr("Hit by hole 1", "Шанс скважины 1")
        found.append(Fact(label, inversion.chance(hole["probability"]), _place(hole)))
    return [*found, Fact(tr("Best misfit", "Лучшая невязка"), best, allowed)]


def _how_many(inversion: Inversion) -> str:
    within = quantity(inversion.metrics["tolerance"], inversion.setup["unit"])
    shapes = counted(inversion.supports, ("shape", "shapes"), ("форма", "формы", "форм"))
    if (share := inversion.metrics.get("admissible", 1)) < 1:
        return tr(
            f"The search found {shapes}; those that explain the data within {within} have "
            f"{percent(share)} of the weight.",
            f"Итог поиска: {shapes}; доля тех, чья невязка не более {within}, — {percent(share)}.",
        )
    if inversion.enumerated:
        return tr(
            f"The grid holds exactly {shapes} that can explain the data within {within}.",
            f"На этой сетке есть ровно {shapes} с невязкой не более {within}.",
        )
    return tr(
        f"The search found {shapes} that can explain the data within {within}.",
        f"Итог поиска: {shapes} с невязкой не более {within}.",
    )


def _bodies(inversion: Inversion) -> list[str]:
    names, sentences = inversion.body_names, []
    for body, name in enumerate(names, 1):
        rows = _intervals(inversion, body)
        if not {"top_depth", "size"} <= rows.keys():
            continue
        top, size = (_span(rows[key]) for key in ("top_depth", "size"))
        measure = quantity_name("size", inversion.grid.ndim).lower()
        contrast = _contrast(inversion.result.tables["bodies"][body - 1])
        whose = tr("the body", "тела") if len(names) == 1 else tr(f"“{name}”", f"тела «{name}»")
        sentences.append(
            tr(
                f"At a contrast of {contrast}, the top of {whose} probably lies {top} deep, and "
                f"its {measure} is {size}.",
                f"При контрасте {contrast} вероятная глубина кровли {whose} — {top}, "
                f"{measure} — {size}.",
            )
        )
        if "inclination" in rows:
            dip, bearing = (_span(rows[key]) for key in ("inclination", "declination"))
            sentences.append(
                tr(
                    f"It is magnetised at inclination {dip} and declination {bearing}.",
                    f"Наклонение намагниченности — {dip}, склонение — {bearing}.",
                )
            )
    return sentences


def _contrast(body: dict[str, Any]) -> str:
    spans = [
        Scale(unit).span(body[f"{name}_low"], body[f"{name}_high"])
        for name, unit in (("density", "g/cm³"), ("susceptibility", "SI"), ("magnetisation", "A/m"))
        if body.get(f"{name}_low") is not None
    ]
    if body.get("remanence"):
        spans.append(quantity(body["remanence"], "A/m") + tr(" of remanence", " (остаточная)"))
    varying = tr(", scaled with depth", " с поправкой за глубину")
    return tr(" and ", " и ").join(spans) + (varying if body["varies_with_depth"] else "")


def _where_to_drill(hole: dict[str, Any], chance: str) -> str:
    depth = quantity(hole["depth"], "m")
    if hole.get("dip", 90) == 90:
        return tr(
            f"The best place to drill is {_place(hole)}, where a hole {depth} deep would hit with "
            f"a probability of {chance}.",
            f"Бурить лучше всего в точке {_place(hole)}: скважина глубиной {depth} встретит тело с "
            f"вероятностью {chance}.",
        )
    dip, azimuth = (fixed(hole[key], 0) for key in ("dip", "azimuth"))
    return tr(
        f"The best hole starts at {_place(hole)} and dips {dip}° towards azimuth {azimuth}°; "
        f"within {depth} it would hit with a probability of {chance}.",
        f"Лучшая скважина задаётся в точке {_place(hole)} под углом {dip}° по азимуту {azimuth}°: "
        f"при длине {depth} она встретит тело с вероятностью {chance}.",
    )


def _against_truth(inversion: Inversion) -> list[str]:
    pick = inversion.main_pick
    if pick is None or "iou" not in pick.metrics:
        return []
    claimed, actual = (fixed(pick.metrics[key], 2) for key in ("claimed_iou", "iou"))
    return [
        tr(
            f"The chosen model claims an overlap (IoU) of {claimed}; with the true body it has "
            f"{actual}.",
            f"Заявленное перекрытие (IoU) выбранной модели — {claimed}, фактическое с истинным "
            f"телом — {actual}.",
        )
    ]


def _nothing_admissible(inversion: Inversion) -> str:
    unit, metrics = inversion.setup["unit"], inversion.metrics
    if inversion.model is None:
        return tr(
            "Nothing is admissible: no body was found that keeps the priors. Loosen them, or "
            "widen the grid.",
            "Допустимых решений нет: не найдено тел, отвечающих априорным ограничениям. "
            "Ослабьте их или расширьте сетку.",
        )
    best, allowed = (quantity(metrics[key], unit) for key in ("best_misfit", "tolerance"))
    return tr(
        f"Nothing is admissible: the best misfit reached is {best}, and the tolerance is "
        f"{allowed}. Check the contrast, the grid and the background, or loosen the tolerance.",
        f"Допустимых решений нет: лучшая достигнутая невязка — {best} при допуске {allowed}. "
        "Проверьте контраст, сетку и фон или увеличьте допуск.",
    )


def _intervals(inversion: Inversion, body: int) -> dict[Any, dict[str, Any]]:
    rows = inversion.result.tables.get("intervals", [])
    return {row["quantity"]: row for row in rows if row["body"] == body}


def _scale(row: dict[str, Any]) -> Scale:
    return Scale.suiting(row["unit"], (row["low"], row["high"]))


def _span(row: dict[str, Any]) -> str:
    return _scale(row).span(row["low"], row["high"])


def _fact(inversion: Inversion, row: dict[str, Any]) -> Fact:
    name = quantity_name(row["quantity"], inversion.grid.ndim)
    detail = f"{percent(inversion.setup['interval'])}: {_span(row)}"
    return Fact(name, _scale(row)(row["median"]), detail)


def _place(hole: dict[str, Any]) -> str:
    known = [axis for axis in "xy" if hole.get(axis) is not None]
    return ", ".join(f"{axis}\u00a0=\u00a0{quantity(hole[axis], 'm')}" for axis in known)
