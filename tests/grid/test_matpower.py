"""MATPOWER cases as people have them."""

import random

import numpy as np
import pytest
from scipy.io import savemat

from wildfire.core import limits
from wildfire.core.errors import InputError
from wildfire.grid.dispatch import base_dispatch
from wildfire.grid.network import as_given
from wildfire.io.grids.matpower import read_matpower
from wildfire.io.grids.matpower_fields import parse_source

COSTS = "2 0 0 2 10 0;\n2 0 0 2 50 0;"
# The direct line holds the cheap plant to 60 MW: 60 × 10 + 40 × 50 dollars.
CASE = f"""function mpc = triangle
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
10 3 0 0 0 0 1 1 0 230 1 1.1 0.9;
20 1 0 0 0 0 1 1 0 230 1 1.1 0.9;
35 1 100 0 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
10 0 0 0 0 1 100 1 200 0;
35 0 0 0 0 1 100 1 150 0;
];
mpc.branch = [
10 35 0 0.1 0 40 0 0 0 0 1;
10 20 0 0.1 0 0 0 0 0 0 1;
20 35 0 0.1 0 0 0 0 0 0 1;
];
mpc.gencost = [
{COSTS}
];
"""
DIRECT = "10 35 0 0.1 0 40 0 0 0 0 1"
DEAR = "2 0 0 2 50 0"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", name="case.m"):
        path = tmp_path / name
        path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return read_matpower(path)

    return read


def edited(old, new):
    assert old in CASE
    return CASE.replace(old, new)


def cost(grid):
    return base_dispatch(grid, as_given(grid)).objective


SAME_CASE = {
    "as it is": CASE,
    "tabs": edited(" 0 ", "\t0  \t"),
    "commas": edited(" 0 ", ", 0,"),
    "windows line ends": edited("\n", "\r\n"),
    "old mac line ends": edited("\n", "\r"),
    "no semicolons": edited(";\n", "\n"),
    "one line a table": edited("0.9;\n", "0.9; "),
    "comments": edited(";\n", "; % it's [not] code; mpc.bus = 1\n"),
    "a commented row": edited("mpc.gen = [", "mpc.gen = [\n%20 0 0 0 0 1 100 1 999 0;"),
    "a block comment": CASE + "%{\nmpc.bus(:, 3) = 0;\n%}\n",
    "continued rows": edited(" 230 ", " ... kV follows\n 230 "),
    "exponents": edited("0.1", "1.0E-01"),
    "an infinite rating": edited("10 20 0 0.1 0 0", "10 20 0 0.1 0 Inf"),
    "an infinite capacity": edited("1 200 0", "1 Inf 0"),
    "zero base kV": edited("230", "0"),
    "another variable": edited("mpc", "net"),
    "no function line": edited("function mpc = triangle\n", ""),
    "version 1": edited("mpc.", "").replace("function mpc", "function [baseMVA, bus, gen, branch]"),
    "reactive costs": edited(COSTS, f"{COSTS}\n2 0 0 2 1 0;\n2 0 0 2 1 0;"),
    "harmless code": CASE
    + "define_constants;\n[PQ, PV] = idx_bus;\nkv = mpc.bus(1, 10) * 1e3;\nend",
    "arithmetic": edited("MVA = 100", "MVA = 200/2").replace("35 1 100", "35 1 (50+50)*sqrt(1)"),
    "a variable": edited("mpc.baseMVA = 100", "kva = 1e5;\nmpc.baseMVA = kva / 10^3"),
    "a branch that never runs": CASE + "fixed = 0;\nif fixed\n mpc.gen(1, 9) = 5;\nend",
    "branches that never run": CASE
    + "n = 2;\nif n > 1 && ~false, x = 1;\nelseif true\n mpc.bus(3, 3) = 0;\nelse\n mpc = 0;\nend",
    "a loop that never runs": CASE + "if 0\n for k = 1:2\n  x = k;\n end\n mpc.gen = [];\nend",
    "code after a return": CASE + "return;\nmpc.bus(:, 3) = 0;",
    "other fields": CASE + "mpc.areas = [1 10];\nmpc.reserves.req = 5;\nmpc.note = 'a ] % b';",
}


