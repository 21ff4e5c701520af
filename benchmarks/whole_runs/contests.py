"""The problems on which phistep meets XMDS2, and the settings that each side may choose from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from phistep import Phistep
from problems import NLS_2D, NLS_3D, ZDS, Problem
from solver import Solver, effort_for
from xmds import Simulation

# By their orders. Without corrections an EPBM step costs half, and is less stable. The likely
# winners come first, so that the others are dropped early.
METHODS = {"epbm:5:0": 5, "epbm:7:0": 7, "epbm7": 7, "epbm:9:1": 9, "epbm6": 6, "esdc8": 8,
           "erk4": 4}
DEFAULT_METHOD_ORDER = 4


@dataclass(frozen=True)
class Contest:
    problem: Problem
    goal: float
    tight_steps: int  # with which ninth order is far below the goal
    first_steps: int  # where the search starts at ninth order; it affects only the search's time
    stabilizers: tuple[str, ...]
    accuracy_has_target: bool = False
    resolved: bool = True  # whether the grid's own error is below the goal

    def xmds_solver(self, simulation: Simulation) -> Solver:
        order = simulation.algorithm.order
        # Its tolerance is relative to each mode, so the error is far below it.
        first = (effort_for(1000 * self.goal, order) if simulation.algorithm.adaptive
                 else self._first_steps(order))
        return Solver(order, first, simulation.solve)

    def phistep_solvers(self, phistep: Phistep, file: Path) -> Iterator[Solver]:
        for stabilizer in self.stabilizers:
            for method, order in METHODS.items():
                yield Solver(order, self._first_steps(order),
                             partial(phistep.with_steps, file, method, stabilizer))

    def adaptive_solver(self, phistep: Phistep, file: Path) -> Solver:
        order = DEFAULT_METHOD_ORDER
        return Solver(order, effort_for(10 * self.goal, order),
                      partial(phistep.with_tolerance, file, order))

    def _first_steps(self, order: int) -> int:
        return round(self.first_steps * (9 / order) ** 2)


CONTESTS = (
    Contest(ZDS, goal=2e-8, tight_steps=2000, first_steps=300, accuracy_has_target=True,
            stabilizers=("spectral:pi/32", "spectral:pi/16", "spectral:pi/64", "auto")),
    # These runs are too short for the instability: `auto` takes time, and arrives at `none`.
    Contest(NLS_2D, goal=1e-9, tight_steps=60, first_steps=16, stabilizers=("none",)),
    Contest(NLS_3D, goal=1e-9, tight_steps=45, first_steps=14, stabilizers=("none",),
            resolved=False),
)
