"""Where a survey lies on the map, as the stored table `placement` holds it."""

from gravexp.formats.survey import Placement
from gravexp.store.records import Row


def placement_row(placement: Placement) -> Row:
    x, y = placement.origin or (None, None)
    return {"crs": placement.crs, "origin_x": x, "origin_y": y, "azimuth": placement.azimuth}
