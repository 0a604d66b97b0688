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
    adversary = Adversary(Threat(Inputs(study)), dispatch, hardened, ANOTHER_SEED)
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


def test_securing_saves_most_of_the_opening_studys_shed():
    result = wildfire.spread("kincade")
    before_mwh = result.whole.worst.shed_mwh
    secured = securing.secured(Inputs(result.study), result[WholeGrid])
    assert secured.saved_mwh(before_mwh) > before_mwh / 2


def test_the_briefing_times_the_costliest_lines_however_late_they_are_reached():
    result = wildfire.spread("kincade")
    behind_mw = result.whole.ceiling.behind_mw
    costliest = max(behind_mw, key=behind_mw.get)
    assert costliest not in [*result.whole.ceiling.touched_h][:12]
    page = briefing(result, sections(result))
    section = page.split("When can the fire reach each line?")[1].split("<h3>")[0]
    assert f"#{costliest}<" in section and "more.</p>" in section
