"""What a solver answers: distinct admissible supports and their weights."""

from dataclasses import dataclass

import numpy as np

from gravexp.arrays import Bytes, Floats, Ints, Mask


@dataclass(frozen=True)
class Supports:
    """n supports of b bodies each, with how well they fit."""

    cells: int
    bits: Bytes
    """(n, b, ⌈cells / 8⌉): `np.packbits` of each body's cells, little bit order."""
    misfit: Floats
    """(n): in the norm of the tolerance, computed in float64."""
    contrast: Floats
    """(n, b): the known contrast, or the best-fitting one within its range."""
    background: Floats
    """(n, q): the fitted background is `background @ fit.basis`."""

    def __len__(self) -> int:
        return len(self.bits)

    def __getitem__(self, rows: slice | Ints | Mask) -> "Supports":
        return Supports(
            self.cells,
            self.bits[rows],
            self.misfit[rows],
            self.contrast[rows],
            self.background[rows],
        )

    def __add__(self, other: "Supports") -> "Supports":
        return Supports(
            self.cells,
            np.concatenate([self.bits, other.bits]),
            np.concatenate([self.misfit, other.misfit]),
            np.concatenate([self.contrast, other.contrast]),
            np.concatenate([self.background, other.background]),
        )

    def best(self) -> "Supports":
        """The one with the least misfit, if there are any."""
        return self[np.argsort(self.misfit, kind="stable")[:1]]

    @property
    def sizes(self) -> Ints:
        """(n, b): the number of cells in each body."""
        return np.bitwise_count(self.bits).sum(axis=2, dtype=np.int64)

    def union_bits(self) -> Bytes:
        """(n, ⌈cells / 8⌉): the packed cells of all bodies together."""
        return np.bitwise_or.reduce(self.bits, axis=1)

    def labels(self, rows: int | slice | Ints = slice(None)) -> Bytes:
        """0 for host rock and k for body k, in each cell of the chosen supports."""
        planes = unpack(self.bits[rows], self.cells)
        numbers = np.arange(1, planes.shape[-2] + 1, dtype=np.uint8)
        return (planes * numbers[:, None]).max(axis=-2)


@dataclass(frozen=True)
class Convergence:
    """How far the sampler's chains can be trusted."""

    converged: bool
    r_hat: float
    """The worst split R-hat over the watched quantities."""
    effective_samples: float
    """The least effective sample size over the watched quantities."""
    localization_error: float
    """The expected mean difference between two seeds, over cells with localization above 0.05."""
    steps: int


@dataclass(frozen=True)
class Ensemble:
    """The admissible supports that a solver found, each once. It is empty if there are none."""

    supports: Supports
    weights: Floats
    """(n): sums to 1. A support found only while pushing the envelope or the core has weight 0."""
    closest: Supports
    """The one best-fitting support met that keeps the priors, admissible or not; or none."""
    complete: bool = False
    """Whether these are all the admissible supports."""
    likelihood_weighted: bool = False
    """Whether the weights already hold the noise likelihood."""
    compactness: float = 0.0
    convergence: Convergence | None = None

    def __len__(self) -> int:
        return len(self.supports)


def pack(masks: Mask) -> Bytes:
    """Pack the last axis, eight cells to a byte."""
    return np.packbits(masks, axis=-1, bitorder="little")


def holding(bits: Bytes, cells: Ints) -> Mask:
    """`unpack(bits)[..., cells]`, without unpacking the rest."""
    return bits.take(cells >> 3, axis=-1) & (1 << (cells & 7)).astype(np.uint8) > 0


def unpack(bits: Bytes, cells: int) -> Mask:
    """Undo `pack`."""
    return np.unpackbits(bits, axis=-1, count=cells, bitorder="little").view(np.bool_)
