"""How well a block is recovered from Gzz alone, and from the total field of a remanent body.

The block is 500 × 400 × 350 m and 150 m deep, under 400 stations scattered over 2 × 2 km, with
noise of 1% of the peak. Harmonica makes the data. Give the number of worlds, then any settings.
"""

import sys
import tempfile
import time
from pathlib import Path

import harmonica
import numpy as np

import gravexp

FIELD = {"inclination": 60, "declination": 10, "strength": 50_000}
DIRECTIONS = [(-30, 120), (-55, -150), (10, -80)]


def invert(kind: str, seed: int, settings: list[str], db: Path) -> gravexp.Run:
    rng = np.random.default_rng(seed)
    stations = (*rng.uniform(0, 2000, (2, 400)), np.zeros(400))
    x, y = rng.uniform(850, 1150, 2)
    block = [x - 250, x + 250, y - 200, y + 200, -500, -150]
    if kind == "Gzz":
        label, known = "Gzz (Eotvos)", {"density": 0.5}
        values = harmonica.prism_gravity(stations, block, 500, "g_zz", parallel=False)
    else:
        label, known = "TMI (nT)", {"magnetisation": 2, "magnetics": FIELD}
        vector = harmonica.magnetic_angles_to_vec(2, *DIRECTIONS[seed % len(DIRECTIONS)])
        along = harmonica.magnetic_angles_to_vec(1, FIELD["inclination"], FIELD["declination"])
        values = np.array(along) @ harmonica.prism_magnetic(
            stations, block, vector, "b", parallel=False
        )
    noise = 0.01 * np.abs(values).max()
    survey = dict(zip("xyz", stations, strict=True)) | {label: rng.normal(values, noise)}
    known["body.truth"] = dict(zip("xyz", np.reshape(block, (3, 2)).tolist(), strict=True))
    return gravexp.invert(survey, *settings, noise=noise, report=False, db=db, quiet=True, **known)


def main(worlds: str = "3", *settings: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("Gzz", "remanent"):
            for seed in range(int(worlds)):
                start = time.process_time()
                run = invert(kind, seed, list(settings), Path(folder) / "runs.db")
                seconds = time.process_time() - start
                iou = run.metrics().iloc[0].get("iou", np.nan)
                print(f"{kind}, world {seed}: IoU {iou:.2f}, {seconds:.0f} s of CPU", flush=True)
                for note in run.notes().itertuples():
                    if note.level == "warning" or "inclination" in note.text:
                        print(f"    {note.text}")


if __name__ == "__main__":
    main(*sys.argv[1:])
