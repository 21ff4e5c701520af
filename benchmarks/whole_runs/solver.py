"""What phistep and XMDS2 have in common: a method, whose accuracy one number sets."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Field = NDArray[np.complex128]

EFFORT_SCALE = 100  # so that whole efforts tell loose tolerances apart


@dataclass(frozen=True)
class Solution:
    setting: str
    field: Field | None  # at the end time; None if the run blew up
    seconds: float  # of the whole process
    integration_seconds: float  # by its own clock: the steps, and preparing their weights

    def error(self, reference: Field) -> float:
        if self.field is None or not np.isfinite(self.field).all():
            return math.inf
        return float(np.abs(self.field - reference).max() / np.abs(reference).max())


@dataclass(frozen=True)
class Solver:
    """`solve` takes an effort: the number of equal steps, or what `tolerance` turns into one."""

    order: int
    first_effort: int
    solve: Callable[[int], Solution]


def tolerance(effort: int, order: int) -> float:
    """The tolerance under which adaptive steps grow in number about as the effort does."""
    return float(f"{(effort / EFFORT_SCALE) ** -order:.2e}")


def effort_for(wanted_tolerance: float, order: int) -> int:
    return round(EFFORT_SCALE * math.pow(wanted_tolerance, -1 / order))
