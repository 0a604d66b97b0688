"""Depth-first branch and bound over the cells that each site may lie in.

Every refutation is kept as a *nogood*: options of which any fire uses at least one. A node that
allows none of them is ruled out, and a branch that played no part in it need not be tried again.
"""

from dataclasses import dataclass

from wildfire.core.control import Control, Solver
from wildfire.paper.fire.fast.node import Accept, NodeSolver, Split
from wildfire.paper.fire.fast.path_model import PathModel

_FIRST_PROBE = 12


@dataclass
class _Branch:
    allowed: int
    split: Split
    nogood: int | None = None  # of the first half, once that is refuted


class Search:
    """One question's search, which can be paused and resumed."""

    def __init__(self, model: PathModel, accept: Accept, solver: Solver | None) -> None:
        self._model, self._node_solver = model, NodeSolver(model, accept, solver)
        self._site_of = model.site.tolist()
        self._nogoods: list[int] = []
        self._stack: list[_Branch] = []
        self._allowed = model.everything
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
                self._allowed &= ~self._model.at_site[outcome.site] | outcome.first
            else:
                self._backtrack(outcome)

    def _recalled(self) -> int | Split | None:
        """A known nogood that rules this node out, or else one that only one site can meet."""
        allowed, at_site, forced = self._allowed, self._model.at_site, None
        for nogood in reversed(self._nogoods):
            if not (open_options := nogood & allowed):
                return nogood
            if forced is None:
                site = self._site_of[open_options.bit_length() - 1]
                if open_options & at_site[site] == open_options != allowed & at_site[site]:
                    forced = Split(site, at_site[site] & ~nogood)
        return forced

    def _explored(self, control: Control) -> bool | int | Split:
        outcome = self._node_solver.explore(self._allowed, control)
        self.nodes += 1
        if outcome is False:
            # The rest of the tree may still hold a fire, but it can no longer prove a no.
            self._doubtful = True
            return self._model.everything & ~self._allowed
        if isinstance(outcome, Split):
            if self.nodes < self._next_probe:
                return outcome
            self._next_probe = 2 * self.nodes
            return self._node_solver.probe(control) or outcome
        if outcome is not True:
            self._nogoods.append(outcome)
        return outcome

    def _backtrack(self, nogood: int) -> None:
        """Go back to the latest branch whose other half this nogood leaves open."""
        while self._stack:
            branch = self._stack[-1]
            if nogood & branch.allowed:
                if branch.nogood is None:
                    branch.nogood = nogood
                    self._allowed = branch.allowed & ~branch.split.first
                    return
                # A fire meets both nogoods: elsewhere, or by one option of this site.
                site = self._model.at_site[branch.split.site]
                nogood = (nogood | branch.nogood) & ~site | nogood & branch.nogood
                self._nogoods.append(nogood)
            self._stack.pop()
        self.finished, self.refuted = True, not self._doubtful
        legs = nogood >> self._model.options
        self.blamed = [leg for leg in range(len(self._model.legs)) if legs >> leg & 1]
