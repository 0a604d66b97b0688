"""The one question: can one ignition and one wind history reach each target by its deadline?

Fire may stand still. So a yes also holds for later deadlines and a no for earlier ones, and every
answer is kept. A deadline of `never` leaves its target out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from wildfire.core.control import UNLIMITED, Control
from wildfire.core.errors import InputError
from wildfire.core.values import Floats
from wildfire.paper.fire.check import WitnessError, check_fire
from wildfire.paper.fire.convex import Convex
from wildfire.paper.fire.fast.fixed_wind import FixedWind, promising
from wildfire.paper.fire.fast.geometry import Cell, RegionGeometry, cut_cells
from wildfire.paper.fire.fast.path_model import INSIDE_MILES, Leg, PathModel
from wildfire.paper.fire.fast.search import Search
from wildfire.paper.fire.fast.tubes import Tubes, front_of, overlap, present
from wildfire.paper.fire.problem import Fire, FireProblem

Deadlines = tuple[int, ...]  # one a target

_DIRECTIONS = 32
_FIRST_EFFORT = 200
_MOST_PAUSED = 32
_BEFORE_HEURISTIC, _HEURISTIC_EFFORT = 8, 30


@dataclass(frozen=True, eq=False)
class _Witness:
    ignition: Floats
    wind_mph: Floats
    paths: dict[int, Floats]  # by target, as far as its first touch


class Oracle:
    """Elements with the same geometry, such as parallel circuits, are one target."""

    def __init__(self, problem: FireProblem) -> None:
        self.problem, self.never = problem, problem.periods
        self._geometry = geometry = RegionGeometry(problem, _DIRECTIONS, problem.elements.values())
        numbers: dict[frozenset[tuple[float, ...]], int] = {}
        self.target_of = {
            name: numbers.setdefault(frozenset(map(tuple, vertices.tolist())), len(numbers))
            for name, vertices in problem.elements.items()
        }
        names = {target: name for name, target in self.target_of.items()}
        self._names = [names[target] for target in range(len(numbers))]
        shapes = [geometry.shape(problem.elements[name]) for name in self._names]
        inside = [shape.cut_to(geometry.box) for shape in shapes]
        self._shapes = [part or shape for part, shape in zip(inside, shapes, strict=True)]
        extents = [geometry.compass.extents(shape) for shape in self._shapes]
        self._tubes = Tubes(geometry, extents, geometry.ignition)
        self.arrivals = np.empty((0, len(shapes)), int)  # of each known fire at each target
        self.refuted = np.empty((0, len(shapes)), int)  # deadlines that no fire meets
        self._witnesses: list[_Witness] = []
        self._searches: dict[Deadlines, Search] = {}
        self._winds_tried: set[tuple[int, Deadlines]] = set()  # each fire is tried once a question
        self._stuck: set[Deadlines] = set()  # left open for good by numerical trouble
        self._screened = 0
        self.targets = len(shapes)
        self.work = 0.0  # done so far, in nodes of a search
        if not any(self._ignite(cell) for cell in geometry.ignition):
            raise InputError("The ignition lies outside the regions. Move it into their box.")
        for target in [target for target, part in enumerate(inside) if part is None]:
            self._refute(self.deadlines({target: self.never - 1}))

    def screen(self, control: Control) -> None:
        """Refute each target alone for as long as the forward tube does not touch it."""
        compass = self._geometry.compass
        extents = np.array([compass.extents(shape) for shape in self._shapes])
        while self._screened < self.never and self.targets and not control.expired:
            front = self._tubes.forward(self._screened, UNLIMITED)
            clear = ~compass.may_meet(front, extents[:, None]).any(axis=1)
            for target in np.flatnonzero(clear).tolist():
                self._refute(self.deadlines({target: self._screened}))
            self._screened = self._screened + 1 if clear.any() else self.never

    def deadlines(self, by_target: dict[int, int]) -> Deadlines:
        return tuple(by_target.get(target, self.never) for target in range(self.targets))

    def known(self, deadlines: Deadlines) -> bool | None:
        if (self.arrivals <= deadlines).all(axis=1).any():
            return True
        return False if (self.refuted >= deadlines).all(axis=1).any() else None

    def ask(self, deadlines: Deadlines, effort: int, control: Control) -> bool | None:
        """None if it is still open after `effort` nodes in all, or at the time limit."""
        answer = self.known(deadlines)
        if answer is not None or control.expired or deadlines in self._stuck:
            return answer
        try:
            search = self._searches.get(deadlines) or self._begin(deadlines, control)
            if search and not self._pursue(deadlines, search, effort, control):
                return None
        except TimeoutError:
            return None
        if (answer := self.known(deadlines)) is None:
            self._stuck.add(deadlines)
        return answer

    def outgrew(self, effort: int) -> bool:
        """Whether some question has used up this much effort and could use more."""
        return any(search.nodes >= effort for search in self._searches.values())

    def _pursue(self, deadlines: Deadlines, search: Search, effort: int, control: Control) -> bool:
        """Run a search, and say whether it finished. If not, it is kept to be resumed."""
        if deadlines not in self._searches and len(self._searches) >= _MOST_PAUSED:
            del self._searches[min(self._searches, key=lambda key: self._searches[key].nodes)]
        self._searches[deadlines], before = search, search.nodes
        search.run(min(effort, _BEFORE_HEURISTIC), control)
        if not search.finished and effort > _BEFORE_HEURISTIC:
            search.finished = self._try_fixed_wind(deadlines, control)
            search.run(effort, control)
        self.work += search.nodes - before
        if search.finished:
            del self._searches[deadlines]
        if search.refuted:
            self._refute(deadlines)
            self._blame(deadlines, search.blamed, effort, control)
        return search.finished

    def _try_fixed_wind(self, deadlines: Deadlines, control: Control) -> bool:
        """Try for a yes from the fires that already do the longest part of the work."""
        due = {target: t for target, t in enumerate(deadlines) if t < self.never}
        # A path model has no leg for a target that must be lit on.
        for fire in promising(self.arrivals, due) if all(due.values()) else ():
            if (fire, deadlines) in self._winds_tried:
                continue
            self._winds_tried.add((fire, deadlines))
            witness = self._witnesses[fire]
            heuristic = FixedWind(self._geometry, self._shapes, witness.ignition, witness.wind_mph)
            if model := heuristic.path_model(due, control):
                search = Search(model, self._keep, control.solver)
                search.run(_HEURISTIC_EFFORT, control)
                self.work += search.nodes
                if self.known(deadlines):
                    return True
        return False

    def _blame(self, deadlines: Deadlines, legs: list[int], effort: int, control: Control) -> None:
        """Ask again with only the paths that a no rests on. The others shaped its tubes."""
        moving = [target for target, due in enumerate(deadlines) if 0 < due < self.never]
        if legs and (spared := set(moving) - {moving[leg] for leg in legs}):
            core = {target: due for target, due in enumerate(deadlines) if target not in spared}
            self.ask(self.deadlines(core), effort, control)

    def core(self, deadlines: Deadlines) -> dict[int, int]:
        """Of the refutations that rule these deadlines out, the one with the fewest targets."""
        rows = self.refuted[(self.refuted >= deadlines).all(axis=1)]
        row = rows[(rows < self.never).sum(axis=1).argmin()].tolist()
        return {target: due for target, due in enumerate(row) if due < self.never}

    def strengthen(self, deadlines: Deadlines, control: Control) -> None:
        """Put off the deadlines of a no, all together, while it stays quick to prove."""
        core, low, high, stride = self.core(deadlines), 0, self.never, 1
        high -= min(core.values())
        while high - low > 1:
            delay = min(low + stride, (low + high) // 2)
            later = {target: min(due + delay, self.never - 1) for target, due in core.items()}
            if self.ask(self.deadlines(later), 1, control) is False:
                low, stride = delay, 2 * stride
            else:
                high = delay

    def _begin(self, deadlines: Deadlines, control: Control) -> Search | None:
        """The search for a question, unless geometry alone settles it."""
        self.work += 1
        due = {target: t for target, t in enumerate(deadlines) if t < self.never}
        tubes = {target: self._tubes.to(target, t, control) for target, t in due.items()}
        for pair in combinations_with_replacement(due, 2):
            first, second = (tubes[target][0] for target in pair)
            if not self._geometry.compass.may_meet(first, second).any():
                alone = [target for target in pair if not present(tubes[target][0]).any()]
                self._refute(self.deadlines({target: due[target] for target in alone[:1] or pair}))
                return None
        starts = self._geometry.ignition
        for target in [target for target, t in due.items() if t == 0]:
            starts = cut_cells(starts, self._shapes[target])
            del tubes[target]
        if starts and not tubes:
            self._ignite(starts[0])
            return None
        if (model := self._path_model(starts, tubes, control)) is None:
            self._refute(deadlines)
            return None
        return Search(model, self._keep, control.solver)

    def _path_model(
        self, starts: list[Cell], tubes: dict[int, Floats], control: Control
    ) -> PathModel | None:
        geometry, compass = self._geometry, self._geometry.compass
        common = front_of(geometry, starts)
        for tube in tubes.values():
            common = overlap(compass, common, tube[0])
        starts = [
            cell
            for cell in starts
            if present(common[cell.region])
            and compass.may_meet(compass.extents(cell.shape), common[cell.region])
        ]
        if not starts:
            return None
        legs = []
        for target, whole in tubes.items():
            if (part := self._tubes.narrowed(whole, common, control)) is None:
                return None
            legs.append(Leg(self._shapes[target], part))
        return PathModel(geometry, starts, legs)

    def _refute(self, deadlines: Deadlines) -> None:
        weaker = (self.refuted <= deadlines).all(axis=1)
        self.refuted = np.vstack([self.refuted[~weaker], deadlines])

    def _ignite(self, cell: Cell) -> bool:
        return self._keep([cell.shape.vertices.mean(axis=0, keepdims=True)], np.empty((0, 2)))

    def _keep(self, paths: list[Floats], deviations: Floats) -> bool:
        """Credit a fire with every target that it touches, if the checker passes it."""
        problem, centre = self.problem, self._geometry.centre
        ignition = paths[0][0]
        touching = {
            target: path + centre
            for target, shape in enumerate(self._shapes)
            if (path := _first_touch(shape, paths)) is not None
        }
        wind_mph = problem.wind_mph.astype(float)
        wind_mph[: len(deviations)] += problem.epsilon_mph * deviations
        named = {self._names[target]: path for target, path in touching.items()}
        try:
            check_fire(problem, Fire(ignition + centre, wind_mph, named))
        except WitnessError:
            return False
        self._witnesses.append(_Witness(ignition + centre, wind_mph, touching))
        arrival = self.deadlines({target: len(path) - 1 for target, path in touching.items()})
        self.arrivals = np.vstack([self.arrivals, np.array(arrival, int)])
        return True

    def fire(self, number: int, outage_period: dict[str, int]) -> Fire:
        """A known fire whose paths wait at these elements until their outages."""
        witness, paths = self._witnesses[number], {}
        for name, period in outage_period.items():
            path = witness.paths[self.target_of[name]]
            paths[name] = path[np.minimum(np.arange(period + 1), len(path) - 1)]
        return Fire(witness.ignition, witness.wind_mph, paths)


def efforts(oracle: Oracle, control: Control) -> Iterator[int]:
    """Rising budgets of nodes, so that one hard question does not starve the others."""
    effort = _FIRST_EFFORT
    while not control.expired:
        work = oracle.work
        yield effort
        if oracle.work - work < effort and not oracle.outgrew(effort):
            return
        effort *= 3


def _first_touch(shape: Convex, paths: list[Floats]) -> Floats | None:
    """The shortest start of any of these paths that ends on the shape."""
    touches = [
        path[: on.argmax() + 1] for path in paths if (on := shape.gap(path) <= INSIDE_MILES).any()
    ]
    return min(touches, key=len, default=None)
