"""Searches that widen the envelope and shrink the core."""

from gravexp.arrays import Bytes
from gravexp.bodies.search import Search


def push_limits(search: Search, known: Bytes) -> Bytes:
    return known[:0]
