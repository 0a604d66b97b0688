import contextlib
import json
import random

import pytest
import shapely

import wildfire
from wildfire import InputError, read_problem

WEST = {"multiplier": 1, "vertices": [[-9, -9], [0, -9], [0, 9], [-9, 9]]}
EAST = {"multiplier": 1, "vertices": [[0, -9], [0, 9], [9, 9], [9, -9], [0, -9]]}  # clockwise
# In a known wind the ball set runs V (1 + C w) = 2 miles an hour, and V against it.
PROBLEM = {
    "periods": 5,
    "spread": {"set": "ball", "V": 0.5, "C": 0.3, "B": 1},
    "wind": {"nominal": [[10, 0]] * 4, "epsilon": 0},
    "ignition": [[0, 0]],
    "regions": [WEST, EAST],
    "elements": {"A": [[3, -1], [3, 1]], "B": [[5.5, 0]], "C": [[-8, 0]]},
    "weights": {"A": [1] * 5, "B+A": [10] * 5},
}


def written(tmp_path, text=None, encoding="utf-8", **changes):
    path = tmp_path / "mine.json"
    path.write_text(json.dumps(PROBLEM | changes) if text is None else text, encoding=encoding)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_rings_and_subsets_are_put_in_order(tmp_path, encoding):
    problem = read_problem(written(tmp_path, encoding=encoding))
    assert all(shapely.LinearRing(region.vertices).is_ccw for region in problem.regions)
    assert [len(region.vertices) for region in problem.regions] == [4, 4]
    assert list(problem.weights) == [("A",), ("A", "B")]


def test_keys_follow_the_order_given(tmp_path):
    answer = wildfire.as_json(wildfire.solve(written(tmp_path), lines=["B", "A"]))
    assert answer["min_time"] == {"B": 3, "A": 2, "B+A": 3}
    assert (answer["max_shed"]["value"], answer["max_shed"]["simultaneous"]) == (21, 20)


def test_an_unreachable_element_is_a_normal_answer(tmp_path):
    answer = wildfire.as_json(wildfire.solve(written(tmp_path), only_all=True))
    assert (answer["status"], answer["min_time"]) == ("optimal", {"A+B+C": None})
    assert answer["rothermel_time"] == {"A+B+C": None}
    assert answer["max_shed"]["outage_period"] == {"A": 2, "B": 3, "C": None}


def test_without_weights_only_times_are_answered(tmp_path):
    path = written(tmp_path, weights=None)
    assert wildfire.solve(path).worst is None
    with pytest.raises(InputError, match="needs `weights`"):
        wildfire.solve(path, objective="max-shed")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"text": "{"}, "not valid JSON"),
        ({"text": "[" * 100_000}, "not valid JSON"),
        ({"text": '{"periods": 1, "periods": 2}'}, "given twice"),
        ({"periods": 9}, "4 vectors"),
        ({"periods": 10**6}, "168"),
        ({"spread": {"set": "cube"}}, "`spread.set`"),
        ({"wind": {"nominal": [[10, 0]] * 4, "epsilon": -1}}, "`wind.epsilon`"),
        ({"ignition": [[50, 0]]}, "outside the regions"),
        ({"ignition": [[0, 0], [1, 1], [1, 0], [0, 1]]}, "does not cross itself"),
        ({"regions": [WEST, EAST, EAST]}, "overlap"),
        ({"regions": [WEST, EAST | {"vertices": [[0, -9], [9, 9], [0, 9]]}]}, "uncovered"),
        ({"regions": [WEST | {"vertices": [[0, 0], [4, 0], [1, 1], [0, 4]]}]}, "not convex"),
        ({"regions": [WEST | {"multiplier": 0}]}, "multiplier"),
        ({"elements": {"A": [[float("nan"), 0]]}}, "`elements.A"),
        ({"elements": {"A": [[99, 0]]}}, "'A' lies outside"),
        ({"elements": {"A+B": [[1, 0]]}}, r"hold a `\+`"),
        ({"elements": {str(n): [[1, 0]] for n in range(11)}, "weights": None}, "limit is 10"),
        ({"weights": {"Z": [1] * 5}}, "'Z'"),
        ({"weights": {"A": [1]}}, "1 values"),
    ],
)
def test_a_bad_problem_names_the_file_and_the_cause(tmp_path, changes, cause):
    with pytest.raises(InputError, match=f"mine.json: .*{cause}"):
        wildfire.solve(written(tmp_path, **changes))


def test_mangled_problems_give_only_clear_errors(tmp_path):
    text, rng, opened = json.dumps(PROBLEM), random.Random(0), 0
    scraps = ["", "[", "]", "0", "-", "1e999", "null", '"x"', "[]", "{}", "9" * 400]
    for _ in range(400):
        at = rng.randrange(len(text))
        mangled = text[:at] + rng.choice(scraps) + text[at + rng.randrange(3) :]
        with contextlib.suppress(InputError):
            read_problem(written(tmp_path, mangled))
            opened += 1
    assert 0 < opened < 400
