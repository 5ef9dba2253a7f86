import numpy as np
import pytest

from gravexp.methods.bodies.page.solid import visible_faces
from gravexp.physics.grid import Grid
from gravexp.report.draw.cells import outlines, shade_cells
from gravexp.report.draw.fields import draw_field_map
from gravexp.report.draw.window import Window, frame_section
from gravexp.report.figures import add_colour_bar, new_panels, new_stack
from gravexp.report.output.images import lay_out

GRID = Grid((100.0, -300.0), (50.0, 20.0), (9, 7))


def signed_area(loop):
    x, y = loop.T
    return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


@pytest.mark.parametrize("seed", range(5))
def test_outlines_enclose_exactly_the_cells(seed):
    mask = np.random.default_rng(seed).random(GRID.size) < 0.6
    loops = outlines(GRID, mask)
    assert all((loop[0] == loop[-1]).all() for loop in loops)
    assert sum(map(signed_area, loops)) == pytest.approx(mask.sum() * GRID.cell_measure)


def test_a_section_is_true_to_scale_and_aligned_with_its_field():
    window = Window.around(GRID)
    figure, ((field,), (section,)) = new_stack([0.2, window.aspect])
    values = np.zeros(GRID.size)
    values[11] = 1
    image = shade_cells(section, GRID, values)
    add_colour_bar(image, section, "φ")
    frame_section(section, window)
    lay_out(figure)
    figure.canvas.draw()
    across, up = np.diff(section.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up)
    assert field.bbox.intervalx == pytest.approx(section.bbox.intervalx, abs=0.5)
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1]
    at = section.transData.transform(GRID.centres()).astype(int)
    assert np.flatnonzero(pixels[at[:, 1], at[:, 0], 0] < 128).tolist() == [11]


def test_stations_on_one_line_still_make_a_map():
    stations = np.outer(np.arange(5.0), [1, 2, 0])
    image = draw_field_map(new_panels(1)[1][0], stations, np.arange(5.0))
    assert image.get_array().tolist() == [0, 1, 2, 3, 4]


def test_a_box_shows_its_east_south_and_top_faces():
    grid = Grid((0.0, 0.0, -40.0), (10.0, 10.0, 10.0), (4, 4, 4))
    labels = np.zeros(grid.shape, np.uint8)
    labels[1:4, 0:2, 1:2] = 1
    for axis, (count, wall) in enumerate([(2, 40), (3, 0), (6, -20)]):
        corners, _ = visible_faces(grid, labels.ravel(), axis)
        assert len(corners) == count
        assert (corners[..., axis] == wall).all()
