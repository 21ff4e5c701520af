"""Uses all of the Python package of phistep 0.2.0, as its users can.

This file must pass unchanged in every later release; a new interface gets a new file. It asserts
values, shapes and types, and not the wording of messages.
"""

import dataclasses
import inspect
import json
import pickle
import warnings
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pytest
import scipy.sparse
import xarray

import phistep

X = 2 * np.pi * np.arange(16) / 16
Y = 2 * np.pi * np.arange(8) / 8
HEAT = {"equation": "u_t = nu*u_xx", "initial": "sin(x)", "domain": [0, "2*pi"], "points": 16,
        "time": [0, 1], "steps": 10, "parameters": {"nu": 0.5}, "diagnostics": {"peak": "max(u)"}}
HEAT_FILE = """equation = "u_t = nu*u_xx"
initial = "sin(x)"
domain = [0, "2*pi"]
points = 16
time = [0, 1]
steps = 10
parameters = {nu = 0.5}
"""
PLANE = {"equation": "u_t = laplacian(u)", "initial": "sin(x)*cos(2*y)",
         "domain": [[0, "2*pi"], [0, "2*pi"]], "time": [0, 0.1], "steps": 4}
WAVE = {"equation": "u_tt = u_xx", "initial": {"u": "sin(x)", "u_t": 0}, "domain": [0, "2*pi"],
        "points": 16, "time": [0, 1], "steps": 4}
# u = 1 / (a - t)
POLE = {"equation": "u_t = u^2", "initial": "1/a", "exact": "1/(a - t)", "domain": [0, 1],
        "points": 8, "time": [0, 1], "steps": 100, "parameters": {"a": 2}}


def close(actual, expected, tolerance=1e-12):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance, equal_nan=False)
    return True


def heat(nu=0.5, t=1.0):
    return np.exp(-nu * t) * np.sin(X)


def square(t, y):
    return y**2


def zero(t, y):
    return 0


# The package

def test_the_names():
    assert set(phistep.__all__) >= {
        "AccuracyWarning", "BlowUpError", "Convergence", "Solution", "Trajectory", "amplification",
        "converge", "integrate", "methods", "phi", "problems", "solve"}
    assert all(getattr(phistep, name).__doc__ for name in phistep.__all__)
    assert tuple(map(int, phistep.__version__.split(".")[:2])) >= (0, 2)
    assert isinstance(phistep.methods(), list) and isinstance(phistep.problems(), list)
    assert set(phistep.methods()) >= {
        *"etdrk4 hochost4 lawson4 rk4".split(),
        *(f"{family}{order}" for family, first, last in [
            ("erk", 1, 4), ("eab", 2, 4), ("esdc", 2, 8), ("epbm", 2, 8), ("imrk", 2, 5)]
          for order in range(first, last + 1))}
    assert set(phistep.problems()) >= set("""
        zds kdv burgers cahn-hilliard kdv-soliton kuramoto-sivashinsky nikolaevskiy nls
        swift-hohenberg zakharov-kuznetsov bbm benjamin-ono gray-scott ground-state kp
        landau-damping manakov navier-stokes rossby sine-gordon taylor-green zakharov""".split())


@pytest.mark.parametrize("function, positional, keywords", [
    (phistep.solve, "problem",
     """initial accuracy method steps dt tol end points stabilize set sweep check snapshots samples
        output stats plot series movie checkpoint checkpoint_every jobs progress"""),
    (phistep.converge, "problem",
     """initial method stabilize steps end points set sweep target output plot checkpoint jobs
        progress"""),
    (phistep.integrate, "L N y0 t_span",
     "steps dt tol method stabilize snapshots check jobs progress"),
    (phistep.phi, "order z", "matrix"),
    (phistep.amplification, "method k1 k2 rho", ""),
    (phistep.Solution, "axes fields series stats warnings notes", ""),
    (phistep.Trajectory, "t y stats warnings", ""),
    (phistep.Convergence, "columns summary warnings", ""),
    (phistep.BlowUpError, "message partial", "")])
def test_the_signatures(function, positional, keywords):
    signature = inspect.signature(function)
    names = positional.split()
    assert list(signature.bind(*names).arguments) == names
    by_name = dict.fromkeys(names + keywords.split())
    assert signature.bind(**by_name).arguments == by_name


