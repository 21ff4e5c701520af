"""y' = Ly + N(t, y) with the user's own L and N."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._progress import ProgressBar
from ._results import AccuracyWarning, Array, BlowUpError, Trajectory
from ._values import Method, plain_options, warnings_on_counts


def integrate(L: ArrayLike, N: Callable[[float, Array], ArrayLike], y0: ArrayLike,
              t_span: tuple[float, float], *, steps: int | None = None, dt: float | None = None,
              tol: float | None = None, method: Method = "erk4", stabilize: str = "auto",
              snapshots: int = 1, check: bool = True, jobs: int = 1,
              progress: bool = True,
              flow: Callable[[float, float, Array], ArrayLike] | None = None) -> Trajectory:
    """Integrates y' = Ly + N(t, y) from y(t_span[0]) = y0 to t_span[1].

    >>> r = integrate([-1j, -100j], lambda t, y: 1j * abs(y)**2 * y, [1, 0.1], (0, 1), steps=400)
    >>> r.t, r.y[-1]

    Args:
        L: its shape says what it is. A number, or the shape of y0: a diagonal. (n, n) for y0 of
            shape (n,): a dense matrix. (*modes, m, m) for y0 of shape (m, *modes): a block for each
            mode, which couples m fields.
        N: gets a copy of y in the shape of y0, and returns that shape. It is called on this
            thread, also at states near the solution. An exception in it ends the run.
        y0: if it, L and N(t_span[0], y0) are all real, N gets real arrays and the result is real.
        steps, dt, tol: give one: so many equal steps, equal steps of at most dt, or adaptive
            steps.
        method, stabilize, snapshots, check, jobs, progress: as in `solve`.
        flow: for a splitting method, flow(t, duration, y) solves v' = N(t, v) from v(t) = y. It is
            compared with N once. Without it, Runge-Kutta substeps take its place.

    Raises:
        ValueError: for bad input.
        BlowUpError: if the run does not reach its end.
    """
    start = _numbers(y0, "y0")
    blocks = _blocks_of(_numbers(L.toarray() if hasattr(L, "toarray") else L, "L"), start.shape)
    if np.shape(t_span) != (2,):
        raise ValueError(f"t_span must be (start, end), not {t_span!r}")
    if sum(choice is not None for choice in (steps, dt, tol)) != 1:
        raise ValueError("give exactly one of steps, dt and tol")
    first, last = float(t_span[0]), float(t_span[1])
    doubts = warnings_on_counts(snapshots=snapshots)
    options = plain_options(dict(method=method, stabilize=stabilize, steps=steps, dt=dt, tol=tol,
                                 snapshots=snapshots, jobs=jobs, check=check not in (False, "off")))

    def result_of(name: str, values: ArrayLike) -> Array:
        result = _numbers(values, f"the result of {name}")
        if result.shape not in (start.shape, ()):
            raise ValueError(f"{name} returned the shape {result.shape}, but y0 has {start.shape}")
        return result if result.shape else np.full(start.shape, result)

    real = np.isrealobj(start) and np.isrealobj(blocks)
    real = real and np.isrealobj(result_of("N", N(first, start.astype(float))))
    bar = ProgressBar(progress)

    def on_flat_arrays(name: str, function: Callable[..., ArrayLike]) -> Callable[..., Array]:
        """`function` takes t, perhaps a duration, and y."""
        def call(t: float, *rest: Any) -> Array:
            bar.show((t - first) / (last - first))
            y = rest[-1].reshape(start.shape)
            result = result_of(name, function(t, *rest[:-1], y.real.copy() if real else y))
            if real and np.iscomplexobj(result) and result.imag.any():
                raise ValueError(f"{name} was real at the start but is complex at t = {t:g}; "
                                 "for a complex problem, give a complex y0")
            return result
        return call

    with bar:
        t, y, stats, lines = _core.integrate(
            blocks, on_flat_arrays("N", N), None if flow is None else on_flat_arrays("flow", flow),
            start, first, last, options)
    y = y.reshape((-1,) + start.shape)
    result = Trajectory(t, y.real.copy() if real else y, stats, doubts + lines)
    if stats["outcome"] != "completed":
        cause = "; ".join(lines) or "check=True would find the cause"
        raise BlowUpError(f"the run failed at t = {stats['time']:g}: {cause}", result)
    for line in result.warnings:
        warnings.warn(line, AccuracyWarning, stacklevel=2)
    return result


def _numbers(values: Any, what: str) -> Array:
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{what} must hold numbers, not {type(values).__name__}")
    return array


def _blocks_of(linear: Array, shape: tuple[int, ...]) -> Array:
    """In the library's shape (column, row, block). A dense matrix is one block."""
    if linear.shape in ((), shape):
        return np.broadcast_to(linear, shape).reshape(1, 1, -1)
    if shape and linear.shape == shape[1:] + 2 * shape[:1]:
        return linear.reshape((-1,) + 2 * shape[:1]).transpose()
    raise ValueError(f"L has the shape {linear.shape}; for y0 of the shape {shape} it must have "
                     f"that (a diagonal) or {shape[1:] + 2 * shape[:1]} (a matrix for each mode)")
