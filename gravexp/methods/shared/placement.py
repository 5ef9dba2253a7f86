"""Where a survey lies on the map, as the stored table `placement` holds it."""

from gravexp.formats.survey import Placement
from gravexp.store.records import Row


def placement_row(placement: Placement) -> Row:
    """`Placement.from_row` reads it."""
    x, y = placement.origin or (None, None)
    row: Row = {"crs": placement.crs, "origin_x": x, "origin_y": y, "azimuth": placement.azimuth}
    if placement.true_north:
        row["true_north"] = placement.true_north
    if placement.scale != (1, 1):
        row["scale_x"], row["scale_y"] = placement.scale
        row["anchor_x"], row["anchor_y"] = placement.anchor or (None, None)
    return row