def test_none_is_the_default_of_every_option():
    for function in (phistep.solve, phistep.converge):
        options = set(inspect.signature(function).parameters) - {"problem", "progress"}
        given, plain = function(POLE, **dict.fromkeys(options)), function(POLE)
        key = "u" if function is phistep.solve else "error"
        assert np.array_equal(given[key], plain[key])


# solve: the problem

@pytest.mark.parametrize("form", [str, Path])
def test_a_problem_file(form):
    Path("heat.toml").write_text(HEAT_FILE)
    assert close(phistep.solve(form("heat.toml"))["u"][-1], heat())


def test_a_built_in_problem():
    r = phistep.solve("kdv-soliton", end=0.01, check=False)
    assert close(r["u"][-1], 3 / np.cosh((r.x - 0.01) / 2)**2, 1e-6)
    assert close(r.series["mass"], 12, 1e-6)


@pytest.mark.parametrize("entries", [
    {"domain": (0, 2 * np.pi)}, {"domain": np.array([0, 2 * np.pi])}, {"domain": [[0, "2*pi"]]},
    {"time": (0.0, np.float32(1))}, {"time": np.array([0, 1])}, {"points": np.int64(16)},
    {"points": [16]}, {"points": (16,)}, {"exact": None}, {"equation": ["u_t = nu*u_xx"]},
    {"equation": ("u_t = nu*w", "w = u_xx")}, {"parameters": {"nu": Fraction(1, 2)}},
    {"parameters": MappingProxyType({"nu": "1/2"})}, {"initial": {"u": "sin(x)"}},
    {"initial": np.sin(X)}, {"initial": np.sin(X), "points": None}, {"initial": list(np.sin(X))},
    {"initial": {"u": np.sin(X)}, "points": None}, {"method": "etdrk4", "stabilize": "none"},
    {"equation": "u_t = D(u)", "operators": {"D": "-nu*k^2"}},
    {"initial": "h", "coefficients": {"h": "sin(x)"}},
    {"initial": "h", "coefficients": {"h": np.sin(X)}, "points": None},
    {"initial": "h*sin(x)", "coefficients": {"h": 1}}], ids=str)
def test_the_entries_of_a_dict(entries):
    assert close(phistep.solve(MappingProxyType(HEAT | entries))["u"][-1], heat())


@pytest.mark.parametrize("form", [str, Path])
def test_data_files_as_initial_values(form):
    np.savez("start.npz", x=X, u=2 * np.sin(X))
    for r in (phistep.solve(HEAT | {"initial": form("start.npz")}),
              phistep.solve(HEAT, initial=form("start.npz")),
              phistep.solve(HEAT, initial={"u": form("start.npz")}),
              phistep.solve(HEAT | {"initial": "h", "coefficients": {"h": form("start.npz")}})):
        assert close(r["u"][-1], 2 * heat())


@pytest.mark.parametrize("initial, expected", [
    ("2*sin(x)", 2 * heat()), ({"u": "2*sin(x)"}, 2 * heat()), (2 * np.sin(X), 2 * heat()),
    (tuple(np.sin(X)), heat()), (1j * np.sin(X), 1j * heat()), (3, 3), (0.5, 0.5), (1 - 2j, 1 - 2j),
    (np.float64(3), 3), (np.array(3.0), 3), (np.full(16, 3), 3), (np.ones(16, bool), 1),
    (np.ones(16, np.float32), 1), (np.ma.array(np.sin(X)), heat()),
    (np.repeat(np.sin(X), 2)[::2], heat()), (np.sin(X).astype(">f8"), heat()),
    (xarray.DataArray(np.sin(X)), heat()),
    (xarray.DataArray(np.sin(X[::-1]), coords={"position": X[::-1]}), heat())])
def test_the_forms_of_initial(initial, expected):
    assert close(phistep.solve(HEAT | {"diagnostics": None}, initial=initial)["u"][-1], expected)


def test_initial_values_of_a_system():
    r = phistep.solve(WAVE, initial={"u_t": np.cos(X)})
    assert list(r) == ["u", "u_t"]
    assert close(r["u"][-1], np.sin(X + 1)) and close(r["u_t"][-1], np.cos(X + 1))


def test_initial_drops_the_exact_solution():
    assert phistep.solve(POLE).stats["true_error"] < 1e-8
    assert phistep.solve(POLE, initial=0.25).stats["true_error"] is None


