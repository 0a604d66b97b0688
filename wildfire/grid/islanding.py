"""The recourse to an outage that only cuts islands off, found without a linear program.

No recourse sheds less than the islands lack. So one that sheds just that, and overloads nothing,
is optimal, and it is enough to find one.
"""

import numpy as np

from wildfire.core.values import Floats
from wildfire.grid.equipment import CorrectiveActions
from wildfire.grid.flows import NOWHERE
from wildfire.grid.outage import Outage
from wildfire.grid.program import OVERLOAD_MW, TOLERANCE_MW
from wildfire.grid.solution import Recourse

_TRIES = 4
_MOST_OVERLOADS = 12


def balance_islands(
    outage: Outage, corrective: CorrectiveActions, flow_mw: Floats, headroom_mw: Floats
) -> Recourse | None:
    """One hour's optimal recourse, or None if it takes a linear program to find."""
    network, is_shed = outage.network, corrective.is_shed
    part = outage.part(corrective.bus)
    is_link = (corrective.into != NOWHERE) & (corrective.out_of != NOWHERE)
    if (outage.part(corrective.into[is_link]) != outage.part(corrective.out_of[is_link])).any():
        return None  # a DC line between two islands could serve one from the other
    surplus_mw = np.append(flow_mw[outage.branches] @ outage.exports(), 0.0)  # 0 if untouched
    need_mw = np.where(is_shed, -surplus_mw[part], surplus_mw[part])
    usable_mw = headroom_mw * ((need_mw > 0) & ~is_link)
    limit_mw = outage.limits()
    for _ in range(_TRIES):
        # Each island's shed, or its curtailment, is shared pro rata.
        total_mw = np.bincount(part + 1, usable_mw, outage.parts + 1)
        if (total_mw[1:] < np.abs(surplus_mw[:-1]) - TOLERANCE_MW).any():
            return None
        taken_mw = usable_mw * need_mw / np.maximum(total_mw[part + 1], 1e-300)
        injection_mw = np.bincount(
            corrective.bus, np.where(is_shed, taken_mw, -taken_mw), network.buses
        )
        values = outage.values(flow_mw + network.response(injection_mw[None].astype(float)))[0]
        (over,) = np.nonzero(np.abs(values) > limit_mw + OVERLOAD_MW)
        if not len(over):
            return _recourse(outage, corrective, taken_mw)
        if len(over) > _MOST_OVERLOADS:
            return None
        # Leave out the actions that load those branches more than their island's average does.
        loading = np.sign(values[over]) @ outage.effect(over, corrective)
        mean = np.bincount(part + 1, loading * usable_mw, len(total_mw)) / np.maximum(
            total_mw, 1e-300
        )
        kept_mw = usable_mw * (loading <= mean[part + 1] + 1e-9)
        enough = np.bincount(part + 1, kept_mw, len(total_mw))[part + 1] >= need_mw
        usable_mw = np.where(enough, kept_mw, usable_mw)
    return None


def _recourse(outage: Outage, corrective: CorrectiveActions, taken_mw: Floats) -> Recourse:
    lost = corrective.is_shed & (taken_mw > 0)
    buses, shed_mw = corrective.bus[lost], taken_mw[lost]
    if shed_mw.sum() <= TOLERANCE_MW:
        return Recourse()
    by_bus = dict(zip(buses.tolist(), shed_mw.tolist(), strict=True))
    return Recourse(float(shed_mw.sum()), by_bus, tuple(buses[outage.cut_off(buses)].tolist()))
