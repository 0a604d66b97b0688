"""On the bundled studies, a new adversary with another seed tries to beat each figure."""

import pytest

import wildfire
from wildfire.analyses.catalogue import sections
from wildfire.analyses.dispatch import securing
from wildfire.analyses.threat import answering
from wildfire.analyses.threat.adversary import Adversary
from wildfire.analyses.threat.answer import WholeGrid
from wildfire.analyses.threat.threat import Threat
from wildfire.core.control import UNLIMITED
from wildfire.report.export.briefing import briefing
from wildfire.study.inputs import Inputs
from wildfire.study.operation import base_dispatch

STUDIES = ("kincade", "eaton", "palisades", "park")
ANOTHER_SEED = 2025


def assert_holds(left, study, dispatch, hardened=()):
    threat = Threat(Inputs(study))
    adversary = Adversary(threat, threat.sequences(dispatch), hardened, ANOTHER_SEED)
    assert adversary.search(UNLIMITED)
    fresh_mwh = answering.worst_mwh(adversary)
    assert fresh_mwh <= 1.02 * left.shed_mwh + 1e-3
    assert max(fresh_mwh, left.shed_mwh) <= left.ceiling_mwh + 1e-3


@pytest.mark.parametrize("name", STUDIES)
def test_no_fresh_fire_beats_the_secured_figure(name):
    result = wildfire.spread(name)
    found = securing.securing(Inputs(result.study), result[WholeGrid])
    assert found.settled and not found.cut_short
    assert_holds(found.left, result.study, found.dispatch)


@pytest.mark.parametrize("name", STUDIES)
def test_no_fresh_fire_beats_the_hardened_figure(name):
    result = wildfire.spread(name).protect(2)
    plan, study = result.whole.hardened, result.study
    assert plan.lines and plan.left.shed_mwh < result.whole.worst.shed_mwh
    assert_holds(plan.left, study, base_dispatch(Inputs(study)).dispatch, plan.lines)


def test_in_kincade_securing_buys_only_what_redispatch_gives_anyway():
    study = wildfire.load_study("kincade")
    results = [wildfire.spread(study.changed(recourse=one)) for one in ("redispatch", "shed_only")]
    answered, unanswered = (result[WholeGrid].worst for result in results)
    assert (answered.shed_mwh, unanswered.shed_mwh) == pytest.approx((1125, 18966), rel=0.01)
    kept, changed = (securing.secured(Inputs(one.study), one[WholeGrid]) for one in results)
    assert not kept.moves and kept.extra_cost == 0
    assert changed.left.shed_mwh == pytest.approx(answered.shed_mwh, rel=0.01)
    assert kept.preventive.at_once_mw.sum() < answered.at_once_mw.sum() / 10


def test_the_briefing_times_the_costliest_lines_however_late_they_are_reached():
    result = wildfire.spread("kincade")
    behind_mw = result.whole.ceiling.behind_mw
    costliest = max(behind_mw, key=behind_mw.get)
    assert costliest not in [*result.whole.ceiling.touched_h][:12]
    page = briefing(result, sections(result))
    section = page.split("When can the fire reach each line?")[1].split("<h3>")[0]
    assert f"#{costliest}<" in section and "more.</p>" in section


def test_a_plan_on_a_meshed_grid_survives_a_fresh_search(shared):
    """Here overloads shed load, and not only islands."""
    result = wildfire.spread(shared / "operations/30_ieee.toml").protect(2)
    plan, study = result.whole.hardened, result.study
    assert any(hour.overloaded for hour in result.whole.worst.recourse)
    assert plan.left.shed_mwh < 0.9 * result.whole.worst.shed_mwh
    assert_holds(plan.left, study, base_dispatch(Inputs(study)).dispatch, plan.lines)