def test_arrays_in_two_dimensions():
    u = np.outer(np.sin(X), np.cos(2 * Y))
    labelled = xarray.DataArray(u, coords={"x": X, "y": Y})
    for initial in (u, np.asfortranarray(u), u.tolist(), labelled, labelled.T,
                    xarray.DataArray(u.T, dims=("y", "x"))):
        for r in phistep.solve(PLANE | {"initial": initial}), phistep.solve(PLANE, initial=initial):
            assert close(r["u"][-1], np.exp(-0.5) * u) and close(r.y, Y)


def test_a_result_is_the_start_of_another_run():
    first = phistep.solve(HEAT)
    for initial in (first["u"][-1], first.to_xarray()["u"][-1]):
        assert close(phistep.solve(HEAT, initial=initial)["u"][-1], heat(t=2))


def test_an_array_on_another_grid_is_interpolated():
    with pytest.warns(phistep.AccuracyWarning):
        r = phistep.solve(HEAT, initial=np.sin(Y))
    assert close(r["u"][-1], heat())


# solve: the options

@pytest.mark.parametrize("value", [
    {"nu": 0.25}, {"nu": "1/4"}, {"nu": np.float32(0.25)}, {"nu": Fraction(1, 4)}, "nu=0.25",
    "nu=1/4", MappingProxyType({"nu": 0.25})], ids=repr)
def test_set(value):
    r = phistep.solve(HEAT, set=value)
    assert close(r["u"][-1], heat(0.25)) and r.stats["parameters"] == {"nu": 0.25}


def test_set_takes_several_parameters_and_the_seed():
    two = HEAT | {"initial": "a*sin(x)", "parameters": {"nu": 0.5, "a": 1}}
    assert close(phistep.solve(two, set={"nu": 1, "a": 3})["u"][-1], 3 * heat(1))
    noisy = HEAT | {"initial": "noise(2)"}
    members = phistep.solve(noisy, sweep={"seed": range(2)})["u"]
    assert close(phistep.solve(noisy, set={"seed": 1})["u"], members[1])
    assert np.abs(members[0] - members[1]).max() > 0.1


@pytest.mark.parametrize("value", [
    {"nu": [0, 1, 2]}, {"nu": (0.0, 1.0, 2.0)}, {"nu": range(3)}, {"nu": np.linspace(0, 2, 3)},
    {"nu": np.arange(3)}, {"nu": "0:2:3"}, {"nu": "0,1,2"}, {"nu": [0, "2/2", 2.0]}, "nu=0:2:3",
    "nu=0,1,2"], ids=repr)
def test_sweep(value):
    r = phistep.solve(HEAT, sweep=value, jobs=2)
    assert list(r.axes) == ["nu", "t", "x"] and list(r.axes["nu"]) == [0, 1, 2]
    assert close(r["u"][:, -1], [heat(nu) for nu in range(3)])
    assert r.series["t"].shape == r.series["peak"].shape == (3, 11)
    assert [member["parameters"]["nu"] for member in r.stats] == [0, 1, 2]
    assert r.error_estimate.shape == (3,) and (r.error_estimate < 1e-10).all()


def test_a_sweep_of_one_value():
    assert phistep.solve(HEAT, sweep={"nu": 1})["u"].shape == (1, 2, 16)


@pytest.mark.parametrize("value, shape", [
    (16, (16, 16)), ("16", (16, 16)), (16.0, (16, 16)), (np.int32(16), (16, 16)), ([16], (16, 16)),
    ((16, 8), (16, 8)), ([16, 8], (16, 8)), (np.array([16, 8]), (16, 8)), ("16,8", (16, 8)),
    ("16x8", (16, 8))], ids=repr)
def test_points(value, shape):
    assert phistep.solve(PLANE, points=value)["u"].shape == (2, *shape)


@pytest.mark.parametrize("value, checked", [
    (True, True), ("on", True), (np.True_, True), (False, False), ("off", False),
    (np.False_, False)], ids=repr)
def test_check(value, checked):
    estimate = phistep.solve(POLE, check=value).error_estimate
    assert 0 < estimate < 1e-8 if checked else estimate is None


