"""Depth-first search over the cells that each site of a course may lie in.

Every refutation is kept as its *escape*: any fire uses at least one of those options. A node that
allows none of them is ruled out, and a branch that played no part in it need not be tried again.
"""

from dataclasses import dataclass

from wildfire.core.control import Control, Solver
from wildfire.fire.fast.course import Course
from wildfire.fire.fast.node import Accept, Explorer, Split

_FIRST_PROBE = 12


@dataclass
class _Branch:
    allowed: int
    split: Split
    escape: int | None = None  # of the first half, once that is refuted


class Search:
    """One question's search, which can be paused and resumed."""

    def __init__(self, course: Course, accept: Accept, solver: Solver | None) -> None:
        self._course, self._explorer = course, Explorer(course, accept, solver)
        self._site_of = course.site.tolist()
        self._escapes: list[int] = []
        self._stack: list[_Branch] = []
        self._allowed = course.everything
        self._next_probe = _FIRST_PROBE
        self._doubtful = False
        self.nodes = 0
        self.finished = False
        self.refuted = False
        self.blamed: list[int] = []  # the legs whose rows a refutation used

    def run(self, nodes: int, control: Control) -> None:
        """Go on until this many nodes are done in all. It raises TimeoutError at the time limit."""
        while self.nodes < nodes and not self.finished:
            if control.expired:
                raise TimeoutError
            outcome = self._recalled()
            if outcome is None:
                outcome = self._explored(control)
            if outcome is True:
                self.finished = True
            elif isinstance(outcome, Split):
                self._stack.append(_Branch(self._allowed, outcome))
                self._allowed &= ~self._course.at_site[outcome.site] | outcome.first
            else:
                self._backtrack(outcome)

    def _recalled(self) -> int | Split | None:
        """A known escape that rules this node out, or else one that only one site can meet."""
        allowed, at_site, forced = self._allowed, self._course.at_site, None
        for escape in reversed(self._escapes):
            if not (ways := escape & allowed):
                return escape
            if forced is None:
                site = self._site_of[ways.bit_length() - 1]
                if ways & at_site[site] == ways != allowed & at_site[site]:
                    forced = Split(site, at_site[site] & ~escape)
        return forced

    def _explored(self, control: Control) -> bool | int | Split:
        outcome = self._explorer.explore(self._allowed, control)
        self.nodes += 1
        if outcome is False:
            # The rest of the tree may still hold a fire, but it can no longer prove a no.
            self._doubtful = True
            return self._course.everything & ~self._allowed
        if isinstance(outcome, Split):
            if self.nodes < self._next_probe:
                return outcome
            self._next_probe = 2 * self.nodes
            return self._explorer.probe(control) or outcome
        if outcome is not True:
            self._escapes.append(outcome)
        return outcome

    def _backtrack(self, escape: int) -> None:
        """Go back to the latest branch whose other half this escape leaves open."""
        while self._stack:
            branch = self._stack[-1]
            if escape & branch.allowed:
                if branch.escape is None:
                    branch.escape = escape
                    self._allowed = branch.allowed & ~branch.split.first
                    return
                # A fire meets both escapes: elsewhere, or by one option of this site.
                site = self._course.at_site[branch.split.site]
                escape = (escape | branch.escape) & ~site | escape & branch.escape
                self._escapes.append(escape)
            self._stack.pop()
        self.finished, self.refuted = True, not self._doubtful
        legs = escape >> self._course.options
        self.blamed = [leg for leg in range(len(self._course.legs)) if legs >> leg & 1]
