"""How many cells any two supports share, counted on bitsets."""

import numpy as np

from gravexp.appraisal.intrinsics import popcount
from gravexp.arrays import Bytes, Floats, Ints
from gravexp.jit import kernel

_TILE = 256  # supports whose words stay in the first-level cache
_WORDS_AT_ONCE = 4
_ROWS_AT_ONCE = 1024


class Overlaps:
    """Packed supports (n, ...) reduced to the cells that some of them hold and others do not.

    With one plane for each body, a cell is shared only if both supports give it to the same body.
    """

    def __init__(self, bits: Bytes) -> None:
        rows = bits.reshape(len(bits), -1)
        core = np.bitwise_and.reduce(rows)
        self._common = int(np.bitwise_count(core).sum())
        self._words = _varying_words(rows, np.bitwise_or.reduce(rows) & ~core)
        counts = np.bitwise_count(self._words).sum(axis=0, dtype=np.int64)
        self.sizes: Floats = (self._common + counts).astype(np.float32)
        """The cells in each support. Like every count here it is exact, up to 2²⁴."""

    def shared(self, rows: slice) -> Floats:
        """(rows, n): the cells that each chosen support shares with every support."""
        chosen = np.ascontiguousarray(self._words[:, rows].T)
        return _count_shared(chosen, self._words, self._common)

    def mean_shared(self, weights: Floats) -> Floats:
        """(n): each support's weighted mean overlap with all, found without forming pairs."""
        return self._common + _mean_shared(self._words, weights)


def _varying_words(rows: Bytes, varying: Bytes) -> Ints:
    """(words, n): the varying bits of each row, packed 64 to a word."""
    used = np.flatnonzero(varying)
    kept = np.flatnonzero(np.unpackbits(varying[used]))
    words = _WORDS_AT_ONCE * -(-len(kept) // (64 * _WORDS_AT_ONCE))
    packed = np.zeros((len(rows), 8 * words), np.uint8)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        block = slice(start, start + _ROWS_AT_ONCE)
        cells = np.unpackbits(rows[block].take(used, axis=1), axis=1).take(kept, axis=1)
        packed[block, : -(-len(kept) // 8)] = np.packbits(cells, axis=1)
    return np.ascontiguousarray(packed.view(np.uint64).T)


@kernel
def _count_shared(chosen: Ints, words: Ints, common: int) -> Floats:
    shared = np.empty((len(chosen), words.shape[1]), np.float32)
    for start in range(0, words.shape[1], _TILE):
        tile = slice(start, start + _TILE)
        for row in range(len(chosen)):
            counts = shared[row, tile]
            for j in range(len(counts)):
                counts[j] = common
            for word in range(0, len(words), _WORDS_AT_ONCE):
                a, b = chosen[row, word], chosen[row, word + 1]
                c, d = chosen[row, word + 2], chosen[row, word + 3]
                if a | b | c | d:
                    e, f = words[word, tile], words[word + 1, tile]
                    g, h = words[word + 2, tile], words[word + 3, tile]
                    for j in range(len(counts)):
                        both = popcount(a & e[j]) + popcount(b & f[j])
                        counts[j] += np.float32(both + popcount(c & g[j]) + popcount(d & h[j]))
    return shared


@kernel
def _mean_shared(words: Ints, weights: Floats) -> Floats:
    means = np.zeros(len(weights))
    for row in words:
        for bit in range(64):
            mask = np.uint64(1) << np.uint64(bit)
            share = 0.0
            for j in range(len(row)):
                share += weights[j] * ((row[j] & mask) != 0)
            for j in range(len(row)):
                means[j] += share * ((row[j] & mask) != 0)
    return means
