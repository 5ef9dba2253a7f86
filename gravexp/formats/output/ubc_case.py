"""A synthetic trial as a test case for UBC's programs and SimPEG: its survey and its truth."""

from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from gravexp.formats.output.grids import ubc_files
from gravexp.formats.output.product import Files, Points, Product
from gravexp.formats.ubc import write_model


def ubc_case_files(product: Product, path: Path) -> Files:
    """With a known truth, `NAME.truth.mod` holds its contrasts and `NAME.obs` its gravity data.

    A survey of another field goes to `NAME.survey.csv`.
    """
    files, cells, stations = ubc_files(product, path), product.cells, product.stations
    if not (cells and stations and "true_contrast" in cells.fields):
        return files
    values = cells.array("true_contrast").reshape(cells.shape[0], -1, cells.shape[-1])
    is_gravity = stations.fields["observed"].unit == "mGal"
    survey = path.with_suffix(".obs" if is_gravity else ".survey.csv")
    return files | {
        path.with_suffix(".truth.mod"): partial(write_model, values=values),
        survey: partial(_write_survey, stations, is_gravity),
    }


def _write_survey(stations: Points, is_grav3d: bool, stream: BinaryIO) -> None:
    count = len(stations.coordinates["x"])
    columns = {axis: stations.coordinates.get(axis, np.zeros(count)) for axis in "xyz"}
    names = ["observed", "error"] if is_grav3d else ["observed", "error", "magnetic", "sensor"]
    columns |= {name: stations.fields[name].values for name in names if name in stations.fields}
    header, delimiter = (str(count), " ") if is_grav3d else (",".join(columns), ",")
    rows = np.column_stack(list(columns.values()))
    np.savetxt(stream, rows, "%.15g", delimiter, header=header, comments="")
