import json
import os
import pickle
import runpy
import signal
import tempfile
import threading
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

import phistep

HEAT = {"equation": "u_t = nu*u_xx", "initial": "sin(x)", "domain": [0, 2 * np.pi], "points": 32,
        "time": [0, 1], "parameters": {"nu": 0.5}, "diagnostics": {"peak": "max(u)"}}
X = 2 * np.pi * np.arange(32) / 32


def test_a_soliton_reaches_its_accuracy():
    r = phistep.solve("kdv-soliton", accuracy=1e-8, snapshots=5)
    exact = 3 / np.cosh((r.x - r.t[:, None]) / 2)**2
    assert r["u"].shape == (6, len(r.x)) and r["u"].dtype == float
    assert np.abs(r["u"] - exact).max() < 3e-8
    assert r.error_estimate < 1e-8
    assert r.series["mass"] == pytest.approx(12)


def test_the_numbers_are_those_of_the_command(command):
    command("solve", "zakharov", "--end", "1", "--snapshots", "3", "--output", "u.npz",
            "--stats", "s.json")
    r = phistep.solve("zakharov", end=1, snapshots=3)
    written = np.load("u.npz")
    assert sorted(written) == sorted([*r, *r.axes])
    for name, values in {**r, **r.axes}.items():
        assert np.array_equal(written[name], values)
    assert r.error_estimate == json.loads(Path("s.json").read_text())["error_estimate"]


def test_a_dict_takes_arrays_and_finds_its_points():
    x, y = np.meshgrid(X, X[::2], indexing="ij")
    r = phistep.solve({"equation": "u_t = i*laplacian(u) + i*V*u", "time": (0, 1),
                       "domain": [(0, "2*pi")] * 2, "initial": np.exp(1j * (2 * x - y)),
                       "coefficients": {"V": np.full(x.shape, 2)},
                       "output": {"density": "|u|^2"}})
    assert np.allclose(r["u"][-1], np.exp(1j * (2 * x - y - 3)), rtol=0, atol=1e-10)
    assert np.allclose(r["density"], 1) and len(r.y) == 16


def test_an_array_is_read_with_a_note_or_refused_for_its_shape():
    x, y = np.meshgrid(X, X, indexing="ij")
    plane = {"equation": "u_t = u_xx", "time": (0, 1), "domain": [(0, "2*pi")] * 2}
    assert "(x, y)" in phistep.solve(plane | {"initial": np.sin(x) * np.cos(2 * y)}).notes[0]
    with pytest.raises(ValueError, match=r"shape \(32,\), but the domain has 2 axes"):
        phistep.solve(plane | {"initial": np.sin(X)})


def test_an_xarray_is_laid_on_the_grid_by_its_dimensions_and_coordinates():
    x, y = np.meshgrid(X[::-1], X)
    turned = xarray.DataArray(np.sin(x) * np.cos(2 * y), {"y": X, "x": X[::-1]}, ("y", "x"))
    plane = {"equation": "u_t = u_xx", "time": (0, 1), "domain": [(0, "2*pi")] * 2, "initial": 0}
    r = phistep.solve(plane, initial=turned)
    assert np.allclose(r["u"][0], np.outer(np.sin(X), np.cos(2 * X)), rtol=0, atol=1e-14)
    with pytest.raises(ValueError, match="name them x, y"):
        phistep.solve(plane, initial=turned.rename(x="lon"))


def test_the_initial_value_of_any_problem_can_be_replaced():
    r = phistep.solve(HEAT, initial=np.cos(2 * X), set={"nu": 0.25})
    assert np.allclose(r["u"][-1], np.cos(2 * X) / np.e, rtol=0, atol=1e-13)
    # The exact solution of the soliton no longer holds, and must not be compared with.
    r = phistep.solve("kdv-soliton", initial="0.5", end=1)
    assert r.stats["true_error"] is None and np.allclose(r["u"], 0.5)


def test_a_sweep_has_a_leading_axis_and_becomes_a_dataset():
    r = phistep.solve(HEAT, sweep={"nu": np.array([1, 0.5, 2])}, samples=4)
    data = r.to_xarray()
    assert data["u"].dims == ("nu", "t", "x")
    assert np.allclose(data["u"].sel(t=1), np.exp(-data["nu"]) * np.sin(data["x"]))
    assert np.allclose(data["peak"], np.exp(-data["nu"] * data["sample_t"]))
    assert r.error_estimate.shape == (3,)


def test_a_solution_survives_pickling_and_netcdf():
    r = pickle.loads(pickle.dumps(phistep.solve(HEAT)))
    r.to_xarray().to_netcdf("u.nc", engine="h5netcdf")
    assert r.to_xarray().attrs["parameter_nu"] == 0.5
    assert "u on (t: 2, x: 32)" in repr(r)


