"""Writing a trial's result in the format of another program."""

import hashlib
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import Path

from gravexp.errors import InputError
from gravexp.experiment.exporting import stored_arrays, tables_product
from gravexp.formats.output.geoh5 import geoh5_files
from gravexp.formats.output.grids import surfer_files
from gravexp.formats.output.meshes import mesh_files
from gravexp.formats.output.netcdf import netcdf_files
from gravexp.formats.output.npz import write_npz
from gravexp.formats.output.product import Files, Product
from gravexp.formats.output.saving import save
from gravexp.formats.output.spreadsheets import csv_files, xlsx_files
from gravexp.formats.output.ubc_case import ubc_case_files
from gravexp.formats.output.vtk import vtk_files
from gravexp.plugins.methods import method_part
from gravexp.store.database import Database
from gravexp.store.records import RunRef

_WRITERS: dict[str, Callable[[Product, Path], Files]] = {
    ".csv": csv_files,
    ".xlsx": xlsx_files,
    ".nc": netcdf_files,
    **dict.fromkeys((".vtk", ".vtu"), vtk_files),
    **dict.fromkeys((".msh", ".mod", ".den", ".sus"), ubc_case_files),
    ".grd": surfer_files,
    ".geoh5": geoh5_files,
    **dict.fromkeys((".obj", ".stl", ".ply", ".dxf"), mesh_files),
}


def export_run(
    database: Database, run: RunRef, to: str | Path, trial: int | None = None
) -> list[Path]:
    """Write one trial in the format that the extension of `to` names; return the files written.

    Some formats take several files, which share the stem of `to`. Existing files are replaced
    only once all the new ones are whole.
    """
    path = Path(to).expanduser()
    suffix = path.suffix.lower()
    if suffix != ".npz" and suffix not in _WRITERS:
        raise InputError(
            f"{to}: the extension names the format; use one of .npz, {', '.join(_WRITERS)}."
        )
    info = database.run(run)
    trial = info.trial_numbers[0] if trial is None else trial
    result = database.result(info, trial)
    files: Files
    if suffix == ".npz":
        arrays = (method_part(info.method, "archive") or stored_arrays)(result)
        files = {path: partial(write_npz, arrays)}
    else:
        title = f"{info.name or info.method}: run {info.id}, trial {trial}"
        product = (method_part(info.method, "export") or tables_product)(result, title)
        files = _WRITERS[suffix](product, path)
    _spare_inputs(files, database.input_hashes(info).values())
    return save(files)


def _spare_inputs(files: Files, input_hashes: Collection[str]) -> None:
    for path in filter(Path.is_file, files):
        with suppress(OSError), path.open("rb") as stream:
            if hashlib.file_digest(stream, "sha256").hexdigest() in input_hashes:
                raise InputError(f"{path} is an input of this run; export under another name.")