@pytest.mark.parametrize("options, steps, end", [
    ({"steps": 20}, 20, 1), ({"steps": 2e1}, 20, 1), ({"steps": "2e1"}, 20, 1),
    ({"steps": np.int64(20)}, 20, 1), ({"dt": 0.3}, 4, 1), ({"dt": "1/8"}, 8, 1),
    ({"end": 2}, 20, 2), ({"end": np.float64(0.5)}, 5, 0.5), ({"end": "pi", "steps": 3}, 3, np.pi)],
    ids=repr)
def test_the_steps_and_the_end(options, steps, end):
    r = phistep.solve(HEAT, **options)
    assert r.stats["steps"] == steps and list(r.t) == [0, end] and close(r["u"][-1], heat(t=end))


@pytest.mark.parametrize("options, recorded", [
    ({"tol": 1e-10}, {"tolerance": 1e-10}), ({"tol": "1e-10"}, {"tolerance": 1e-10}),
    ({"accuracy": 1e-8}, {"accuracy": 1e-8}), ({"accuracy": "1e-8"}, {"accuracy": 1e-8}),
    ({"method": "esdc6"}, {"method": "esdc6"}), ({"method": "epbm:5:0"}, {"method": "epbm:5:0"}),
    ({"jobs": 1, "progress": False}, {"steps": 100}),
    *(({"stabilize": name}, {"stabilize": name}) for name in
      ("none", "spectral:pi/128", "shift:0.001", "hyper4:1"))], ids=repr)
def test_methods_tolerances_and_stabilizers(options, recorded):
    r = phistep.solve(POLE, **options)
    assert close(r["u"][-1], 1, 1e-7)
    assert {key: r.stats[key] for key in recorded} == recorded


@pytest.mark.parametrize("form", [str, Path])
def test_the_files_that_solve_writes(form):
    r = phistep.solve(HEAT, snapshots=4, samples=2, output=form("u.npz"), stats=form("stats.json"),
                      series=form("series.csv"), plot=form("u.svg"), movie=form("u.gif"))
    assert list(r.t) == [0, 0.25, 0.5, 0.75, 1] and list(r.series["t"]) == [0, 0.5, 1]
    assert np.array_equal(np.load("u.npz")["u"], r["u"])
    assert json.loads(Path("stats.json").read_text()) == r.stats
    assert close(np.loadtxt("series.csv", delimiter=",", skiprows=1)[:, 1], r.series["peak"], 0)
    assert "<svg" in Path("u.svg").read_text() and Path("u.gif").read_bytes()[:3] == b"GIF"


@pytest.mark.parametrize("form", [str, Path])
def test_a_checkpoint_is_resumed(form):
    first, again = (
        phistep.solve(HEAT, initial=np.sin(X), checkpoint=form("run.ckpt"), checkpoint_every=10)
        for _ in range(2))
    assert close(again["u"], first["u"], 0)
    with pytest.raises(ValueError):
        phistep.solve(HEAT, initial=np.cos(X), checkpoint=form("run.ckpt"))


@pytest.mark.parametrize("name, problem, options", [
    ("dict", HEAT, {"set": {"nu": 0.25}}),
    ("array", HEAT | {"initial": "h", "coefficients": {"h": np.arange(16) % 4 - 1.5}}, {}),
    ("initial", WAVE, {"initial": {"u_t": np.ones(16)}})])
def test_checkpoints_that_the_package_wrote_are_resumed(name, problem, options):
    """The files are of finished runs, so the seconds are the stored ones."""
    stored = Path(__file__).parents[1] / "cli/samples/0.2/python" / name
    Path("run.ckpt").write_bytes(stored.with_suffix(".ckpt").read_bytes())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", phistep.AccuracyWarning)
        resumed = phistep.solve(problem, checkpoint="run.ckpt", **options)
        fresh = phistep.solve(problem, **options)
    assert close(resumed["u"], fresh["u"])
    seconds = json.loads(stored.with_suffix(".json").read_text())["stepping_seconds"]
    assert resumed.stats["stepping_seconds"] == pytest.approx(seconds, rel=1e-12)


# solve: the result

