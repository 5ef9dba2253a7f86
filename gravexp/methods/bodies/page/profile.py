"""The figures of a profile."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gravexp.methods.bodies.page.cuts import Cut
from gravexp.methods.bodies.page.inversion import Field, Inversion
from gravexp.methods.bodies.page.layers import (
    draw_localization,
    draw_truth,
    frame_with_holes,
    probability_label,
)
from gravexp.report.draw.cells import fill_cells, shade_cells
from gravexp.report.draw.fields import draw_field, draw_residual
from gravexp.report.draw.surface import draw_stations
from gravexp.report.draw.window import Window
from gravexp.report.figures import (
    BLUE,
    PALE,
    SKY,
    add_colour_bar,
    add_legend,
    new_stack,
    title_panels,
)
from gravexp.report.language import tr, with_unit
from gravexp.report.style import current_style


def overview(inversion: Inversion) -> Figure:
    """Each field with its fit and residual, over the probability section."""
    cut = Cut(inversion)
    window = _window(cut)
    curve, strip = (0.42, 0.18) if current_style().narrow else (0.2, 0.08)
    per_field = [curve, strip] if "fitted" in inversion.arrays else [curve]
    figure, rows = new_stack([*per_field * len(inversion.fields), window.aspect])
    panels = [row[0] for row in rows]
    titles: list[str] = []
    for field in inversion.fields:
        titles += _draw_fit(panels[len(titles) :], field)
    section = panels[-1]
    if inversion.supports:
        image = draw_localization(section, inversion, cut.grid, cut.take)
        add_colour_bar(image, section, probability_label())
        titles.append(tr("Where the body is", "Положение тела"))
    else:
        titles.append(_draw_closest(section, cut))
    draw_stations(section, inversion.arrays["stations"])
    frame_with_holes(section, cut, window)
    title_panels(panels, titles)
    figure.align_ylabels()
    add_legend(figure)
    return figure


def each_body(inversion: Inversion) -> Figure:
    """One probability section for each body."""
    cut = Cut(inversion)
    window = _window(cut, tallest=1.1 / len(inversion.body_names))
    figure, rows = new_stack([window.aspect] * len(inversion.body_names))
    for body, (section,) in enumerate(rows):
        image = draw_localization(section, inversion, cut.grid, cut.take, body)
        add_colour_bar(image, section, probability_label())
        frame_with_holes(section, cut, window, proposed=False)
        section.label_outer()
    title_panels((row[0] for row in rows), inversion.body_names)
    add_legend(figure)
    return figure


def detection(inversion: Inversion) -> Figure:
    """The chance that a hole meets a body: at any depth, and by each depth."""
    cut = Cut(inversion)
    window = _window(cut)
    figure, ((curve,), (section,)) = new_stack(
        [0.3 if current_style().narrow else 0.13, window.aspect]
    )
    chance = 100 * inversion.arrays["hit_probability"]
    curve.stairs(chance, cut.grid.edges(0), fill=True, color=PALE)
    curve.stairs(chance, cut.grid.edges(0), color=BLUE, linewidth=1.1)
    curve.set(ylim=(0, 105), yticks=(0, 50, 100), ylabel=with_unit(tr("Chance", "Шанс"), "%"))
    image = shade_cells(section, cut.grid, inversion.arrays["detection"])
    add_colour_bar(image, section, probability_label())
    draw_truth(section, inversion, cut.grid, cut.take)
    frame_with_holes(section, cut, window)
    titles = [
        tr("A hit at any depth", "Встреча тела на любой глубине"),
        tr("A hit by this depth", "Встреча тела до данной глубины"),
    ]
    title_panels([curve, section], titles)
    add_legend(figure)
    return figure


def _window(cut: Cut, tallest: float = 0.6) -> Window:
    flattest = 0.32 if current_style().narrow else 0.17
    window = cut.window()
    side = 0.01 * window.width  # so that the frame does not halve the end stations
    window = Window((window.across[0] - side, window.across[1] + side), window.up)
    return window.proportioned(flattest, max(tallest, flattest))


def _draw_fit(panels: list[Axes], field: Field) -> list[str]:
    """Fill the first panel or two, and return their titles."""
    x = field.stations[:, 0]
    draw_field(panels[0], x, field.observed, field.fitted, field.background, field.unit)
    if field.fitted is None:
        return [field.name]
    draw_residual(panels[1], x, field.observed - field.fitted, field.tolerance, field.unit)
    return [field.name, tr("Residual", "Остаточное поле")]


def _draw_closest(section: Axes, cut: Cut) -> str:
    model = cut.inversion.model
    draw_truth(section, cut.inversion, cut.grid, cut.take)
    if model is None:
        return tr("No body keeps the priors", "Нет тел, отвечающих ограничениям")
    fill_cells(section, cut.grid, model > 0, SKY)
    return tr("The best fit, which is not admissible", "Лучший подбор (недопустимый)")