@pytest.mark.parametrize("name", SAME_CASE)
def test_ways_of_writing_the_same_case(read, name):
    grid = read(SAME_CASE[name])
    assert grid.buses.number.tolist() == [10, 20, 35]
    assert cost(grid) == pytest.approx(2600)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_names_and_fuels_in_any_encoding(read, encoding):
    labels = "mpc.bus_name = {\n'La Cañada';\n'O''Neill 50%';\n\"a; b]\";\n};\n"
    grid = read(CASE + labels + "mpc.genfuel = {'hydro'; 'ng'};", encoding)
    assert grid.buses.name == ("La Cañada", "O'Neill 50%", "a; b]")
    assert grid.generators.kind == ("hydro", "gas")


def test_without_labels_buses_are_numbered_and_kinds_unknown(read):
    grid = read(CASE)
    assert (grid.buses.name[2], grid.generators.kind) == ("Bus 35", ("other", "other"))


DC_LINE = "mpc.dcline = [10 35 {} 0 0 0 0 1 1 0 30 0 0 0 0 1 0.01];"
# The edit, the cost worked out by hand, and a phrase of the note that must say so.
MODELLED = {
    "a tap": (edited(DIRECT, "10 35 0 0.1 0 40 0 0 2 0 1"), 80 * 10 + 20 * 50, ""),
    "a phase shifter": (
        edited(DIRECT, f"10 35 0 0.1 0 40 0 0 0 {np.degrees(0.03)} 1"), 75 * 10 + 25 * 50, "",
    ),
    "a shunt": (edited("35 1 100 0 0", "35 1 100 0 4"), 2600 + 4 * 50, "Shunts"),
    "negative load": (edited("10 3 0", "10 3 -20"), 2600 - 20 * 10, "Negative load"),
    "a minimum output": (edited("1 150 0", "1 150 90"), 2600, "Minimum output"),
    "a negative minimum": (
        edited("1 150 0", "1 150 -30").replace(" 40 ", " 0 "), 130 * 10 - 30 * 50, "draw power",
    ),
    "a line out": (edited(DIRECT, DIRECT[:-1] + "0"), 1000, "Branches out of service"),
    "a plant out": (edited("100 1 200", "100 0 200"), 5000, "Generators out of service"),
    "an isolated bus": (edited("20 1 0", "20 4 77"), 40 * 10 + 60 * 50, "isolated"),
    "zero reactance": (edited("10 20 0 0.1", "10 20 0 0"), 80 * 10 + 20 * 50, "Zero reactance"),
    "a DC line": (CASE + DC_LINE.format(1), 90 * 10 + 10 * 50, "lossless"),
    "a DC line out": (CASE + DC_LINE.format(0), 2600, ""),
    "a quadratic cost": (edited(DEAR, "2 0 0 3 0.5 50 7"), 2600 + 800 + 7, ""),
    "a cubic cost": (edited(DEAR, "2 0 0 4 0.001 0 50 0"), 2600 + 64, "Cubic"),
    "a constant cost": (edited(DEAR, "2 0 0 1 9"), 9, ""),
    "a piecewise cost": (edited(DEAR, "1 0 0 3 0 5 30 605 150 9005"), 600 + 605 + 700, ""),
    "short pieces": (edited(DEAR, "1 0 0 2 10 500 20 1000"), 2600, ""),
    "falling slopes": (edited(DEAR, "1 0 0 3 0 0 30 3000 150 7500"), 2600, "not convex"),
    "an unread table": (CASE + "mpc.if.lims = [1 -5 5];", 2600, "Not used: the case's 'if'"),
    "other storage": (CASE + "mpc.storage = [35 50 200];", 2600, "`storage` is left out"),
    "no costs": (CASE[: CASE.index("mpc.gencost")], 0, "no `gencost`"),
}  # fmt: skip


