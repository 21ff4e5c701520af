import numpy as np
import pytest
from scipy import linalg, sparse

import phistep

RANDOM = np.random.default_rng(1)


def test_a_diagonal_keeps_the_shape_of_y0():
    # Each entry keeps its modulus and turns at the rate L/i + |y|^2.
    rates = 1j * np.arange(6).reshape(2, 3)
    y0 = np.linspace(0.5, 1, 6).reshape(2, 3)
    r = phistep.integrate(rates, lambda t, y: 1j * abs(y)**2 * y, y0, (0, 1), steps=400,
                          stabilize="none", snapshots=2)
    assert list(r.t) == [0, 0.5, 1]
    assert np.allclose(r.y[1], y0 * np.exp((rates + 1j * y0**2) / 2), rtol=0, atol=1e-8)
    assert r.error_estimate < 1e-7
    assert r.to_xarray()["y"].shape == (3, 2, 3)


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix])
def test_a_real_dense_problem_stays_real(form):
    a, b, y0 = RANDOM.normal(size=(5, 5)), RANDOM.normal(size=(5, 5)), RANDOM.normal(size=5)

    def nonlinear(t, y):
        assert y.dtype == float
        return b @ y

    r = phistep.integrate(form(a), nonlinear, y0, (0, 1), tol=1e-10)
    assert r.y.dtype == float
    assert np.allclose(r.y[-1], linalg.expm(a + b) @ y0, rtol=1e-8)


def test_blocks_couple_the_fields_of_each_mode():
    blocks = RANDOM.normal(size=(3, 4, 2, 2)) + 1j * RANDOM.normal(size=(3, 4, 2, 2))
    y0 = RANDOM.normal(size=(2, 3, 4))
    r = phistep.integrate(blocks, lambda t, y: 0, y0, (0, 1), steps=2)
    assert np.allclose(r.y[-1], np.einsum("abij,jab->iab", linalg.expm(blocks), y0))


@pytest.mark.parametrize("error", [KeyError("mine"), ValueError("--steps"), KeyboardInterrupt()])
def test_an_exception_in_n_arrives_intact(error):
    def nonlinear(t, y):
        if t > 0.5:
            raise error
        return y

    with pytest.raises(type(error)) as caught:
        phistep.integrate([-1j], nonlinear, [1], (0, 1), steps=10)
    assert caught.value is error
    assert caught.traceback[-1].name == "nonlinear"


def test_n_may_change_and_keep_its_argument():
    def nonlinear(t, y):
        y *= -1
        return y

    r = phistep.integrate(0, nonlinear, 1 + 0j, (0, 1), steps=200)
    assert r.y[-1] == pytest.approx(1 / np.e)


@pytest.mark.parametrize("changes, message", [
    ({"L": np.ones(3)}, "L has the shape"),
    ({"L": [np.nan, 1]}, "L"),
    ({"N": lambda t, y: y[:1]}, "N returned the shape"),
    ({"N": lambda t, y: None}, "must hold numbers"),
    ({"N": lambda t, y: y * (1j if t > 0 else 1)}, "give a complex y0"),
    ({"t_span": (1, 1)}, "end"),
    ({"steps": None}, "exactly one"),
    ({"steps": -1}, "whole number"),
    ({"method": "erk9"}, "unknown method"),
    ({"snapshots": 10**9}, "use fewer snapshots"),
    ({"stabilize": "laplacian:0.1"}, '^stabilize="laplacian:0.1" needs wavenumbers'),
])
def test_bad_input_is_a_value_error(changes, message):
    given = {"L": [-1, -2], "N": lambda t, y: y, "y0": [1, 1], "t_span": (0, 1), "steps": 10}
    with pytest.raises(ValueError, match=message):
        phistep.integrate(**given | changes)


def test_long_steps_warn_and_overflow_raises():
    with pytest.warns(phistep.AccuracyWarning):
        phistep.integrate(0, lambda t, y: 1j * y, 1j, (0, 50), steps=50)
    with pytest.raises(phistep.BlowUpError), np.errstate(all="ignore"):
        phistep.integrate(0, lambda t, y: y**2, 1, (0, 2), steps=100)


def test_phi_of_numbers_and_matrices():
    assert phistep.phi(2, 0) == 0.5
    z = np.array([[1e-9, -3], [2, 40]])
    assert phistep.phi(1, z) == pytest.approx(np.expm1(z) / z, rel=1e-14)
    a = RANDOM.normal(size=(4, 4))
    assert np.allclose(a @ phistep.phi(1, a, matrix=True), linalg.expm(a) - np.eye(4))
    with pytest.raises(ValueError, match="order"):
        phistep.phi(9, 1)


def test_the_amplification_of_rk4_is_its_taylor_polynomial():
    k1, k2 = np.array([[0], [0.5]]), np.array([0.1, 1, 2])
    z = 1j * (k1 + k2)
    expected = abs(1 + z + z**2 / 2 + z**3 / 6 + z**4 / 24)
    assert phistep.amplification("rk4", k1, k2) == pytest.approx(expected)
    assert phistep.amplification("erk4", 3, 0) == pytest.approx(1)
    assert "rk4" in phistep.methods() and "zakharov" in phistep.problems()


def test_n_gets_every_entry_of_y():
    r = phistep.integrate(0, lambda t, y: -y, [1., 2., 3.], (0, 1), steps=50)
    assert r.y[-1] == pytest.approx(np.array([1, 2, 3]) / np.e, rel=1e-8)


def test_none_stands_for_the_default():
    r = phistep.integrate(-1, lambda t, y: 0, 1, (0, np.array(1.)), steps=np.array(2), method=None,
                          stabilize=None, snapshots=None, check=None, jobs=None)
    assert r.y[-1] == pytest.approx(1 / np.e)
    assert r.error_estimate < 1e-14


@pytest.mark.parametrize("rule", [{"steps": 100}, {"tol": 1e-8}])
@pytest.mark.parametrize("nonlinear, cause", [
    (lambda t, y: y * (np.nan if t > 0.5 else 1), "N is not finite, although y is"),
    (lambda t, y: np.sqrt(y - 2), "N is not finite, although y is"),
    (lambda t, y: y**2, "singular")])
def test_a_failure_is_given_its_cause(nonlinear, cause, rule):
    with pytest.raises(phistep.BlowUpError, match=cause) as caught, np.errstate(all="ignore"):
        phistep.integrate(0, nonlinear, 1.0, (0, 2), **rule)
    assert "shorter steps" not in str(caught.value)