def test_a_solution():
    r = phistep.solve(HEAT | {"output": {"w": "i*u"}}, snapshots=2)
    assert isinstance(r, phistep.Solution) and isinstance(r, Mapping)
    assert list(r) == list(r.keys()) == ["u", "w"] and len(r) == 2
    assert "u" in r and "t" not in r and r.get("v") is None
    assert (r["u"].shape, r["u"].dtype, r["w"].dtype) == ((3, 16), float, complex)
    assert r["u"].flags.writeable and close(r["w"], 1j * r["u"])
    assert list(r.axes) == ["t", "x"] and list(r.t) == [0, 0.5, 1] and close(r.x, X)
    assert not hasattr(r, "y") and not hasattr(r, "z")
    assert list(r.series) == ["t", "peak"] and close(r.series["peak"], np.exp(-r.series["t"] / 2))
    assert r.warnings == r.notes == [] and r.error_estimate == r.stats["error_estimate"] < 1e-12
    assert "Solution" in repr(r)
    assert close(pickle.loads(pickle.dumps(r))["u"], r["u"], 0)
    with pytest.raises(KeyError):
        r["v"]
    assert set(r.stats) >= set("""
        problem points fields parameters method stabilize stabilize_reason outcome start end time
        tolerance step_size steps rejected_steps evaluations precomputations snapshots
        choice_seconds precompute_seconds stepping_seconds invariants error_estimate
        variation_error_estimate true_error error_cause spoiled_from check_evaluations
        check_seconds accuracy attempts ranks warnings""".split())
    assert (r.stats["points"], r.stats["outcome"], r.stats["time"]) == ([16], "completed", 1)
    assert isinstance(r.stats["steps"], int) and json.loads(json.dumps(r.stats)) == r.stats


def test_three_axes_and_notes():
    r = phistep.solve({"equation": ["u_t = p", "laplacian(p) = u"], "initial": "sin(z)",
                       "domain": [[0, "2*pi"]] * 3, "time": [0, 1]}, points=(4, 6, 8), steps=2)
    assert (len(r.x), len(r.y)) == (4, 6) and close(r.z, Y) and r.series == {}
    assert close(r["u"][-1, 1, 2], np.exp(-1) * np.sin(Y))
    assert r.notes and all(isinstance(line, str) for line in r.notes)


def test_a_solution_as_xarray():
    data = phistep.solve(HEAT | {"output": {"peak": "u"}}).to_xarray()
    assert data["u"].dims == ("t", "x") and close(data["u"].sel(t=1), heat())
    assert data["peak_series"].dims == data["sample_t"].dims == ("sample",)
    assert (data.attrs["method"], data.attrs["parameter_nu"]) == ("erk4", 0.5)
    swept = phistep.solve(HEAT, sweep={"nu": [1, 2]}).to_xarray()
    assert close(swept["u"].sel(nu=2, t=1), heat(2))
    assert (swept["peak"].dims, swept["error_estimate"].dims) == (("nu", "sample"), ("nu",))


def test_the_result_classes_can_be_constructed():
    t, u = np.array([0.0, 1]), np.ones((2, 16))
    solution = phistep.Solution({"t": t, "x": X}, {"u": u}, {"t": t, "m": t},
                                {"error_estimate": 0.5}, ["warning"], ["note"])
    assert solution["u"] is u and solution.t is t and solution.error_estimate == 0.5
    assert (solution.warnings, solution.notes) == (["warning"], ["note"])
    assert "note" in repr(solution) and set(solution.to_xarray()) == {"u", "m"}

    trajectory = phistep.Trajectory(t, u, {"error_estimate": 0.5}, ["warning"])
    assert trajectory.y is u and trajectory.error_estimate == 0.5
    assert dataclasses.replace(trajectory, warnings=[]).t is t
    with pytest.raises(dataclasses.FrozenInstanceError):
        trajectory.t = t

    table = phistep.Convergence({"h": t}, "summary", ["warning"])
    assert table["h"] is t and repr(table) == table.summary == "summary"
    assert table.warnings == ["warning"]

    assert phistep.BlowUpError("why").partial is None
    error = pickle.loads(pickle.dumps(phistep.BlowUpError("why", solution)))
    assert str(error) == "why" and error.partial.error_estimate == 0.5


# solve: errors

def test_doubts_are_warnings():
    assert issubclass(phistep.AccuracyWarning, UserWarning)
    with pytest.warns(phistep.AccuracyWarning) as caught:
        r = phistep.solve(POLE, method="erk2", steps=2)
    assert [str(one.message) for one in caught] == r.warnings and caught[0].filename == __file__