@pytest.mark.parametrize("name", MODELLED)
def test_what_is_modelled_and_noted(read, name):
    text, dollars, note = MODELLED[name]
    grid = read(text)
    assert cost(grid) == pytest.approx(dollars, rel=1e-4)
    assert note in " ".join(grid.notes)


def test_ids_and_rows_count_what_is_out_of_service(read):
    grid = read(edited(DIRECT, DIRECT[:-1] + "0").replace("100 1 200", "100 0 200"))
    assert (grid.branches.id, grid.generators.row.tolist()) == (("2", "3"), [2])


def test_the_pieces_of_a_plant_share_its_row_and_its_capacity(read):
    plants = read(MODELLED["a piecewise cost"][0]).generators
    assert plants.select(plants.row == 2).capacity_mw.tolist() == [30, 120]


def test_a_change_of_voltage_is_a_transformer(read):
    grid = read(edited("20 1 0 0 0 0 1 1 0 230", "20 1 0 0 0 0 1 1 0 66"))
    assert grid.branches.is_transformer.tolist() == [False, True, True]


@pytest.fixture
def workspace(tmp_path):
    def saved(wrap=lambda fields: {"mpc": fields}, compressed=True):
        names = np.array(["North", "Mid", "South"], dtype=object)
        fields = parse_source(CASE, "case.m").tables | {"version": "2", "bus_name": names}
        savemat(tmp_path / "saved.mat", wrap(fields), do_compression=compressed)
        return (tmp_path / "saved.mat").read_bytes()

    return saved


@pytest.mark.parametrize("wrap", [lambda f: {"mpc": f}, lambda f: {"case9": f}, lambda f: f])
def test_a_saved_workspace(read, workspace, wrap):
    grid = read(workspace(wrap), name="case.mat")
    assert grid.buses.name == ("North", "Mid", "South")
    assert cost(grid) == pytest.approx(2600)


def test_source_saved_under_the_name_of_a_workspace(read):
    assert cost(read(CASE, name="case.mat")) == pytest.approx(2600)


def test_a_table_of_storage_is_modelled(read):
    unit = "35 0 0 10 80 30 20 0.81 1 30 0 0 0 0 0 0"
    storage = read(CASE + f"mpc.storage = [{unit} 1; {unit} 0];").storage
    assert (storage.bus.tolist(), storage.power_mw[0], storage.energy_mwh[0]) == ([2], 20, 80)
    assert storage.efficiency == pytest.approx([0.9])


