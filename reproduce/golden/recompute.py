"""Recomputes the golden values without phistep, and compares them with the stored ones.

usage: python3 recompute.py [FILE...]    by default every .csv in this folder
"""

import csv
import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from integrators import Array, Map, amplification, solutions

Row = dict[str, str]
# What is measured, its values, and the most that they may be.
Finding = tuple[str, Any, float]


@dataclass(frozen=True)
class Problem:
    """y' = i dispersion k³ y + nonlinear(y), on the modes m with 3|m| < points."""

    k: Array
    dispersion: float
    nonlinear: Map
    start: Array
    field: Map


def zds(dispersion: float = 1) -> Problem:
    """u_t = −dispersion u_xxx + 2i|u|²u on [−4π, 4π), from 1 + e^(3ix/4)/100, on 128 points."""
    m, x = np.arange(-42, 43), np.linspace(-4 * np.pi, 4 * np.pi, 128, endpoint=False)
    # Transforming the modes in this order multiplies u by a wave of modulus 1, and so |u|²u too.
    wave = np.exp(2j * np.pi * (42 * np.arange(128) % 128) / 128)

    def nonlinear(y: Array) -> Array:
        u = np.fft.ifft(y, 128)
        return 2j * np.fft.fft(u * u.conj() * u)[..., :len(m)]

    return Problem(m / 4, dispersion, nonlinear, np.fft.fft(1 + np.exp(0.75j * x) / 100)[m],
                   lambda y: np.fft.ifft(y, 128) / wave)


def kdv(points: int = 512) -> Problem:
    """u_t = −0.022² u_xxx − (u²/2)_x on [0, 2), from cos πx."""
    k = np.pi * np.arange((points + 2) // 3)
    factor = -0.5j * k
    return Problem(k, 0.022**2,
                   lambda y: factor * np.fft.rfft(np.fft.irfft(y, points)**2)[..., :len(k)],
                   np.fft.rfft(np.cos(2 * np.pi * np.arange(points) / points))[:len(k)],
                   lambda y: np.fft.irfft(y, points))


def number(text: str) -> float:
    return np.pi / float(text[3:]) if text.startswith("pi/") else float(text)


def fields(problem: Problem, method: str, stabilizers: Sequence[str], h: float,
           stride: int) -> Iterator[Array]:
    """u after every `stride` steps, with a row for each stabilizer.

    Repartitioning solves y' = (L − d) y + (N + d y), where d is tan ρ |L| for `spectral:ρ`,
    tan ρ |dispersion| k² for `laplacian:ρ`, and ε for `shift:ε`. `hyperP:γ` takes h⁵ γ k^P from L
    alone; it is used with a method of order 4.
    """
    k, linear = problem.k, 1j * problem.dispersion * problem.k**3
    moved, viscosity = np.zeros((2, len(stabilizers), len(k)), complex)
    for run, (kind, _, amount) in enumerate(name.partition(":") for name in stabilizers):
        if kind.startswith("hyper"):
            viscosity[run] = h**5 * number(amount) * k**int(kind[5:])
        elif kind != "none":
            moved[run] = {"spectral": np.tan(number(amount)) * abs(linear),
                          "laplacian": np.tan(number(amount)) * abs(problem.dispersion) * k**2,
                          "shift": number(amount)}[kind]
    return map(problem.field, solutions(
        method, h * (linear - moved - viscosity),
        lambda y: h * (problem.nonlinear(y) + moved * y), problem.start, stride))


def error(u: Array, reference: Array) -> Any:
    return abs(u - reference).max(axis=-1) / abs(reference).max(axis=-1)


def column(rows: list[Row], name: str) -> Array:
    return np.array([float(row[name]) for row in rows])


def stored_field(rows: list[Row]) -> Any:
    return column(rows, "u_re") + 1j * column(rows, "u_im")


def grouped(rows: list[Row], *names: str) -> dict[tuple[str, ...], list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[name] for name in names), []).append(row)
    return groups


@cache
def zds_reference() -> Any:
    return next(fields(zds(), "rk4", ["none"], 40 / 200_000, 200_000))[0]


def check_fields(rows: list[Row]) -> Iterator[Finding]:
    distances: list[float] = []
    for (name, method, stabilizer, steps), group in grouped(
            rows, "problem", "method", "stabilize", "steps").items():
        problem, end = (zds(-1), 40) if name == "zds" else (kdv(256), 6.4)
        u = next(fields(problem, method, [stabilizer], end / int(steps), int(steps)))[0]
        distances.extend(abs(u[column(group, "index").astype(int)] - stored_field(group)))
    yield "difference", distances, 1e-8


