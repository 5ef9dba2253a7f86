"""The models themselves: in section, as maps of each layer, and in a table."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from gravexp.arrays import Floats
from gravexp.blocks.layout import DEPTH, VALUE
from gravexp.methods.blocks.page.stored import Property, Stored
from gravexp.report.draw.cells import shade_cells
from gravexp.report.draw.fields import centred_colours
from gravexp.report.draw.window import Window, frame_map, frame_section, map_axis_names
from gravexp.report.figures import (
    EARTH,
    INK,
    SEQUENTIAL,
    add_colour_bar,
    add_legend,
    new_panels,
    new_stack,
    title_panels,
)
from gravexp.report.language import quantity, tr, with_unit
from gravexp.report.page import Block, Column, Plot, Table

_MOST_MAPPED_LAYERS = 3
_TOP_STYLES = ("-", "--", ":", "-.")


def model_blocks(stored: Stored, measured: Property) -> list[Block]:
    mapped = min(stored.arrays["models"].shape[2], _MOST_MAPPED_LAYERS) if stored.is_map else 0
    maps = [_layer_maps(stored, measured, layer) for layer in range(mapped)]
    return [_sections(stored, measured), *maps, _layers_table(stored, measured)]


def _sections(stored: Stored, measured: Property) -> Plot:
    """Along a profile, or along the middle row of a map."""
    plan = stored.plan
    rows = plan.shape[1] if stored.is_map else 1
    cut = slice(rows // 2, None, rows)
    variants = {title: each[..., cut] for title, each in stored.variants(measured.models).items()}
    edges, ground = plan.edges(0), stored.arrays["ground"][cut]
    deepest = max(float(models[:, DEPTH].max()) for models in variants.values())
    window = Window((edges[0], edges[-1]), (ground.min() - 1.2 * deepest, ground.max()))
    window = window.with_sky().proportioned(0.12, np.inf)
    colours = centred_colours(*map(_contrasts, variants.values()))
    figure, stack = new_stack([min(window.aspect, 0.6)] * len(variants))
    panels = [row[0] for row in stack]
    base = max(window.up[0], float(stored.arrays.get("floor", -np.inf)))
    for panel, models in zip(panels, variants.values(), strict=True):
        image = _draw_section(panel, edges, ground, base, models, colours)
        frame_section(panel, window, map_axis_names()[0] if stored.is_map else None)
        panel.label_outer()
        panel.yaxis.label.set_visible(panel is panels[len(panels) // 2])  # thin panels lack room
    add_colour_bar(image, panels, with_unit(measured.name, measured.unit))
    title_panels(panels, variants)
    add_legend(figure)
    caption = tr(
        "Lines are the tops of the blocks in every model, and colours the mean contrast with "
        "the cover.",
        "Кровли блоков во всех моделях; цветом показан средний контраст с покрывающей толщей.",
    )
    if stored.is_map:
        north = quantity(plan.centres()[rows // 2, 1], "m", 7)
        caption += tr(f" The section runs along y = {north}.", f" Разрез по линии y = {north}.")
    return Plot(f"{measured.key}_sections", caption, figure)


def _contrasts(models: Floats) -> Floats:
    """A layer's contrast with the cover is the sum of the jumps above it."""
    return models[:, VALUE].mean(axis=0).cumsum(axis=0)


def _draw_section(
    axes: Axes, edges: Floats, ground: Floats, base: float, models: Floats, colours: dict[str, Any]
) -> ScalarMappable:
    def stepped(values: Floats) -> Floats:
        return np.repeat(values, 2, axis=-1)

    x, tops = stepped(edges)[1:-1], stepped(ground - models[:, DEPTH])
    surfaces = np.vstack([tops.mean(axis=0), np.full(len(x), base)])
    along = np.broadcast_to(x, surfaces.shape)
    contrasts = stepped(_contrasts(models))[:, :-1]
    image = axes.pcolormesh(along, surfaces, contrasts, rasterized=True, **colours)
    # One halo under all the lines, so that none hides another, shows them on dark fill.
    axes.plot(x, tops.reshape(-1, len(x)).T, color="white", linewidth=1.7)
    for number, layers in enumerate(tops):
        style = _TOP_STYLES[number % len(_TOP_STYLES)]
        label = tr("Tops of the blocks", "Кровли блоков")
        axes.plot(x, layers.T, color=INK, linewidth=0.6, linestyle=style, label=label)
    axes.plot(x, stepped(ground), color=EARTH, linewidth=0.8, label=tr("Ground", "Рельеф"))
    return image


def _layer_maps(stored: Stored, measured: Property, layer: int) -> Plot:
    means = {
        title: models.mean(axis=0)[:, layer]
        for title, models in stored.variants(measured.models).items()
        if title != stored.baseline_name
    }
    depths, jumps = (np.array([mean[kind] for mean in means.values()]) for kind in (DEPTH, VALUE))
    depth_colours = {"cmap": f"{SEQUENTIAL}_r", "vmin": depths.min(), "vmax": depths.max()}
    depth, jump = tr("depth of the top", "глубина кровли"), tr("jump", "скачок")
    window = Window.around(stored.plan).proportioned(0.4, 1.2)
    figure, panels = new_panels(2 * len(means), aspect=0.8 * window.aspect)
    for row, (left, right) in enumerate(zip(panels[::2], panels[1::2], strict=True)):
        image = shade_cells(left, stored.plan, depths[row], **depth_colours)
        add_colour_bar(image, left, with_unit("", "m")).ax.invert_yaxis()
        image = shade_cells(right, stored.plan, jumps[row], **centred_colours(jumps))
        add_colour_bar(image, right, with_unit(measured.name, measured.unit))
    for panel in panels:
        frame_map(panel, window)
    title_panels(panels, [f"{title}: {what}" for title in means for what in (depth, jump)])
    caption = tr(
        f"Layer {layer + 1} from above: its top, and the jump across that top.",
        f"Слой {layer + 1} в плане: его кровля и скачок свойства на ней.",
    )
    return Plot(f"{measured.key}_layer_{layer + 1}", caption, figure)


def _layers_table(stored: Stored, measured: Property) -> Table:
    mean = stored.arrays["models"][measured.models].mean(axis=0)
    frame = pd.DataFrame({"layer": np.arange(1, mean.shape[1] + 1)})
    columns = [Column("layer", tr("Layer", "Слой"))]
    statistics = {
        "min": tr("least", "мин."),
        "mean": tr("mean", "сред."),
        "max": tr("most", "макс."),
    }
    kinds = [
        ("depth", DEPTH, tr("Depth", "Глубина"), "m"),
        ("jump", VALUE, tr("Jump", "Скачок"), measured.unit),
    ]
    for key, kind, name, unit in kinds:
        for statistic, word in statistics.items():
            frame[f"{statistic}_{key}"] = getattr(np, statistic)(mean[kind], axis=1)
            columns.append(Column(f"{statistic}_{key}", with_unit(f"{name}, {word}", unit)))
    caption = tr(
        "The tops and jumps of each layer. The command gravexp export gives every block.",
        "Кровли и скачки по слоям. Все блоки выдаёт команда gravexp export.",
    )
    return Table(f"{measured.key}_layers", caption, frame, columns)
