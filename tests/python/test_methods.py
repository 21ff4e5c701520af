import numpy as np
import pytest

import phistep

ETD2 = {"c": [1], "a": [["phi1(z)"]], "b": ["phi1(z) - phi2(z)", "phi2(z)"]}


def test_a_method_is_a_dict_or_a_file(tmp_path):
    path = tmp_path / "etd2.toml"
    path.write_text("".join(f"{key} = {value}\n" for key, value in ETD2.items()))
    expected = phistep.solve("burgers", method="erk2", steps=300)["u"]
    for method in (ETD2, path, str(path)):
        assert np.array_equal(phistep.solve("burgers", method=method, steps=300)["u"], expected)
        assert phistep.amplification(method, 3, 0.5) == phistep.amplification("erk2", 3, 0.5)
        r = phistep.integrate(-1, lambda t, y: t, [0.0], (0, 1), steps=3, method=method)
        assert r.y[-1, 0] == pytest.approx(np.exp(-1), abs=1e-14)
    table = phistep.converge("burgers", method=["erk2", ETD2], steps=[200])
    assert table["error"][0] == table["error"][1]


def test_a_mistake_in_a_dict_has_its_place():
    with pytest.raises(ValueError, match=r"method\['b'\]\[1\]: unknown name 'pih2'"):
        phistep.solve("burgers", method=ETD2 | {"b": [1, "pih2(z)"]})


def test_a_splitting_takes_a_flow():
    def run(strength):
        return phistep.integrate(
            3j, lambda t, y: 1j * abs(y)**2 * y, [2 + 0j], (0, 1), steps=5, method="strang",
            flow=lambda t, duration, y: y * np.exp(1j * strength * duration * abs(y)**2))

    r = run(1)
    assert r.y[-1, 0] == pytest.approx(2 * np.exp(7j), abs=1e-13)
    assert r.stats["evaluations"] == 5
    with pytest.raises(ValueError, match="the flow does not solve"):
        run(2)