def test_a_blow_up_raises_and_a_member_warns():
    assert issubclass(phistep.BlowUpError, RuntimeError)
    with pytest.raises(phistep.BlowUpError) as caught, warnings.catch_warnings():
        warnings.simplefilter("ignore", phistep.AccuracyWarning)
        phistep.solve(POLE, end=3, snapshots=2)
    partial = caught.value.partial
    assert list(partial.t) == [0, 1.5] and close(partial["u"][-1], 2, 1e-6)
    with pytest.warns(phistep.AccuracyWarning):
        r = phistep.solve(POLE, sweep={"a": [2, 0.5]})
    assert close(r["u"][0, -1], 1, 1e-8) and np.isnan(r["u"][1, -1]).all()
    assert r.error_estimate[0] < 1e-8 and np.isnan(r.error_estimate[1])


@pytest.mark.parametrize("problem, options", [
    ("no-such-problem", {}), (HEAT | {"equation": None}, {}), (HEAT | {"no_such_key": 1}, {}),
    (HEAT | {"equation": "u_t = (u"}, {}), (HEAT | {"steps": object()}, {}),
    (HEAT, {"method": "unknown"}), (HEAT, {"steps": -1}), (HEAT, {"steps": 2.5}),
    (HEAT, {"steps": 5, "dt": 0.1}), (HEAT, {"end": 1j}), (HEAT, {"check": "perhaps"}),
    (HEAT, {"set": {"unknown": 1}}), (HEAT, {"sweep": {"nu": [1, 1]}}),
    (HEAT, {"output": "u.vtk"}), (HEAT, {"initial": np.full(16, np.nan)}),
    (HEAT, {"initial": np.array(["a"] * 16)}), (HEAT, {"initial": np.ma.array(X, mask=X > 1)}),
    (PLANE, {"initial": X}), (PLANE, {"initial": xarray.DataArray(np.ones((8, 8)))})])
def test_bad_input_raises_value_error(problem, options):
    with pytest.raises(ValueError):
        phistep.solve(problem, **options)


def test_other_exceptions():
    with pytest.raises(TypeError):
        phistep.solve(3)
    with pytest.raises(OSError):
        phistep.solve(HEAT, output="/dev/full")


# converge

@pytest.mark.parametrize("method, stabilize, steps", [
    (["erk2", "erk4"], ["none"], [20, 40]), (("erk2", "erk4"), ("none",), (20, 40)),
    ("erk2,erk4", "none", "20,40"), (np.array(["erk2", "erk4"]), "none", np.array([20, 40])),
    ("erk2,erk4", "none", range(20, 41, 20)), ("erk2,erk4", "none", np.array([20.0, 40.0]))])
def test_the_lists_of_converge(method, stabilize, steps):
    table = phistep.converge(POLE, method=method, stabilize=stabilize, steps=steps)
    assert list(table["method"]) == ["erk2", "erk2", "erk4", "erk4"]
    assert list(table["stabilize"]) == ["none"] * 4 and list(table["steps"]) == [20, 40] * 2
    assert close(table["order"][1::2], [2, 4], 0.1) and np.isnan(table["order"][::2]).all()


def test_a_convergence_table():
    table = phistep.converge(POLE, steps=[20, 40], stabilize=["none", "shift:0.1"], target=1e-6)
    assert isinstance(table, phistep.Convergence) and isinstance(table, Mapping)
    assert {name: column.dtype.kind for name, column in table.items()} == {
        "method": "U", "stabilize": "U", "steps": "i", "h": "f", "error": "f", "order": "f",
        "evaluations": "i", "seconds": "f"}
    assert list(table["h"]) == [0.05, 0.025] * 2 and list(table["evaluations"]) == [80, 160] * 2
    assert "erk4" in table.summary and repr(table) == table.summary and table.warnings == []
    assert table.to_xarray()["error"].dims == ("run",)


@pytest.mark.parametrize("options", [
    {"set": {"a": 4}}, {"set": "a=4"}, {"initial": 0.25}, {"initial": np.full(8, 0.25)},
    {"sweep": {"a": [4]}}, {"sweep": "a=4"}], ids=repr)
