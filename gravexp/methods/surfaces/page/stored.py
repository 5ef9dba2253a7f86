"""A stored trial of contact surfaces, in the terms that its figures share."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gravexp.arrays import Floats, Ints
from gravexp.physics.grid import Grid
from gravexp.report.language import percent, tr
from gravexp.report.trial import ShownTrial


@dataclass(frozen=True)
class Relief(ShownTrial):
    @property
    def setup(self) -> dict[str, Any]:
        return self.result.tables["setup"][0]

    @property
    def surfaces(self) -> list[dict[str, Any]]:
        return self.result.tables["surfaces"]

    @property
    def free_parameters(self) -> list[dict[str, Any]]:
        """The rows of those whose prior is a fuzzy set, not a number."""
        return [row for row in self.result.tables["parameters"] if "(" in str(row["prior"])]

    @property
    def is_map(self) -> bool:
        return "column_y" in self.arrays

    @property
    def is_basin(self) -> bool:
        return self.surfaces[0]["kind"] == "basin"

    @property
    def has_bumps(self) -> bool:
        """False under a prior on the relief, which has no front to show."""
        return bool(self.setup.get("prior", "bumps") == "bumps")

    @property
    def knee_name(self) -> str:
        return tr("Knee", "Точка излома") if self.has_bumps else tr("Best fit", "Лучший подбор")

    @property
    def wells(self) -> list[dict[str, Any]]:
        return self.result.tables.get("wells", [])

    @property
    def has_band(self) -> bool:
        return "depth_low" in self.arrays

    @property
    def band_name(self) -> str:
        share = percent(self.setup["interval"])
        return tr(f"{share} band", f"Полоса {share}")

    @property
    def estimate(self) -> Floats:
        """The depths to quote: the median of the draws, or failing that the knee."""
        return self.arrays["depth_median" if self.has_band else "depth_knee"]

    @property
    def front_membership(self) -> Floats:
        return self.arrays["population_membership"][self.arrays["front"]]

    @property
    def knee(self) -> int:
        """Its row of the population."""
        return next(pick.candidate for pick in self.result.picks if pick.criterion == "knee")

    @property
    def knee_fits(self) -> bool:
        return self.metrics["misfit"] <= self.metrics["tolerance"]

    @cached_property
    def plan(self) -> Grid:
        """The columns of a map."""
        axes = self.arrays["column_x"], self.arrays["column_y"]
        steps = [float(along[1] - along[0]) for along in axes]
        origin = tuple(float(along[0]) - step / 2 for along, step in zip(axes, steps, strict=True))
        return Grid(origin, tuple(steps), tuple(map(len, axes)))

    @cached_property
    def extreme(self) -> int:
        """The column where a basin is deepest, or a contact highest.

        Within an outcrop, where many columns tie, it is the one nearest to the middle.
        """
        depth = self.estimate[0]
        offsets = depth if self.is_basin else -depth
        tied = np.flatnonzero(offsets == offsets.max())
        return int(tied[len(tied) // 2])

    @cached_property
    def section(self) -> Ints:
        """The columns of a profile, or of the row of a map that holds the `extreme`."""
        rows = len(self.arrays["column_y"]) if self.is_map else 1
        return np.arange(self.extreme % rows, len(self.arrays["ground"]), rows)

    def place(self, column: int) -> dict[str, float]:
        """The coordinates of a column, by axis."""
        if not self.is_map:
            return {"x": self.arrays["column_x"][column]}
        return dict(zip("xy", self.plan.centres()[column], strict=True))

    def titled(self, title: str, index: int) -> str:
        """A title that names the surface, if there are several."""
        return title if len(self.surfaces) == 1 else f"{title}: {self.surfaces[index]['name']}"
