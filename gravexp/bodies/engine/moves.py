"""Metropolis–Hastings moves on the boundary of a support.

The stationary density is exp(−energy), where

    energy = compactness × boundary faces − allowance + precision × squared white residual − pull
             + penalties × (spurs, breach of quotas, excess over the tolerance).

The penalties vanish on admissible supports, so they set how easily a walker crosses from one to
another but not how often it visits each. Connectivity and holes are never broken.

A move is first screened on its faces alone, which spares most evaluations of the data. Such
delayed acceptance (Christen and Fox, 2005) keeps the stationary density. The allowance is
judged apart in the same way, after the data.
"""

import math
from typing import NamedTuple

from gravexp.bodies.engine.allowance import Allowance, allowed_after, moments_of
from gravexp.bodies.engine.lattice import natural
from gravexp.bodies.engine.model import RMS, Model
from gravexp.bodies.engine.random import below, choices, exponential
from gravexp.bodies.engine.residual import excess, misfit_after, squares_after
from gravexp.bodies.engine.topology import is_open, keeps_shape
from gravexp.bodies.engine.walker import Walker, commit, face_sides, lack, relabel, spurs_beside
from gravexp.jit import inline_kernel, subroutine

NOWHERE = 0
"""A corner of the wrapping, which stands for no site."""
_ADD, _REMOVE, _SWAP, _KINDS = 1, 2, 14, 16
"""Cumulative shares of the moves; the rest are hops. Adding and removing must be as likely."""
_SCREEN = 2.0
"""The most log odds that the screening judges. The rest may be traded against the data."""
_MOVES_PER_DETOUR = 8
"""One move in so many may open or close a loop, which takes a long search to allow."""


class Energy(NamedTuple):
    compactness: float
    precision: float
    spur_penalty: float
    breach_penalty: float
    excess_penalty: float
    allowance: Allowance


@subroutine
def walk(model: Model, walker: Walker, energy: Energy, steps: int) -> None:
    """Propose `steps` moves."""
    bodies = len(walker.bits)
    for body in range(bodies):
        walker.allowed[body] = _allowed(model, walker, energy, body, NOWHERE, NOWHERE)
    over = excess(model.data, walker.state.misfit)
    for _ in range(steps):
        luck = exponential(walker.state, walker.luck)
        body = below(walker.state, bodies) if bodies > 1 else 0
        leaving, entering, hop = _propose(model, walker, body)
        if leaving == entering:
            continue
        odds = _surface_odds(model, walker, energy, body, leaving, entering, hop)
        screened = min(max(odds, -_SCREEN), _SCREEN)
        # What is left of an exponential draw after the screening is again exponential.
        credit = min(screened, 0.0) + luck
        if not (credit > 0 and odds > -math.inf):
            continue
        credit += odds - screened + energy.excess_penalty * over
        credit, squares, misfit = _try_data(model, walker, energy, body, leaving, entering, credit)
        if credit == -math.inf:
            continue
        allowed = _allowed(model, walker, energy, body, leaving, entering)
        if walker.allowed[body] - allowed > exponential(walker.state, walker.luck):
            continue
        if _try_shape(model, walker, energy, body, leaving, entering, credit):
            for site, sign in ((leaving, -1), (entering, 1)):
                if site != NOWHERE:
                    commit(model, walker, body, site, sign)
            walker.state.squares, walker.state.misfit = squares, misfit
            walker.allowed[body], over = allowed, excess(model.data, misfit)


@inline_kernel
def _propose(model: Model, walker: Walker, body: int) -> tuple[int, int, bool]:
    """The site that leaves the body, the site that enters it, and whether this is a hop.

    Sites are reached through random boundary faces, which favours removing exposed cells and
    filling dents. A swap keeps the mass; a hop keeps it nearby, so the field hardly changes.
    """
    state, faces, hops = walker.state, walker.face_count[body], model.lattice.hops
    kind, first, second = choices(state, _KINDS, faces)
    leaving, entering = face_sides(model, walker, body, first)
    if kind < _ADD:
        leaving = NOWHERE
    elif kind < _REMOVE:
        return leaving, NOWHERE, False
    elif kind < _SWAP:
        entering = face_sides(model, walker, body, second)[1]
    else:
        entering = min(max(leaving + hops[below(state, len(hops))], 0), len(walker.label) - 1)
    entering = natural(entering)
    if walker.neighbours[body, entering] and is_open(model, walker, body, entering):
        return leaving, entering, kind >= _SWAP
    return NOWHERE, NOWHERE, False


