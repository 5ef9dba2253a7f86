"""How far an ensemble can be trusted: what its solver claims, and the measures behind that."""

import pandas as pd

from gravexp.methods.bodies.page.inversion import Inversion
from gravexp.report.language import fixed, number, quantity, tr, with_unit
from gravexp.report.measures import Scale, size_unit
from gravexp.report.page import Column, Section, Table


def trust_section(inversion: Inversion) -> Section:
    assumed = tr(
        "Every probability here holds only if the assumptions do: the contrast, the number of "
        "bodies, the priors and the noise.",
        "Все вероятности верны лишь при принятых допущениях: о контрасте, числе тел, априорных "
        "ограничениях и помехе.",
    )
    blocks = [_verdict(inversion), assumed] if inversion.supports else []
    return Section(tr("How far to trust it", "Насколько это надёжно"), [*blocks, _table(inversion)])


def _verdict(inversion: Inversion) -> str:
    metrics = inversion.metrics
    if inversion.enumerated:
        return tr(
            "Every admissible support was enumerated, so the maps, the envelope and the core are "
            "exact for this grid.",
            "Перебраны все допустимые носители, и на этой сетке карты, оболочка и ядро точны.",
        )
    if "converged" not in metrics and (solver := inversion.setup["solver"]) != "montage":
        return tr(
            f"These models come from solver={solver}. Nothing shows that they are a fair sample of "
            "all that fit, so their shares are not calibrated probabilities. For those, use "
            "solver=sampler.",
            f"Эти модели получены с solver={solver}. Неизвестно, представительна ли их выборка, "
            "поэтому их доли — не калиброванные вероятности. Для них задайте solver=sampler.",
        )
    if "converged" not in metrics:
        return tr(
            "Montage finds some admissible supports, not a fair sample of them, so its shares "
            "are not calibrated probabilities. For those, use solver=sampler.",
            "Монтажный метод находит часть допустимых носителей, а не представительную выборку, "
            "поэтому их доли — не калиброванные вероятности. Для них задайте solver=sampler.",
        )
    error = fixed(metrics["localization_error"], 3)
    seeds = tr(
        f"Another seed should change the probability of a cell by about {error}.",
        f"При другом зерне генератора вероятность ячейки изменится примерно на {error}.",
    )
    if inversion.unconverged:
        return tr(
            f"The sampler has not converged: its chains still disagreed when it stopped. {seeds} "
            "Give it a larger solver.budget, or larger cells.",
            f"Цепи не сошлись: к концу счёта они всё ещё расходились. {seeds} Увеличьте "
            "solver.budget или размер ячеек.",
        )
    return tr(
        f"The sampler converged: its chains, begun from different bodies, agree. {seeds}",
        f"Цепи сошлись: начатые с разных тел, они согласуются между собой. {seeds}",
    )


def _table(inversion: Inversion) -> Table:
    metrics, grid, unit = inversion.metrics, inversion.grid, inversion.setup["unit"]
    norm = {"rms": tr("RMS", "СКО"), "max": tr("largest", "максимум")}.get(
        inversion.setup["norm"], tr("mean absolute", "средний модуль")
    )
    size = Scale.suiting(size_unit(grid.ndim), [metrics.get("envelope_size", 0)])
    labels = {
        "stations": tr("Data", "Наблюдений"),
        "cells": tr("Cells", "Ячеек"),
        "supports": tr("Admissible supports", "Допустимых носителей"),
        "noise": with_unit(tr("Noise", "Помеха"), unit),
        "tolerance": with_unit(tr("Tolerance, ", "Допуск, ") + norm, unit),
        "best_misfit": with_unit(tr("Best misfit", "Лучшая невязка"), unit),
        "gravity_misfit": with_unit(tr("RMS residual of gravity", "СКО поля силы тяжести"), "mGal"),
        "magnetic_misfit": with_unit(tr("RMS magnetic residual", "СКО магнитного поля"), "nT"),
        "envelope_size": with_unit(tr("Envelope", "Оболочка"), size.unit),
        "core_size": with_unit(tr("Core", "Ядро"), size.unit),
        "peak_localization": tr("Highest probability of a cell", "Наибольшая вероятность ячейки"),
        "edge_contact": tr("Probability of touching the grid's edge", "Вероятность выхода на край"),
        "compactness": tr("Compactness", "Компактность"),
        "r_hat": tr("R-hat (1 when chains agree)", "Показатель сходимости цепей (в идеале 1)"),
        "ess": tr("Effective sample size", "Эффективный объём выборки"),
    }
    if not metrics.get("compactness"):
        del labels["compactness"]  # shapes and outside models have none
    keys = [key for key in labels if key in metrics]
    values = [(size.bare if key.endswith("_size") else number)(metrics[key]) for key in keys]
    spacing = " × ".join(number(side) for side in grid.spacing[:-1])
    cell = f"{spacing} × {quantity(grid.spacing[-1], 'm')}"
    cells = " × ".join(map(str, grid.shape))
    return Table(
        "summary",
        tr(f"The search, on {cells} cells of {cell}.", f"Поиск на сетке {cells}, ячейка {cell}."),
        pd.DataFrame({"metric": keys, "value": values}),
        [
            Column("metric", tr("Measure", "Показатель"), lambda key: labels[key]),
            Column("value", tr("Value", "Значение")),
        ],
        data=pd.DataFrame({"metric": list(metrics), "value": list(metrics.values())}),
    )
