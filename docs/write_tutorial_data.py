"""Write the tutorial's synthetic survey: stations.csv and ground.asc, beside this file."""

from pathlib import Path

import numpy as np
import pandas as pd
from pyproj import Transformer

from gravexp.arrays import Floats
from gravexp.physics.bouguer import normal_gravity, slab_effect
from gravexp.physics.gravity import prism_gravity

FOLDER = Path(__file__).parent
ORIGIN = np.array([612_000, 7_150_000])
"""The first station, in UTM zone 35S."""
AZIMUTH = np.radians(70)
PLAIN, ROCK, CONTRAST, NOISE = 1100.0, 2.67, 0.5, 0.03


def ground(x: Floats, y: Floats) -> Floats:
    hills = [(450, 350, 420, 110), (1850, 450, 380, 80), (1150, 400, 330, -25)]
    return PLAIN + sum(h * np.exp(-((x - a) ** 2 + (y - b) ** 2) / r**2) for a, b, r, h in hills)


def centres(step: float) -> tuple[Floats, Floats]:
    """Of cells over 4 by 2.6 km, in rows from the north."""
    x, y = np.meshgrid(np.arange(-800, 3200, step), np.arange(1800, -800, -step))
    return x + step / 2, y - step / 2


def terrain(station: Floats, step: float = 10.0) -> float:
    """By prisms five times finer than the file's cells, with one centred under the station."""
    x, y = (axis.ravel() for axis in centres(step))
    x, y = x + (station[0] - x[0]) % step, y + (station[1] - y[0]) % step
    sides = [x - step / 2, x + step / 2, y - step / 2, y + step / 2]
    prisms = np.column_stack([*sides, np.full(len(x), PLAIN), ground(x, y)])
    return ROCK * (slab_effect(station[2], PLAIN) + prism_gravity(prisms, station[None]).sum())


def slab() -> Floats:
    """Layers x0, x1, z0, z1 along the line: 240 m wide, 340 m high, dipping 55° onwards."""
    tops = 940 - 10 * np.arange(34.0)
    left = 1010 + (935 - tops + 10) / np.tan(np.radians(55))
    return np.column_stack([left, left + 240, tops - 10, tops])


def main() -> None:
    along = np.arange(0, 2401, 40.0)
    x, y = along * np.sin(AZIMUTH), along * np.cos(AZIMUTH)
    z = ground(x, y).round(2)
    to_degrees = Transformer.from_crs(32735, 4326, always_xy=True)
    longitude, latitude = np.round(to_degrees.transform(x + ORIGIN[0], y + ORIGIN[1]), 7)
    anomaly = CONTRAST * prism_gravity(slab(), np.column_stack([along, z])).sum(axis=0)
    rest = -95 + 3e-4 * along + np.random.default_rng(0).normal(0, NOISE, len(along))
    rock = [terrain(station) for station in np.column_stack([x, y, z])]
    table = {
        "station": [f"L1-{number:02}" for number in range(1, len(along) + 1)],
        "longitude": longitude,
        "latitude": latitude,
        "elevation (m)": z,
        "observed gravity (mGal)": (normal_gravity(latitude, z) + rock + anomaly + rest).round(3),
    }
    pd.DataFrame(table).to_csv(FOLDER / "stations.csv", index=False)
    heights = ground(*centres(50.0))
    corner = ORIGIN - 800
    header = (
        f"ncols {heights.shape[1]}\nnrows {len(heights)}\n"
        f"xllcorner {corner[0]}\nyllcorner {corner[1]}\ncellsize 50"
    )
    np.savetxt(FOLDER / "ground.asc", heights, "%.1f", header=header, comments="")


if __name__ == "__main__":
    main()