@inline_kernel
def _surface_odds(
    model: Model, walker: Walker, energy: Energy, body: int, leaving: int, entering: int, hop: bool
) -> float:
    """The log of the Hastings ratio, less the cost in faces, pull and the sites' own spurs."""
    sides, faces = len(model.lattice.faces), walker.face_count[body]
    distance, steps = abs(leaving - entering), model.lattice.faces
    # In a plane the third step is a backward one, which no distance equals.
    adjacent = int((distance == steps[0]) | (distance == steps[1]) | (distance == steps[2]))
    old = walker.neighbours[body, leaving]
    new = walker.neighbours[body, entering] - adjacent
    more_faces, cost = 0, 0.0
    if leaving != NOWHERE:
        more_faces += 2 * old - sides
        cost += walker.pull[body, leaving] - energy.spur_penalty * lack(model, old)
    if entering != NOWHERE:
        more_faces += sides - 2 * new
        cost += energy.spur_penalty * lack(model, new) - walker.pull[body, entering]
    # Each site is picked with the share of the boundary faces that lead to it.

    def log(count: int) -> float:
        return float(model.lattice.logs[natural(count)])

    thinning = log(faces) - log(faces + more_faces)
    if hop:
        cost -= thinning + log(sides - new) - log(sides - old)
    if leaving != NOWHERE and not hop:
        cost -= thinning + log(old + adjacent) - log(sides - old)
    if entering != NOWHERE and not hop:
        cost -= thinning + log(sides - new) - log(new + adjacent)
    return -cost - energy.compactness * more_faces


@inline_kernel
def _try_data(
    model: Model,
    walker: Walker,
    energy: Energy,
    body: int,
    leaving: int,
    entering: int,
    credit: float,
) -> tuple[float, float, float]:
    """The credit left after the data's cost, or -inf if it is hopeless; new squares and misfit."""
    data, state, kind = model.data, walker.state, natural(model.data.kind[body])
    # A move of one cell reads its row twice, the second time from the cache.
    lost = natural(model.lattice.cell_at[leaving if leaving != NOWHERE else entering])
    won = natural(model.lattice.cell_at[entering if entering != NOWHERE else leaving])
    a = data.contrast[body, lost] * (leaving != NOWHERE)
    b = -data.contrast[body, won] * (entering != NOWHERE)
    whitened = len(walker.white_residual) > 0
    rows = data.white_rows if whitened else data.rows
    residual = walker.white_residual if whitened else walker.residual
    squares = squares_after(residual, a, rows[kind, lost], b, rows[kind, won])
    credit += energy.precision * (state.squares - squares)
    refund = energy.breach_penalty * state.breach
    if state.spurs and entering != NOWHERE:
        refund += energy.spur_penalty * spurs_beside(model, walker, body, entering)
    if credit + refund < 0:
        return -math.inf, 0.0, 0.0
    if whitened or data.norm != RMS:
        rows = data.rows
        misfit = misfit_after(data.norm, walker.residual, a, rows[kind, lost], b, rows[kind, won])
    else:
        misfit = math.sqrt(squares / len(residual))
        if data.lower**2 * len(residual) <= squares <= data.upper**2 * len(residual):
            return credit, squares, misfit  # without waiting for the root
    credit -= energy.excess_penalty * excess(data, misfit)
    return credit if credit + refund >= 0 else -math.inf, squares, misfit


@inline_kernel
def _allowed(
    model: Model, walker: Walker, energy: Energy, body: int, leaving: int, entering: int
) -> float:
    """The body's allowance after a move."""
    if energy.allowance.size == 0:
        return 0.0
    position, cell_at = model.lattice.position, model.lattice.cell_at
    lost = moments_of(position, max(cell_at[leaving], 0), -1.0 * (leaving != NOWHERE))
    won = moments_of(position, max(cell_at[entering], 0), 1.0 * (entering != NOWHERE))
    return allowed_after(model.lattice, energy.allowance, walker.moments[body], lost, won)


@inline_kernel
def _try_shape(
    model: Model,
    walker: Walker,
    energy: Energy,
    body: int,
    leaving: int,
    entering: int,
    credit: float,
) -> bool:
    """Relabel the sites, unless that breaks the shape or its spurs and quotas cost too much."""
    state = walker.state
    spurs, breach = state.spurs, state.breach
    for site, sign in ((leaving, -1), (entering, 1)):
        if site != NOWHERE:
            spurs += sign * lack(model, walker.neighbours[body, site])  # paid for already
            relabel(model, walker, body, site, sign)
    cost = energy.spur_penalty * (state.spurs - spurs)
    cost += energy.breach_penalty * (state.breach - breach)
    if cost <= credit and _kept_shape(model, walker, body, leaving, entering):
        return True
    for site, sign in ((entering, -1), (leaving, 1)):
        if site != NOWHERE:
            relabel(model, walker, body, site, sign)
    return False


@inline_kernel
def _kept_shape(model: Model, walker: Walker, body: int, leaving: int, entering: int) -> bool:
    """Whether each half of a move that has been made left the body whole and free of holes."""
    # A move and its reverse need the same searches, so leaving those out by chance is fair.
    far = len(model.lattice.faces) > 4 and below(walker.state, _MOVES_PER_DETOUR) == 0
    label, walker.label[entering] = walker.label[entering], 0
    kept = True
    for site in (leaving, entering):
        kept = kept and (site == NOWHERE or keeps_shape(model.lattice, walker, body, site, far))
    walker.label[entering] = label
    return kept
