"""How `solve` reads what people type, and what it refuses."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lensatlas.solvers import InputError, solve
from lensatlas.solvers.axes import as_axis, checked_axis
from lensatlas.solvers.declaration import Parameter
from lensatlas.solvers.grid import make_grid
from lensatlas.solvers.registry import MODULES, find_solver

CELL = {"shape": "square", "period": 4, "size": 3, "depth": 5, "gap": 0.1}


def axes(**parameters):
    return make_grid("holey-static", CELL | parameters, None, 10**8).axes


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"dept": 1}, "Did you mean 'depth'"),
        ({"shape": "sqare"}, "Did you mean 'square'"),
        ({"gap": "3 GHz"}, "gap: 'GHz' is the wrong kind of unit"),
        ({"gap": "3 parsecz"}, "gap: unknown unit"),
        ({"angle": "3 mm"}, "angle: 'mm' is the wrong kind"),
        ({"gap": "0,1"}, "decimals with a point"),
        ({"gap": 0}, "gap must be above 0"),
        ({"size": [1, -1]}, "size must be at least 0"),
        ({"depth": np.nan}, "depth must be finite"),
        ({"depth": np.array([1, np.inf])}, "depth must be finite"),
        ({"depth": True}, "depth: True is not a number"),
        ({"depth": None}, "needs a value for depth"),
        ({"size": []}, "size is an empty axis"),
        ({"size": [[1, 2]]}, "size: "),
        ({"gap": [0.1, "100 um"]}, "gap has the value 0.1 mm twice"),
        ({"size": {"start": 1, "stop": 2, "step": 0}}, "size.step is zero"),
        ({"size": {"start": 1, "stop": 2}}, "either step or num"),
        ({"size": {"start": 1, "stop": 2, "steps": 1}}, "Did you mean 'step'"),
        ({"size": {"start": 0, "stop": 2, "num": 3, "scale": "log"}}, "log range of size"),
        ({"size": {"start": 1, "stop": 2, "step": 1e-15}}, "past the limit"),
        ({"size_x": 2}, "size and size_x are both given"),
        ({"mode_order": 8}, "mode_order belongs to method"),
        ({"tolerance": 0}, "tolerance"),
    ],
)
def test_bad_input_names_its_cause(change, words):
    with pytest.raises(InputError, match=words):
        solve("holey-static", **CELL | change)


def test_unknown_solver_gets_a_hint():
    with pytest.raises(ValueError, match="Did you mean 'holey-static'"):
        solve("holy-static", **CELL)


def test_units_convert_exactly():
    found = axes(gap=["50 um", "0.01 cm", "10 mil", "0.12 in", "200 µm", "3"], angle=["1 turn", "45°"])
    assert found["gap"].tolist() == [0.05, 0.1, 0.254, 3.048, 0.2, 3]
    assert found["angle"].tolist() == [360, 45]


@given(st.integers(1, 500), st.integers(1, 60), st.integers(1, 40), st.booleans())
def test_range_holds_the_numbers_that_one_would_type(first, step, count, falling):
    typed = [(first + i * step) / 100 for i in range(count + 1)][:: -1 if falling else 1]
    assert axes(depth={"start": typed[0], "stop": typed[-1], "step": step / 100})["depth"].tolist() == typed


def test_axes_keep_the_order_typed():
    result = solve("holey-static", angle=(90, 0), shape="square", period=4, gap=0.1, size=np.array([3, 2]), depth=[5])
    assert result["index"].dims == ("angle", "size", "depth")
    assert result["eps_eff"].dims == ("size", "depth")
    assert result["index"].sel(size=3, angle=0).item() == pytest.approx(1.5455, rel=1e-3)
    assert all({"units", "long_name"} <= set(variable.attrs) for variable in result.variables.values())


@pytest.mark.parametrize("name", MODULES)
def test_declaration_is_consistent(name):
    solver = find_solver(name)
    parameters = {parameter.name for parameter in solver.parameters}
    assert solver.name == name
    assert [output.name for output in solver.outputs[-2:]] == ["error", "status"]
    assert not parameters & {output.name for output in solver.outputs}
    assert all(output.depends_on is None or output.depends_on <= parameters for output in solver.outputs)


SAMPLES = Parameter("profile", "", "", choices=("cosine",), list_units=("1",))
CORNERS = Parameter("vertices", "", "mm", list_units=("mm", "mm"))


@pytest.mark.parametrize(
    ("parameter", "typed", "expected"),
    [
        (SAMPLES, [1, "-1"], "[1.0, -1.0]"),
        (SAMPLES, np.array([[1, 0], [0, 1]]), ["[1.0, 0.0]", "[0.0, 1.0]"]),
        (SAMPLES, ["Cosine", [1, 0]], ["cosine", "[1.0, 0.0]"]),
        (CORNERS, [(0, "1 cm"), (2, 3)], "[[0.0, 10.0], [2.0, 3.0]]"),
        (CORNERS, "[(0, 1cm), (2, 3)]", "[[0.0, 10.0], [2.0, 3.0]]"),
        (CORNERS, [[[0, 1]], [[2, 3], [4, 5]]], ["[[0.0, 1.0]]", "[[2.0, 3.0], [4.0, 5.0]]"]),
    ],
)
def test_a_list_is_one_value_and_one_more_level_is_an_axis(parameter, typed, expected):
    axis = as_axis(parameter, typed)
    assert (parameter.read(typed) if axis is None else checked_axis(parameter, axis).tolist()) == expected


@pytest.mark.parametrize("typed", [3, [1, 2], [[1, 2, 3]], [[1, np.nan]], "[[1, 2]", "[[1,, 2]]", "[" * 999])
def test_bad_list_is_refused(typed):
    with pytest.raises(InputError, match="vertices"):
        CORNERS.read(typed)