@pytest.mark.parametrize("problem, keywords, message", [
    ("kdw", {}, "did you mean 'kdv'"),
    ("kdv", {"steps": 0}, "^steps must"),
    ("kdv", {"steps": 10, "tol": 1e-3}, "^steps and tol both"),
    ("kdv", {"method": ""}, "method needs a value"),
    ("kdv", {"set": {"delta": None}}, "^set: expected"),
    ("kdv", {"initial": np.full(512, np.nan)}, "the initial array is not finite"),
    ("kdv", {"initial": {"v": "1"}}, "unknown field 'v'"),
    (HEAT, {"initial": "np.sin(x)"}, r"^initial: .*write sin\(x\)"),
    (HEAT, {"initial": lambda x: x}, "^initial: functions are not taken"),
    (HEAT | {"initial": "np.sin(x)"}, {}, "^initial: "),
    (HEAT | {"equation": "u_t = \nu*u_xx"}, {}, "^equation: formulas are not LaTeX"),
    ("kdv", {"sweep": {"delta": np.linspace(0.02, 0.03, 10**6)}, "points": 4096},
     "use fewer.* values"),
    ("kdv", {"snapshots": 10**7, "points": 2**14}, "use fewer snapshots"),
    ("kdv", {"snapshots": [1, 2]}, "not a list of times"),
    ("kdv", {"end": np.datetime64("2020-01-01")}, "^end: expected"),
    (HEAT | {"equation": "u_t = u_xx +"}, {}, "^equation: "),
    (HEAT | {"diagnostics": {"m": "u"}}, {}, r"^diagnostics\['m'\]: a diagnostic is one number"),
    (HEAT | {"initial": ["a"] * 32}, {}, "must hold numbers"),
    (HEAT | {"description": '"\n[x]\\', "pionts": 3}, {}, "did you mean 'points'"),
])
def test_bad_input_is_a_value_error_in_pythons_terms(problem, keywords, message):
    with pytest.raises(ValueError, match=message):
        phistep.solve(problem, **keywords)


def test_numbers_may_come_from_numpy_and_xarray():
    data = xarray.Dataset(coords={"t": [0, 2.], "nu": [0.25, 0.5]})
    r = phistep.solve(HEAT | {"time": data.t}, set={"nu": np.array(0.1)}, steps=np.int32(7))
    assert np.allclose(r["u"][-1], np.exp(-0.2) * np.sin(X))
    r = phistep.solve(HEAT, end=data.t[-1], sweep={"nu": data.nu})
    assert np.allclose(r["u"][:, -1], np.outer(np.exp([-0.5, -1]), np.sin(X)))


def test_a_list_of_one_time_is_taken_as_a_count_with_a_warning():
    with pytest.warns(phistep.AccuracyWarning, match="taken as 5 intervals"):
        assert len(phistep.solve(HEAT, snapshots=[5]).t) == 6


def test_arrays_need_no_temporary_folder(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "/missing")
    assert np.allclose(phistep.solve(HEAT, initial=np.cos(X))["u"][0], np.cos(X))


def test_the_output_of_a_dict_holds_a_problem_file_that_gives_the_same_numbers():
    r = phistep.solve(HEAT | {"description": 'a "b"\n\\'}, output="u.h5")
    with h5py.File("u.h5") as file:
        Path("p.toml").write_text(file.attrs["problem_file"])
    assert np.array_equal(phistep.solve("p.toml")["u"], r["u"])


def test_an_output_that_cannot_be_written_is_an_os_error():
    with pytest.raises(FileNotFoundError):
        phistep.solve(HEAT, output="missing/u.h5")


def test_a_spoiled_result_warns_at_the_callers_line():
    with pytest.warns(phistep.AccuracyWarning, match='stabilize="auto"') as caught:
        phistep.solve("zds", stabilize="none")
    assert caught[0].filename == __file__


def test_a_blow_up_raises_with_what_came_before():
    with pytest.raises(phistep.BlowUpError) as caught:
        phistep.solve(HEAT | {"equation": "u_t = u^2", "initial": 2}, steps=100, snapshots=4)
    assert caught.value.partial["u"][1] == pytest.approx(4, rel=1e-6)


@pytest.mark.parametrize("work", [
    lambda: phistep.solve("kdv", steps=10**10),
    lambda: phistep.solve("kdv", steps=10**10, sweep="delta=0.02,0.03,0.04"),
    lambda: phistep.converge("kdv", steps=[10**9])])
def test_ctrl_c_ends_the_work_while_other_threads_run(work):
    # The timer can fire only if the GIL is free.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        work()
    for thread in threading.enumerate():
        if thread is not threading.current_thread():
            thread.join(60)
            assert not thread.is_alive()


def test_an_interrupted_run_resumes_from_its_checkpoint():
    settings = dict(method="esdc6", end=40, steps=100_000, check=False)

    def interrupt_once_saved():
        while not Path("c").exists():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_once_saved).start()
    with pytest.raises(KeyboardInterrupt):
        phistep.solve("kdv", checkpoint="c", checkpoint_every=0.01, **settings)
    resumed = phistep.solve("kdv", checkpoint="c", **settings)
    whole = phistep.solve("kdv", **settings)
    assert np.array_equal(resumed["u"], whole["u"])
    assert np.array_equal(resumed.series["energy"], whole.series["energy"])


def test_a_long_run_shows_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(phistep._progress, "_FIRST_SECONDS", 0)
    phistep.solve("kdv", end=20, steps=200_000, check=False, progress=False)
    assert capsys.readouterr().err == ""
    phistep.solve("kdv", end=20, steps=200_000, check=False)
    assert "% after" in capsys.readouterr().err


def test_converge_finds_the_orders():
    table = phistep.converge("nls", method=["erk2", "erk4"], steps=[400, 800], target=1e-3)
    assert list(table["method"]) == ["erk2", "erk2", "erk4", "erk4"]
    assert table["order"][1::2] == pytest.approx([2, 4], abs=0.2)
    assert "cheapest" in table.summary


def test_the_example_has_the_errors_of_the_reference():
    root = Path(__file__).parents[2]
    table = runpy.run_path(str(root / "examples/figure8.py"))["table"]
    assert Path("figure8.png").stat().st_size > 10_000
    golden = np.genfromtxt(root / "reproduce/golden/zds_errors.csv", delimiter=",", names=True,
                           dtype=None, encoding=None)
    golden = golden[(golden["method"] == "erk4") & (golden["stabilize"] == "shift:8")]
    ours = table["error"][table["stabilize"] == "shift:8"]
    compared = (golden["error"] > 1e-8) & (golden["error"] < 1e-2)
    assert compared.sum() >= 2
    assert ours[compared] == pytest.approx(golden["error"][compared], rel=0.02)