def check_stability(rows: list[Row]) -> Iterator[Finding]:
    """On h y' = i k1 y + i k2 y, with d = tan ρ |k1|."""
    k1, k2 = column(rows, "k1"), column(rows, "k2")
    d = np.tan([number(row["rho"]) for row in rows]) * abs(k1)
    found = list(map(amplification, (row["method"] for row in rows), 1j * k1 - d, 1j * k2 + d))
    yield "relative difference", abs(np.array(found) / column(rows, "amplification") - 1), 1e-9


def check_zds_t40(rows: list[Row]) -> Iterator[Finding]:
    yield "difference", abs(zds_reference() - stored_field(rows)), 1e-9


def check_zds_errors(rows: list[Row]) -> Iterator[Finding]:
    for (method, steps), group in grouped(rows, "method", "steps").items():
        stabilizers = [row["stabilize"] for row in group]
        u = next(fields(zds(), method, stabilizers, 40 / int(steps), int(steps)))
        for row, found in zip(group, error(u, zds_reference())):
            row["found"] = str(found)
    kinds = grouped(rows, "kind")
    pinned, seeded = (column(kinds[kind, ], "found") / column(kinds[kind, ], "error")
                      for kind in ("pinned", "seeded"))
    yield "pinned, relative difference", abs(pinned - 1), 0.05
    yield "seeded, factor", np.maximum(seeded, 1 / seeded), 30
    yield "floor, error", column(kinds["floor", ], "found"), 2e-8
    yield "lost, 0.02 / error", np.nan_to_num(0.02 / column(kinds["lost", ], "found")), 1


def check_kdv_errors(rows: list[Row]) -> Iterator[Finding]:
    """With 56,000 steps to t = 160, against ESDC6 with four times as many."""
    h = 160 / 56_000
    reference = np.array(list(islice(fields(kdv(), "esdc6", ["spectral:pi/64"], h / 4, 8960), 25)))
    for (method,), group in grouped(rows, "method").items():
        names = [name for name, in grouped(group, "stabilize")]
        errors = error(np.array(list(islice(fields(kdv(), method, names, h, 2240), 25))), reference)
        for row in group:
            at = round(float(row["t"]) / 6.4) - 1, names.index(row["stabilize"])
            row["found"] = str(errors[at])
    found, stored = column(rows, "found"), column(rows, "error")
    # 5 % + 1e-6 is 5 % of the error plus 2e-5.
    difference = abs(found - stored) / (stored + 2e-5)
    yield "below 0.5, relative difference", difference[stored < 0.5], 0.05
    yield "the others, 0.25 / error", 0.25 / found[stored >= 0.5], 1


def check_scalars(rows: list[Row]) -> Iterator[Finding]:
    """The KdV runs are those of Figure 10, continued to t = 1000 and sampled every 0.1."""
    found = {"zds_spectral_radius": 40 / 2000 * zds().k.max()**3, "kdv_max_abs": 0}
    for method in "erk4", "esdc6", "epbm5":
        runs = fields(kdv(), method, ["none", "spectral:pi/64", "laplacian:pi/3", "shift:16"],
                      160 / 56_000, 35)
        peaks = np.array([abs(u).max(axis=-1) for u in islice(runs, 10_000)])
        found["kdv_blow_up_time_" + method] = 0.1 * (1 + np.isfinite(peaks[:, 0]).sum())
        found["kdv_max_abs"] = np.maximum(found["kdv_max_abs"], peaks[:, 1:].max())
    for row in rows:
        value, least, most = found[row["quantity"]], float(row["least"]), float(row["most"])
        yield (f"{row['quantity']} = {value:.6g}, distance from the middle of its range",
               [abs(value - (least + most) / 2)], (most - least) / 2)


def main() -> int:
    checks = {"stability": check_stability, "fields": check_fields, "zds_t40": check_zds_t40,
              "zds_errors": check_zds_errors, "kdv_errors": check_kdv_errors,
              "scalars": check_scalars}
    names = [Path(name).stem for name in sys.argv[1:]] or list(checks)
    if not set(names) <= set(checks):
        sys.exit(__doc__)
    np.seterr(all="ignore")  # some runs are meant to overflow
    misses = 0
    for name in names:
        began = time.process_time()
        with open(Path(__file__).with_name(name + ".csv")) as file:
            findings = list(checks[name](list(csv.DictReader(file))))
        print(f"{name}.csv, in {time.process_time() - began:.0f} s")
        for what, values, most in findings:
            agreeing = int(np.sum(np.array(values) <= most))
            misses += len(values) - agreeing
            print(f"  {what}: {agreeing} of {len(values)} within {most:.3g}; "
                  f"the largest is {np.max(values):.3g}", flush=True)
    return int(misses > 0)


if __name__ == "__main__":
    sys.exit(main())
