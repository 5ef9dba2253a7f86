"""Runs, results and databases for tests of the store."""

import lzma
from pathlib import Path

import numpy as np
from sqlalchemy import NullPool, create_engine

from gravexp.store.database import Database
from gravexp.store.location import locate
from gravexp.store.records import NewRun, Note, Pick, SupportRows, TrialResult

CONFIG = {
    "seed": 0,
    "noise": {"level": 0.05, "per_station": True},
    "grid": {"x": [0, 100], "y": None},
}


def add_run(database, trials=3, **fields):
    return database.create_runs([NewRun("bodies", CONFIG, trials, **fields)])[0]


def sample_result(seed=0, supports=5):
    rng = np.random.default_rng(seed)
    return TrialResult(
        metrics={"supports": supports, "best_misfit": rng.random()},
        arrays={"stations": np.arange(12.0).reshape(6, 2), "localization": rng.random(20)},
        tables={"drilling": [{"x": rng.random(), "rank": 1, "hit": True, "label": "скважина"}]},
        picks=[
            Pick(name, row, rng.random(), {"wald": row, "laplace": 2.5}, {"iou": rng.random()})
            for row, name in enumerate(["wald", "laplace"])
        ],
        notes=[Note("The grid was chosen."), Note("Not converged.", "warning")],
        supports=SupportRows(
            bits=rng.integers(256, size=(supports, 2, 3), dtype=np.uint8),
            misfit=rng.random(supports),
            weight=rng.dirichlet(np.ones(supports)),
            contrast=rng.normal(size=(supports, 2)),
            background=rng.normal(size=(supports, 3)),
        ),
        pairing=f"truth {seed}",
    )


def execute(target, *statements):
    """Run SQL as another program would, and give the rows of the last statement."""
    with create_engine(locate(target).url, poolclass=NullPool).begin() as connection:
        for statement in statements:
            result = connection.exec_driver_sql(statement)
        return [tuple(row) for row in result] if result.returns_rows else []


def unpack_sample(version, folder):
    """The real database kept of a format, as the default one of `folder`."""
    packed = Path(__file__).with_name("formats") / f"format_{version}.db.xz"
    path = folder / "runs" / "results.db"
    path.parent.mkdir()
    path.write_bytes(lzma.decompress(packed.read_bytes()))
    return Database(path)
