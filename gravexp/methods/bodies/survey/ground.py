"""What a synthetic survey holds beside its bodies and its noise."""

import numpy as np

from gravexp.arrays import Floats
from gravexp.methods.bodies.settings.ground import GroundSettings
from gravexp.methods.bodies.survey.observations import Observations
from gravexp.methods.shared.material import Material
from gravexp.physics.rough_rock import ROCKS, rough_field

_DISTANCE, _HALF_SIDE, _COVER = (0.25, 0.38), (0.03, 0.06), (0.015, 0.06)
"""Of a neighbour, in widths of the survey."""
_ROCK = Material(1.0, 1.0)


def unwanted_field(
    observations: Observations,
    ground: GroundSettings,
    field: Floats,
    centre: Floats,
    rng: np.random.Generator,
    turn: int,
) -> Floats:
    """Of the host, the neighbours and the blunders, around bodies with this `field` and `centre`.

    Each has a stream of its own, so that a sweep of one leaves the others as they are.
    """
    for_host, for_neighbours, for_blunders = rng.spawn(3)
    total, peaks = np.zeros(len(field)), np.zeros(len(field))
    rock = list(ROCKS)[turn % len(ROCKS)] if ground.rock == "any" else ground.rock
    for rows in observations.channels:
        peaks[rows] = np.abs(field[rows]).max()
        if ground.host_share:
            stations, response = observations.stations[rows], observations.response[:, rows]
            host = rough_field(rock, stations, for_host, observations.terrain, response)
            total[rows] += ground.host_share * host
    bearing = for_neighbours.uniform(0, 2 * np.pi)
    for number in range(ground.neighbour_count):
        turned = bearing + 2 * np.pi * number / ground.neighbour_count
        box = _neighbour(observations, centre, turned, for_neighbours)
        own = observations.forward.of_prisms(box, _ROCK)[0]
        strength = ground.neighbour_strength * for_neighbours.uniform(0.6, 1.4)
        for rows in observations.channels:
            total[rows] += (
                for_neighbours.choice([-1, 1]) * strength * own[rows] / np.abs(own[rows]).max()
            )
    wrong = for_blunders.permutation(len(field))[: ground.blunders]
    total[wrong] += for_blunders.choice([-1, 1], len(wrong)) * for_blunders.uniform(
        0.2, 1, len(wrong)
    )
    return total * peaks


def _neighbour(
    observations: Observations, centre: Floats, bearing: float, rng: np.random.Generator
) -> Floats:
    """The bounds of a block. Under a profile it lies to the side that the bearing leans to."""
    width, across = observations.width, len(centre) - 1
    way = np.array(
        [np.cos(bearing), np.sin(bearing)] if across == 2 else [np.sign(np.cos(bearing))]
    )
    place = centre[:-1] + width * rng.uniform(*_DISTANCE) * way
    halves = width * rng.uniform(*_HALF_SIDE, across + 1)
    top = observations.ground_at(place[None])[0] - width * rng.uniform(*_COVER)
    return (np.r_[place, top - halves[-1]][:, None] + np.outer(halves, [-1, 1])).reshape(1, -1)
