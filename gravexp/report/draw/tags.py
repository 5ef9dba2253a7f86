"""Names beside points, which keep clear of each other."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform

from gravexp.arrays import Floats

_LONGEST = 18
_GAPS_IN_POINTS = (3, 11, 19)
_DIRECTIONS = np.array([(0, 1), (1, 1), (-1, 1), (1, 0), (-1, 0), (1, -1), (-1, -1), (0, -1)])
_BACKING = {"boxstyle": "round,pad=0.1", "facecolor": "white", "linewidth": 0}


class Tag(NamedTuple):
    x: float
    y: float
    text: str
    colour: str


class Tags(Artist):
    """Each tag takes the nearest free place in its panel, or is left out if there is none.

    Places are chosen while drawing, since only then is the size of the panel known.
    """

    zorder = 10

    def __init__(self, tags: Iterable[Tag]) -> None:
        super().__init__()
        self._tags = list(dict.fromkeys(tags))
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        for text, anchor, box in self.placed(renderer):
            end = np.clip(anchor, box.min, box.max)
            leader = Line2D(*np.transpose([anchor, end]), color=text.get_color(), linewidth=0.4)
            self._in_pixels(leader).draw(renderer)
            text.draw(renderer)

    def placed(self, renderer: RendererBase) -> Iterator[tuple[Text, Floats, Bbox]]:
        """Each text that finds a place, with its point and its box, in pixels."""
        panel: Any = self.axes
        point: Any = renderer.points_to_pixels(1.0)
        anchors = {tag: panel.transData.transform(tag[:2]) for tag in self._tags}
        taken = [Bbox([anchor, anchor]).padded(2 * point) for anchor in anchors.values()]
        for tag, anchor in anchors.items():
            if not panel.bbox.contains(*anchor):
                continue
            text = self._in_pixels(_text(tag))
            half = text.get_window_extent(renderer).size / 2 + point
            for centre in _around(anchor, half, point):
                box = Bbox([centre - half, centre + half])
                inside = panel.bbox.contains(*box.min) and panel.bbox.contains(*box.max)
                if inside and not box.count_overlaps(taken):
                    text.set_position(centre)
                    taken.append(box)
                    yield text, anchor, box
                    break

    def _in_pixels(self, artist: Any) -> Any:
        artist.set(figure=self.figure, transform=IdentityTransform())
        return artist


def _text(tag: Tag) -> Text:
    short = tag.text if len(tag.text) <= _LONGEST else f"{tag.text[: _LONGEST - 1]}…"
    return Text(text=short, color=tag.colour, fontsize=7, ha="center", va="center", bbox=_BACKING)


def _around(anchor: Floats, half: Floats, point: float) -> Iterator[Floats]:
    """Centres for a box of half-size `half`, the nearest first."""
    for gap in _GAPS_IN_POINTS:
        yield from anchor + _DIRECTIONS * (half + gap * point)