def test_converge_changes_the_problem(options):
    table = phistep.converge(POLE, method="erk1", steps=1, end=2, points=8, jobs=1, progress=False,
                             **options)
    # From 1/4, Euler's step gives 3/8 in place of 1/2.
    assert close(table["error"], [0.25], 1e-6)
    assert list(table.get("a", [])) == ([4] if "sweep" in options else [])


@pytest.mark.parametrize("form", [str, Path])
def test_the_files_that_converge_writes(form):
    table = phistep.converge(POLE, steps=[20, 40], output=form("table.csv"), plot=form("table.svg"),
                             checkpoint=form("table.runs"))
    assert close(np.genfromtxt("table.csv", delimiter=",", names=True)["error"], table["error"], 0)
    assert "<svg" in Path("table.svg").read_text()
    again = phistep.converge(POLE, steps=[20, 40], checkpoint=form("table.runs"))
    assert close(again["seconds"], table["seconds"], 0)
    with pytest.raises(ValueError):
        phistep.converge(POLE, method=["unknown"])


# integrate

ROTATION = np.array([[0, 1], [-1, 0]])
ROTATED = np.array([np.cos(1), -np.sin(1)])


@pytest.mark.parametrize("L, y0, expected", [
    (-1, 2, np.float64(2 / np.e)), (-1, [1, 2, 3], np.array([1, 2, 3]) / np.e),
    ([-1, -2], (1, 1), np.exp([-1, -2])), (1j, np.ones((2, 3)), np.full((2, 3), np.exp(1j))),
    (-1, [1j], np.array([1j / np.e])), (np.float32(0), np.ones(2, np.float32), np.ones(2)),
    (-np.arange(6).reshape(2, 3), np.ones((3, 2)).T, np.exp(-np.arange(6).reshape(2, 3))),
    (ROTATION, [1, 0], ROTATED), (ROTATION.tolist(), [True, False], ROTATED),
    (scipy.sparse.csr_matrix(ROTATION), [1, 0], ROTATED),
    (xarray.DataArray(ROTATION), xarray.DataArray([1, 0]), ROTATED),
    ([ROTATION, 0 * ROTATION, -ROTATION], [[1, 1, 1], [0, 0, 0]],
     np.transpose([ROTATED, [1, 0], ROTATED * [1, -1]]))])
def test_the_shapes_of_l_and_y0(L, y0, expected):
    r = phistep.integrate(L, zero, y0, (0, 1), steps=2, stabilize="none")
    assert (r.y.shape, r.y.dtype) == ((2, *expected.shape), expected.dtype)
    assert close(r.y[-1], expected)


def test_n_gets_a_copy_of_every_entry():
    def decay(t, y):
        assert isinstance(t, float) and (y.shape, y.dtype) == ((3,), float)
        slope = list(-y)
        y[:] = np.nan
        return slope

    r = phistep.integrate(L=0, N=decay, y0=[1, 2, 3], t_span=[0, 1], steps=50)
    assert close(r.y[-1], np.array([1, 2, 3]) / np.e, 1e-8)
    forced = phistep.integrate(0, lambda t, y: 2j * t, [0], np.array([1, 2]), steps=1)
    assert close(forced.y[-1], 3j)


@pytest.mark.parametrize("options, recorded", [
    ({"steps": 100}, {"steps": 100, "method": "erk4", "evaluations": 400}),
    ({"steps": 1e2}, {"steps": 100}), ({"steps": np.int64(100)}, {"steps": 100}),
    ({"dt": 0.01}, {"step_size": 0.01}), ({"tol": 1e-11}, {"time": 1}),
    ({"steps": 100, "method": "epbm:5:0"}, {"method": "epbm:5:0"}),
    ({"steps": 100, "stabilize": "spectral:pi/128"}, {"stabilize": "spectral:pi/128"}),
    ({"steps": 100, "check": False}, {"error_estimate": None}),
    ({"steps": 100, "check": "off"}, {"error_estimate": None}),
    ({"steps": 100, "jobs": 2, "progress": False}, {"outcome": "completed"})], ids=repr)
def test_the_options_of_integrate(options, recorded):
    r = phistep.integrate(0, square, [0.5], (0, 1), **options)
    assert close(r.y[-1], 1, 1e-8)
    assert {key: r.stats[key] for key in recorded} == recorded


