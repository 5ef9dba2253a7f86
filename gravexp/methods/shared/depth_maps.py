"""Exports of contact surfaces and of layers of blocks: both are maps of depth."""

from gravexp.arrays import Floats
from gravexp.formats.output.product import Field, Lattice


def depth_maps(edges: dict[str, Floats], stacks: dict[str, Field], ground: Floats) -> Lattice:
    """Number the rows of each stack from 1, if it has several. The first row is a depth."""
    fields = {
        f"{name}_{number}" if len(stack.values) > 1 else name: stack._replace(values=values)
        for name, stack in stacks.items()
        for number, values in enumerate(stack.values, start=1)
    }
    elevation = ground.ravel() - next(iter(fields.values())).values
    fields["ground"] = Field(ground.ravel(), "m", "elevation of the ground")
    return Lattice(edges, fields, elevation)
