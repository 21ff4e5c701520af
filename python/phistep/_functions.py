"""The φ functions, stability functions, and the names of what is built in."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._values import Method, plain_options


def phi(order: int, z: ArrayLike, *, matrix: bool = False) -> Any:
    """φ_order(z), where φ_0(z) = exp(z) and φ_{k+1}(z) = (φ_k(z) - 1/k!) / z, up to order 8.

    It is taken of each entry, or with `matrix` of z as a square matrix. It is real if z is.
    """
    given = np.asarray(z)
    if given.dtype.kind not in "biufc":
        raise ValueError(f"z must hold numbers, not {given.dtype}")
    if np.ndim(order) or order not in range(9):
        raise ValueError(f"the order must be a whole number from 0 to 8, not {order!r}")
    values = _core.phi(int(order), given.T, bool(matrix)).T
    return (values if np.iscomplexobj(given) else values.real.copy())[()]


def amplification(method: Method, k1: ArrayLike, k2: ArrayLike, rho: float = 0) -> Any:
    """The growth in one step of `method` on h y' = i k1 y + i k2 y, the first term being L.

    `rho` is the angle of spectral repartitioning. `k1` and `k2` are broadcast against each other.
    """
    if not isinstance(method, (str, os.PathLike, Mapping)):
        raise ValueError(f"method must be one of methods(), a file or a dict, not {method!r}")
    if np.iscomplexobj(k1) or np.iscomplexobj(k2):
        raise ValueError("k1 and k2 must be real")
    linear, explicit = np.broadcast_arrays(np.asarray(k1, float), np.asarray(k2, float))
    if not np.isfinite(linear).all():
        raise ValueError("k1 must be finite")
    growth = np.empty(linear.shape)
    # The weights depend on k1 alone.
    values = np.unique(linear).tolist()
    found = _core.amplifications(plain_options(dict(method=method)), values,
                                 [explicit[linear == value].tolist() for value in values],
                                 float(rho))
    for value, column in zip(values, found):
        growth[linear == value] = column
    return growth[()]


def methods() -> list[str]:
    """The names that `method` takes, beside `esdc:NODES:SWEEPS` and `epbm:NODES:CORRECTIONS`.

    It also takes the path of a method file, or a dict with the keys of one.
    """
    return _core.methods()


def problems() -> list[str]:
    """The names of the built-in problems."""
    return _core.problems()