def test_a_trajectory():
    r = phistep.integrate(0, square, [0.5], (0, 1), steps=100, snapshots=2, check="on")
    assert isinstance(r, phistep.Trajectory) and r.warnings == []
    assert list(r.t) == [0, 0.5, 1] and close(r.y[:, 0], 1 / (2 - r.t), 1e-8)
    assert 0 < r.error_estimate == r.stats["error_estimate"] < 1e-8
    assert set(r.stats) >= set("""method stabilize stabilize_reason outcome time step_size steps
        rejected_steps evaluations stepping_seconds error_estimate""".split())
    data = r.to_xarray()
    assert data["y"].dims == ("t", "axis_0") and data.attrs["steps"] == 100
    assert close(pickle.loads(pickle.dumps(r)).y, r.y, 0)


def test_integrate_warns_and_raises():
    with pytest.warns(phistep.AccuracyWarning) as caught:
        r = phistep.integrate(0, square, [0.5], (0, 1), steps=2, method="erk2")
    assert [str(one.message) for one in caught] == r.warnings and caught[0].filename == __file__
    with pytest.raises(phistep.BlowUpError) as blow_up, np.errstate(all="ignore"):
        phistep.integrate(0, square, [0.5], (0, 3), steps=300, snapshots=2)
    partial = blow_up.value.partial
    assert list(partial.t) == [0, 1.5] and partial.stats["outcome"] == "overflowed"


@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_in_n_arrives(kind):
    def failing(t, y):
        if t > 0.5:
            raise kind("mine")
        return y

    with pytest.raises(kind, match="mine"):
        phistep.integrate(0, failing, [1], (0, 1), steps=4)


@pytest.mark.parametrize("changes", [
    {"steps": None}, {"dt": 0.1}, {"steps": 0}, {"steps": 1.5}, {"steps": None, "tol": -1},
    {"L": [1, 2, 3]}, {"L": "text"}, {"y0": ["a", "b"]}, {"t_span": (0, 1, 2)},
    {"N": lambda t, y: [1, 2, 3]}, {"N": lambda t, y: None},
    {"N": lambda t, y: 1j * y if t else y}, {"method": "unknown"}, {"stabilize": "unknown"},
    {"snapshots": 0}, {"jobs": 0}])
def test_bad_input_to_integrate(changes):
    sound = {"L": 0, "N": zero, "y0": [1, 2], "t_span": (0, 1), "steps": 4}
    with pytest.raises(ValueError):
        phistep.integrate(**sound | changes)


# phi and amplification

def test_phi():
    assert isinstance(phistep.phi(1, 1), float) and close(phistep.phi(order=1, z=1), np.e - 1)
    assert isinstance(phistep.phi(0, 1j), complex) and close(phistep.phi(0, 1j), np.exp(1j))
    z = np.arange(1, 7).reshape(2, 3).T
    assert phistep.phi(2, z).dtype == float
    assert close(phistep.phi(np.int64(2), z), (np.exp(z) - 1 - z) / z**2)
    assert close(phistep.phi(8, [0, 0]), [1 / 40320] * 2) and phistep.phi(1, []).shape == (0,)
    assert close(phistep.phi(1, [[0, 1], [0, 0]], matrix=True), [[1, 0.5], [0, 1]])
    assert close(phistep.phi(0, 1j * np.eye(2), matrix=True), np.exp(1j) * np.eye(2))
    for order, z, matrix in (-1, 1, False), (1, "text", False), (1, [[1, 2]], True):
        with pytest.raises(ValueError):
            phistep.phi(order, z, matrix=matrix)


def test_amplification():
    # Exponential Euler multiplies by exp(z) + φ_1(z) (i k2 + d), where z = i k1 - d.
    k1, k2 = np.array([[1], [2]]), [0, 0.5, 1]
    for rho in 0, 0.1:
        d = np.tan(rho) * k1
        z = 1j * k1 - d
        assert close(phistep.amplification("erk1", k1, k2, rho),
                     abs(np.exp(z) + np.expm1(z) / z * (1j * np.array(k2) + d)))
    growth = phistep.amplification(method="erk1", k1=0, k2=1)
    assert isinstance(growth, float) and close(growth, np.sqrt(2))
    for method, k1 in ("unknown", 1), ("erk4", 1j), ("erk4", np.inf):
        with pytest.raises(ValueError):
            phistep.amplification(method, k1, 0)
