"""What the prior gives a body back for the surface that its size and elongation call for.

Both are read from the body's moments, so the allowance is known at once for any move.
"""

from typing import NamedTuple

from gravexp.arrays import Floats, Ints
from gravexp.bodies.engine.lattice import Lattice, natural
from gravexp.jit import inline_kernel
from gravexp.jit.elementary import log

MOMENTS = 10
"""The sums over a body's cells of 1, x, y, z, xx, yy, zz, xy, xz and yz; z is 0 in a plane."""
Moments = tuple[float, float, float, float, float, float, float, float, float, float]
_CELL_VARIANCE = 1 / 12


class Allowance(NamedTuple):
    """A body of n cells gets n^(1 − 1/axes) × (size + elongation × log stretch) off its energy.

    Its stretch is about the surface of the ellipsoid with its second moments, over that of a ball
    of that ellipsoid's volume. Without the logarithm, a thin plate could grow for free.
    """

    size: float
    elongation: float


NO_ALLOWANCE = Allowance(0.0, 0.0)


@inline_kernel
def moments_of(position: Ints, cell: int, weight: float) -> Moments:
    x, y = float(position[cell, 0]), float(position[cell, 1])
    z = float(position[cell, 2]) if position.shape[1] == 3 else 0.0
    u, v, w = weight * x, weight * y, weight * z
    return weight, u, v, w, u * x, v * y, w * z, u * y, u * z, v * z


@inline_kernel
def allowed_after(
    lattice: Lattice, rates: Allowance, sums: Floats, lost: Moments, won: Moments
) -> float:
    """The allowance of the body whose moments are `sums` + `lost` + `won`."""
    cells = sums[0] + lost[0] + won[0]
    share = 1 / max(cells, 1.0)

    def mean(moment: int) -> float:
        return float(sums[moment] + lost[moment] + won[moment]) * share

    x, y, z = mean(1), mean(2), mean(3)
    xx = mean(4) - x * x + _CELL_VARIANCE
    yy = mean(5) - y * y + _CELL_VARIANCE
    zz = mean(6) - z * z + _CELL_VARIANCE
    xy, xz, yz = mean(7) - x * y, mean(8) - x * z, mean(9) - y * z
    minor = xx * yy - xy * xy
    if lattice.position.shape[1] == 2:
        log_stretch = log((xx + yy) * (xx + yy) / (4 * minor)) * (1 / 4)
    else:
        minors = minor + (xx + yy) * zz - xz * xz - yz * yz
        determinant = zz * minor - xx * yz * yz - yy * xz * xz + 2 * xy * xz * yz
        log_stretch = log(minors * minors * minors / (27 * determinant * determinant)) * (1 / 6)
    return float(
        lattice.surfaces[natural(int(cells))] * (rates.size + rates.elongation * log_stretch)
    )