REFUSED = {
    "rescaled load": (CASE + "\nmpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;", "line 23.*rescales"),
    "rescaled in a loop": (CASE + "for k = 1:3\n mpc.branch(k, 4) = 1;\nend", "line 23.*rescales"),
    "rescaled in place": (edited("0.9;\n];", "0.9;\n] / 1000;"), "line 4.*rescales"),
    "rescaled by a call": (CASE + "mpc = scale_load(2, mpc);", "line 22.*scale_load"),
    "a name in a table": (edited("35 1 100", "35 1 50+x"), r"line 7: `50\+x` in `bus`"),
    "a branch that runs": (CASE + "on = 1;\nif on\n mpc.gen(1, 9) = 5;\nend", "line 24.*rescales"),
    "an else that runs": (CASE + "if 0\nx = 1\nelse mpc.gen(1, 9) = 5;\nend", "line 24.*rescales"),
    "a branch that may run": (CASE + "if nargin\n mpc.baseMVA = 10;\nend", "line 23.*rescales"),
    "a switch set in a loop": (
        CASE + "on = 0;\nfor k = 1:2\n on = 1;\nend\nif on\n mpc.gen(1, 9) = 5;\nend", "rescales",
    ),
    "a switch set later in a loop": (
        CASE + "on = 0;\nfor k = 1:2\n if on\n mpc.gen(1, 9) = 5;\n end\n on = 1;\nend", "rescales",
    ),
    "a short row": (edited("20 1 0 0 0", "20 1 0 0"), "line 6.*12 values"),
    "cut short": (CASE[:200], "never closed"),
    "empty": ("", "no `mpc.bus`"),
    "no branches": (edited("mpc.branch", "mpc.lines"), "no `mpc.branch`"),
    "too few columns": (edited("1 200 0;", "1;").replace("1 150 0;", "1;"), "`gen` has 8 columns"),
    "a repeated bus": (edited("20 1 0", "10 1 0"), "rows 1, 2.*more than once"),
    "an unknown bus": (edited("20 35 0", "20 36 0"), "`branch`, row 3: bus 36"),
    "a missing load": (edited("35 1 100", "35 1 NaN"), "row 3: PD"),
    "a negative rating": (edited(" 40 ", " -40 "), "RATE_A is negative"),
    "a zero base": (edited("baseMVA = 100", "baseMVA = 0"), "baseMVA"),
    "too few costs": (edited(COSTS, DEAR), "`gencost` has 1 rows"),
    "an unknown cost": (edited(DEAR, "3 0 0 2 50 0"), "row 2 of `gencost`.*model 3"),
    "unordered points": (edited(DEAR, "1 0 0 2 20 1 10 2"), "rising output"),
    "version 7.3": (b"MATLAB 7.3 MAT-file" + bytes(200), "save -v7"),
    "a damaged workspace": (b"MATLAB 5.0 MAT-file" + b"x" * 200, "not a readable"),
}  # fmt: skip


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_refused(read, name):
    text, cause = REFUSED[name]
    with pytest.raises(InputError, match=rf"case\.m.*{cause}"):
        read(text)


def test_too_many_buses_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "BUSES", 2)
    with pytest.raises(InputError, match="3 buses, but the limit is 2"):
        read(CASE)


def test_a_workspace_that_unpacks_too_large_is_refused(read, workspace, monkeypatch):
    packed = workspace(lambda fields: {"mpc": fields, "zeros": np.zeros(100_000)})
    monkeypatch.setattr(limits, "FILE_BYTES", 50_000)
    with pytest.raises(InputError, match="unpacked bytes"):
        read(packed, name="case.mat")


def fuzzed(draw, original, tokens):
    data = bytearray(original)
    for _ in range(draw.randint(1, 4)):
        at = draw.randrange(len(data))
        data[at : at + draw.choice([0, 1, 1, 2, 20])] = draw.choice(tokens)
    return bytes(data)


@pytest.mark.filterwarnings("error")
def test_damaged_source_gives_a_grid_or_a_clear_error(read):
    words = "[ ] { } ' ; , = % ... - . e 0 4 NaN Inf 1e308 1e-308 mpc. \xff if else end ( ) / ^ ~"
    tokens = [b"", b" ", b"\n", *(word.encode("latin-1") for word in words.split())]
    sources = [
        MODELLED[name][0].encode() for name in ("a DC line", "a cubic cost", "a piecewise cost")
    ]
    sources += [SAME_CASE[name].encode() for name in ("arithmetic", "branches that never run")]
    draw, solved = random.Random(0), 0
    for _ in range(1500):
        try:
            grid = read(fuzzed(draw, draw.choice(sources), tokens))
            solved += bool(np.isfinite(cost(grid)))
        except InputError:
            continue
    assert solved > 50


@pytest.mark.parametrize("compressed", [True, False])
def test_a_damaged_workspace_gives_a_grid_or_a_clear_error(read, workspace, compressed):
    original, draw, refused = workspace(compressed=compressed), random.Random(0), 0
    for _ in range(300):
        data = bytearray(original)
        data[draw.randrange(len(data))] = draw.randrange(256)
        try:
            read(bytes(data), name="case.mat")
        except InputError:
            refused += 1
    assert refused > 20
