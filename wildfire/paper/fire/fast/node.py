"""One node of the search: solve its relaxation, and find a fire, a refutation or a split."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wildfire.core.control import Control, Solver
from wildfire.core.values import Bools, Floats, Ints
from wildfire.paper.fire.fast.path_model import INSIDE_MILES, PathModel
from wildfire.paper.fire.fast.program import CUT_MILES, Program, RelaxedFire
from wildfire.paper.fire.fast.steps import InnerProductSteps, Planes

_ROUNDS_BEFORE_SPLIT = 2
_MOST_ROUNDS = 300
_PROBE_ROUNDS = 12
_NEARLY_MILES = 3e-7  # well inside the checker's tolerance
_NOWHERE_MILES = 1e-3  # stands in for the overrun of a site that is in none of its cells

# Takes the points of each path and the deviations, and says whether the checker passes that fire.
Accept = Callable[[list[Floats], Floats], bool]


@dataclass(frozen=True)
class Split:
    site: int
    first: int  # the options of the site to try first


@dataclass(frozen=True, eq=False)
class _Node:
    flags: Bools  # the allowed options
    fastest: Ints  # of those, at each site
    hulls: Floats


@dataclass(frozen=True, eq=False)
class _Violations:
    """A guess, held against the cells in which its sites really lie."""

    gaps: Floats  # by option
    multiplier: Floats  # by site; 0 in no cell
    overrun: Floats  # by site: the miles by which its steps beat that multiplier


class NodeSolver:
    """All the nodes of one model share its program, so each starts from the last one's basis."""

    def __init__(self, model: PathModel, accept: Accept, solver: Solver | None) -> None:
        self._model, self._accept, self._steps = model, accept, model.geometry.steps
        self._program = Program(model, solver)
        self._guess: RelaxedFire | None = None

    def explore(self, allowed: int, control: Control) -> bool | int | Split:
        """True for a fire, a nogood for a refutation, a split, or False for numerical trouble.

        It raises TimeoutError at the time limit.
        """
        node = self._entered(allowed)
        for round_ in range(1, _MOST_ROUNDS):
            if control.expired:
                raise TimeoutError
            if (guess := self._program.solve()) is None:
                break
            if (nogood := self._program.refutation(guess)) is not None:
                return nogood
            self._guess, violations = guess, self._violations(guess)
            if self._is_fire(guess, violations):
                return True
            if (cut := self._cut(guess, node)) and round_ < _ROUNDS_BEFORE_SPLIT:
                continue
            if split := self._split(guess, node, violations):
                return split
            if not (self._cut_cells(node, violations) or cut or self._cut_minors(guess, node)):
                break
        return False

    def probe(self, control: Control) -> bool:
        """Look for a fire near the last guess: pin each site to its cell, solve, and repeat."""
        shortfall = np.inf
        for _ in range(_PROBE_ROUNDS):
            assert self._guess
            self._entered(self._model.nearest(self._guess.points))
            if control.expired or (guess := self._program.solve()) is None:
                break
            self._guess = guess
            if self._is_fire(guess, self._violations(guess)):
                return True
            if -guess.margin > 0.9 * shortfall:
                break
            shortfall = -guess.margin if guess.margin < 0 else np.inf
        return False

    def _entered(self, allowed: int) -> _Node:
        flags = self._model.flags(allowed)
        node = _Node(flags, self._model.fastest(flags), self._model.hulls(flags))
        self._program.allow(allowed)
        if self._guess:
            self._cut(self._guess, node)
        return node

    def _tangents(self, guess: RelaxedFire, options: Ints) -> tuple[Planes, Floats]:
        """Each step's worst plane at the speed of its site's option, and how far it is past it."""
        model = self._model
        deviations, region = guess.deviations[model.period], model.region[options[model.origin]]
        planes = self._steps.tangents(model.period, region, guess.steps, deviations)
        return planes, planes.excess(guess.steps, deviations)

    def _violations(self, guess: RelaxedFire) -> _Violations:
        model = self._model
        gaps = model.gaps(guess.points)
        holding = model.fastest(gaps <= INSIDE_MILES)
        nowhere = holding == model.options
        holding = np.minimum(holding, model.first[1:] - 1)
        overrun = nowhere * _NOWHERE_MILES
        np.maximum.at(overrun, model.origin, self._tangents(guess, holding)[1])
        return _Violations(gaps, model.multiplier[holding] * ~nowhere, overrun)

    def _is_fire(self, guess: RelaxedFire, violations: _Violations) -> bool:
        if violations.overrun.max() > _NEARLY_MILES:
            return False
        return self._accept([guess.points[path] for path in self._model.paths], guess.deviations)

    def _cut(self, guess: RelaxedFire, node: _Node) -> bool:
        """Add the planes that the guess breaks, and say whether there were any."""
        model, program = self._model, self._program
        strayed = program.cut_hulls(guess, node.hulls)
        planes, excess = self._tangents(guess, node.fastest)
        if not len(step := np.flatnonzero(excess > CUT_MILES)):
            return strayed
        broken = Planes(planes.step[step], planes.deviation[step], planes.bound[step])
        program.cut_steps(step, node.fastest[model.origin[step]], broken)
        program.cut_deviations(guess, step)
        return True

    def _cut_cells(self, node: _Node, violations: _Violations) -> bool:
        """A site with one option left must obey that cell's edges, which the compass may lack."""
        settled = np.bincount(self._model.site, node.flags) == 1
        strayed = settled & (violations.gaps[node.fastest] > INSIDE_MILES)
        for option in node.fastest[strayed].tolist():
            self._program.cut_cell(option)
        return bool(strayed.any())

    def _cut_minors(self, guess: RelaxedFire, node: _Node) -> bool:
        if not isinstance(self._steps, InnerProductSteps):
            return False
        model = self._model
        option, deviations = node.fastest[model.origin], guess.deviations[model.period]
        at_odds = self._steps.disagree(model.period, model.region[option], guess.steps, deviations)
        if len(step := np.flatnonzero(at_odds)):
            self._program.cut_minors(guess, step, option[step])
        return bool(len(step))

    def _split(self, guess: RelaxedFire, node: _Node, violations: _Violations) -> Split | None:
        """Divide the options of a site whose steps are faster than its place allows.

        The ignition comes first, since every path depends on it. Otherwise the site farthest from
        the ground whose speed it borrows is the likeliest to be refuted there at once. The fast
        half is tried first: its refutation often covers the slow half too.
        """
        model = self._model
        speed = model.multiplier[node.fastest]
        too_fast = (violations.multiplier < speed) & (violations.overrun > CUT_MILES)
        too_fast &= np.bincount(model.site, node.flags) > 1
        if not too_fast.any():
            return None
        binding = 1 + 100 * self._program.binding(guess)
        score = violations.gaps[node.fastest] * (1 - violations.multiplier / speed) * binding
        score[0] = np.inf
        site = int(np.where(too_fast, score, -np.inf).argmax())
        options = np.flatnonzero(node.flags & (model.site == site))
        nearest = int(options[np.maximum(violations.gaps[options], INSIDE_MILES).argmin()])
        if model.multiplier[nearest] == speed[site]:
            return Split(site, 1 << nearest)
        return Split(site, model.chosen((model.site == site) & (model.multiplier == speed[site])))
