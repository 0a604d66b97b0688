"""Which lines to put at risk: by the shed of each alone, or by what several shed together."""

from collections.abc import Sequence

import highspy
import numpy as np
from scipy import sparse

from wildfire.core.values import Floats, Subset
from wildfire.grid.equipment import Units
from wildfire.grid.flows import power_flow
from wildfire.grid.network import Conditions, Grid
from wildfire.grid.outage import AtRisk, Outage
from wildfire.grid.recourse import FixedDispatch
from wildfire.grid.solution import Dispatch

_SWAP_PASSES = 4
_SWAPS_TRIED = 4
_SAMPLED_HOURS = 3
_BRIDGE = 1e-8
_WORTH_A_SWAP_MWH = 1e-3
_CUT_OPTIONS = {
    "output_flag": False,
    "mip_max_nodes": 200,  # a limit on work rather than time keeps the choice repeatable
    # On so small a program these take most of the time and find nothing better.
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def single_line_shed(
    grid: Grid, conditions: Conditions, dispatch: Dispatch, candidates: Sequence[str]
) -> dict[str, float]:
    """The paper's ranking: MWh shed over all the hours when each line alone is out."""
    trials = _Trials(grid, conditions, dispatch, candidates)
    return {line: trials.shed_mwh((line,)) for line in candidates}


def joint_choice(
    grid: Grid, conditions: Conditions, dispatch: Dispatch, candidates: Sequence[str], count: int
) -> Subset:
    """`count` of the candidates, in their order, that shed much load when out together.

    This is a search, not a proof: the best cuts of the contracted grid, improved by swaps.
    """
    trials = _Trials(grid, conditions, dispatch, candidates)
    if len(trials.lines) <= count:
        return trials.lines
    starts = [trials.filled(_best_cut(trials, count, sign), count) for sign in (1, -1)]
    chosen = max(starts, key=trials.shed_mwh)
    for _ in range(_SWAP_PASSES):
        best = max(trials.likely_swaps(chosen), key=trials.shed_mwh, default=chosen)
        if trials.shed_mwh(best) < trials.shed_mwh(chosen) + _WORTH_A_SWAP_MWH:
            break
        chosen = best
    return chosen


class _Trials:
    """Outages of some of the candidates, under one dispatch."""

    def __init__(
        self, grid: Grid, conditions: Conditions, dispatch: Dispatch, candidates: Sequence[str]
    ) -> None:
        self.at_risk = AtRisk(power_flow(grid), candidates)
        self.lines = tuple(self.at_risk.place)
        self.flow_mw = dispatch.flow_mw[:, self.at_risk.branches]
        self._fixed = FixedDispatch(Units(grid, conditions), dispatch)
        self._hours = np.arange(conditions.hours)
        self._shed_mwh: dict[Subset, float] = {}
        by_load = np.argsort(-conditions.load_mw.sum(axis=1), kind="stable")
        self._sample = np.unique(
            by_load[np.linspace(0, len(by_load) - 1, _SAMPLED_HOURS).astype(int)]
        )

    def shed_mwh(self, lines: Subset) -> float:
        if lines not in self._shed_mwh:
            solved = self._fixed.correct(Outage(self.at_risk, lines), self._hours)
            self._shed_mwh[lines] = solved.shed_mwh()
        return self._shed_mwh[lines]

    def filled(self, lines: Subset, count: int) -> Subset:
        while len(lines) < count:
            lines = self._with(lines, int(self._estimated_shed_mwh(lines).argmax()))
        return lines

    def likely_swaps(self, lines: Subset) -> list[Subset]:
        """The few exchanges of one line for another that promise the most shed."""
        kept = [tuple(line for line in lines if line != dropped) for dropped in lines]
        promise = np.array([self._estimated_shed_mwh(rest) for rest in kept]).reshape(
            len(kept), len(self.lines)
        )
        promise[:, [self.at_risk.place[line] for line in lines]] = -np.inf
        best = np.argsort(-promise.ravel(), kind="stable")[:_SWAPS_TRIED]
        best = best[np.isfinite(promise.flat[best])]
        return [self._with(kept[at // len(self.lines)], at % len(self.lines)) for at in best]

    def _with(self, lines: Subset, place: int) -> Subset:
        return tuple(sorted((*lines, self.lines[place]), key=self.at_risk.place.__getitem__))

    def _estimated_shed_mwh(self, lines: Subset) -> Floats:
        """An estimate of the shed, over a few hours, if each candidate went out as well.

        To the shed without it, add what it alone still feeds, or the worst overload it would cause.
        """
        at_risk, outage = self.at_risk, Outage(self.at_risk, lines)
        solved = self._fixed.correct(outage, self._sample)
        constraints = solved.values(self._sample)
        carried_mw, spread = constraints[:, at_risk.branches], outage.values(at_risk.transfers)
        own = np.arange(len(self.lines)), at_risk.branches
        detour = 1 - spread[own]
        bridge = np.abs(detour) < _BRIDGE
        spread[own] = 0
        spread *= np.where(bridge, 0, 1 / np.where(bridge, 1, detour))[:, None]
        limit_mw = outage.limits()
        reach_mw = (np.abs(spread) * np.abs(carried_mw).max(axis=0)[:, None]).max(axis=0)
        near = np.abs(constraints).max(axis=0) + reach_mw > limit_mw
        after_mw = constraints[:, None, near] + carried_mw[:, :, None] * spread[:, near]
        overload_mw = (np.abs(after_mw) - limit_mw[near]).max(axis=2, initial=0)
        # Among lines that add nothing, the busiest is likeliest to matter after a later swap.
        extra_mw = overload_mw + np.abs(carried_mw) * np.where(bridge, 1, 1e-6)
        promise = solved.shed_mwh() + extra_mw.sum(axis=0)
        promise[[at_risk.place[line] for line in lines]] = -np.inf
        return promise


def _best_cut(trials: _Trials, count: int, sign: int) -> Subset:
    """Up to `count` lines that cut off the most net load (`sign` 1) or net supply (-1).

    The grid is contracted to the blocks that the candidates join. A binary says whether a block is
    cut off, and a line is cut if its ends differ. The largest block of each island stays.
    """
    at_risk = trials.at_risk
    (joining,) = np.nonzero(at_risk.ends[:, 0] != at_risk.ends[:, 1])
    if not len(joining):
        return ()
    blocks, ends = np.unique(at_risk.ends[joining], return_inverse=True)
    entering = sparse.csr_array(
        (np.tile([-1.0, 1.0], len(joining)), ends.ravel(), np.arange(0, ends.size + 1, 2))
    )
    import_mw = trials.flow_mw[:, joining].mean(axis=0) @ entering
    cut = sparse.eye_array(len(joining))
    rows = sparse.block_array(
        [[entering, -cut], [-entering, -cut], [None, np.ones((1, len(joining)))]], format="csr"
    )
    highs = highspy.Highs()
    for name, value in _CUT_OPTIONS.items():
        highs.setOptionValue(name, value)
    upper = np.append(~at_risk.is_largest(blocks), np.ones(len(joining)))
    highs.addVars(len(upper), np.zeros(len(upper)), upper.astype(float))
    binaries = np.arange(len(blocks))
    highs.changeColsCost(len(blocks), binaries, -sign * import_mw)
    highs.changeColsIntegrality(len(blocks), binaries, np.ones(len(blocks), dtype=np.uint8))
    most = np.append(np.zeros(2 * len(joining)), count)
    highs.addRows(
        len(most),
        np.full(len(most), -np.inf),
        most,
        rows.nnz,
        rows.indptr[:-1],
        rows.indices,
        rows.data,
    )
    highs.run()
    cut_off = np.array(highs.getSolution().col_value)[binaries] > 0.5
    return tuple(trials.lines[line] for line in joining[entering @ cut_off != 0][:count])
