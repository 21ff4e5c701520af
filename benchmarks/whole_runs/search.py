"""Finds the least effort with which a solver reaches an error."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from process import progress
from solver import Field, Solver

RESOLUTION = 1.05
# A solver stays in the race until it has taken this many times as long as the best: single
# timings are noisy.
MARGIN = 1.3
# Runs this short can be repeated freely.
SHORT_SECONDS = 0.05
MOST_TRIALS = 16


@dataclass(frozen=True)
class Goal:
    error: float
    reference: Field


@dataclass(frozen=True)
class Trial:
    solver: Solver
    effort: int
    setting: str
    error: float
    reached: bool
    integration_seconds: float


def race(solvers: Iterable[Solver], goal: Goal) -> list[Trial]:
    """Each solver's least effort, or its last miss if it cannot win. The fastest come first."""
    trials = []
    best = math.inf
    for solver in solvers:
        trial = least_effort(solver, goal, MARGIN * best)
        progress(f"  {trial.setting}: {trial.error:.1e} in {trial.integration_seconds:.3g} s")
        if trial.reached:
            best = min(best, trial.integration_seconds)
        trials.append(trial)
    return sorted(trials, key=lambda trial: (not trial.reached, trial.integration_seconds))


def least_effort(solver: Solver, goal: Goal, seconds_allowed: float) -> Trial:
    """Narrows the efforts between a miss and a hit, unless a miss is already too slow."""
    hit: Trial | None = None
    miss: Trial | None = None
    effort = solver.first_effort
    for _ in range(MOST_TRIALS):
        trial = _try(solver, effort, goal)
        if hit and not miss and trial.reached and abs(trial.error - hit.error) < 0.05 * hit.error:
            # A limit on the step size may have taken over from the tolerance: one leap tells.
            if 2 * effort < hit.effort or effort < 3:
                return trial
            hit, effort = trial, effort // 3
            continue
        if trial.reached:
            hit = trial
        else:
            miss = trial
            if miss.integration_seconds > seconds_allowed:
                return hit or miss
        if hit and _above(miss.effort if miss else 0) >= hit.effort:
            return _look_below(hit, goal)
        effort = _predict(trial, goal)
        if miss and hit:
            if not miss.effort < effort < hit.effort * RESOLUTION:
                effort = round(math.sqrt(miss.effort * hit.effort))  # the order does not hold
        elif miss and math.isfinite(miss.error):
            # A loser need only run long enough to show that it loses.
            affordable = 1.1 * miss.effort * seconds_allowed / miss.integration_seconds
            effort = math.ceil(min(effort, affordable))
        if miss:
            effort = max(effort, _above(miss.effort))
        if hit:
            effort = min(effort, _below(hit.effort))
    return hit or trial


def _try(solver: Solver, effort: int, goal: Goal) -> Trial:
    solution = solver.solve(effort)
    seconds = solution.integration_seconds
    if solution.seconds < SHORT_SECONDS:
        seconds = min(seconds, solver.solve(effort).integration_seconds)
    error = solution.error(goal.reference)
    return Trial(solver, effort, solution.setting, error, error <= goal.error, seconds)


def _predict(trial: Trial, goal: Goal) -> int:
    """By the order of convergence, which says nothing of a run that was unstable."""
    if trial.error > 0.1:
        return 2 * trial.effort
    factor = math.pow(trial.error / goal.error, 1 / trial.solver.order)
    return math.ceil(trial.effort * min(max(factor, 0.25), 8))


def _look_below(hit: Trial, goal: Goal) -> Trial:
    """Step-size resonances make the error uneven, so an effort below a miss may yet be a hit."""
    if hit.integration_seconds > SHORT_SECONDS:
        return hit
    effort = _below(hit.effort)
    while (effort := _below(effort)) > 0.75 * hit.effort:
        trial = _try(hit.solver, effort, goal)
        if trial.reached:
            hit = trial
    return hit


def _above(effort: int) -> int:
    return max(effort + 1, math.floor(effort * RESOLUTION))


def _below(effort: int) -> int:
    return min(effort - 1, math.ceil(effort / RESOLUTION))
