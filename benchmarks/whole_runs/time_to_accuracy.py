"""The part `xmds`: how long phistep and XMDS2 take to reach an error, each at its best."""

import math
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from statistics import median

from contests import CONTESTS, Contest
from phistep import Phistep
from process import BenchmarkError, interleave, progress
from report import Cell, Figure, Table, at_least
from search import MARGIN, SHORT_SECONDS, Goal, Trial, race
from solver import Solution
from xmds import ALGORITHMS, RK9, Compiler, Simulation

TITLE = "Time to accuracy against XMDS2"
TARGET_RATIO = 3
MOST_DISAGREEMENT = 0.02  # between the tight runs, as a fraction of the goal


@dataclass(frozen=True)
class Timing:
    setting: str
    error: float
    seconds: float
    integration_seconds: float


@dataclass(frozen=True)
class Result:
    contest: Contest
    disagreement: float
    xmds_trials: list[Trial]
    phistep_trials: list[Trial]
    xmds: Timing
    phistep: Timing
    adaptive: Timing
    accuracy: Timing | None = None


def measure(phistep: Phistep) -> list[Table]:
    if shutil.which("xmds2") is None:
        return [Table(TITLE, "Left out: xmds2 is not installed.")]
    compiler = Compiler(phistep.directory)
    results = [_compete(contest, phistep, compiler) for contest in CONTESTS]
    return [_best_table(results, compiler), _automatic_table(results), _search_table(results)]


def _compete(contest: Contest, phistep: Phistep, compiler: Compiler) -> Result:
    progress(f"{contest.problem.title}: compiling and searching")
    file = contest.problem.write(phistep.directory)
    simulations = {each: Simulation(compiler, contest.problem, each) for each in ALGORITHMS}

    # This run also leaves FFTW's wisdom for all that follow.
    reference = simulations[RK9].solve(contest.tight_steps).field
    assert reference is not None
    goal = Goal(contest.goal, reference)
    disagreement = phistep.with_steps(file, "epbm:9:1", "auto",
                                      contest.tight_steps).error(reference)
    if not disagreement <= MOST_DISAGREEMENT * contest.goal:
        raise BenchmarkError(f"on {contest.problem.title}, the tight runs of XMDS2 and phistep "
                             f"differ by {disagreement:.1e}, too much for a goal of {goal.error:g}")

    xmds_trials = race(map(contest.xmds_solver, simulations.values()), goal)
    phistep_trials = race(contest.phistep_solvers(phistep, file), goal)
    adaptive_trials = race([contest.adaptive_solver(phistep, file)], goal)

    progress(f"{contest.problem.title}: timing")
    groups = [_finalists(xmds_trials), _finalists(phistep_trials)]
    automatic = [_finalists(adaptive_trials)]
    if contest.resolved:
        automatic.append([partial(phistep.with_accuracy, file, contest.goal)])
    if xmds_trials[0].integration_seconds < SHORT_SECONDS:
        timings = _fastest_of_each(groups + automatic, goal, repetitions=41)
    else:
        # The automatic runs are several times as long, and have no target here.
        timings = (_fastest_of_each(groups, goal, repetitions=5)
                   + _fastest_of_each(automatic, goal, repetitions=1))
    return Result(contest, disagreement, xmds_trials, phistep_trials, *timings)


def _finalists(trials: Sequence[Trial]) -> list[Callable[[], Solution]]:
    best = trials[0]
    if not best.reached:
        raise BenchmarkError(f"no setting reached the goal: {best.setting} left {best.error:.1e}")
    return [partial(trial.solver.solve, trial.effort) for trial in trials[:3]
            if trial.reached and trial.integration_seconds <= MARGIN * best.integration_seconds]


def _fastest_of_each(groups: Sequence[Sequence[Callable[[], Solution]]], goal: Goal,
                     repetitions: int) -> list[Timing]:
    results = interleave([run for group in groups for run in group], repetitions)
    timings = (Timing(solutions[0].setting, solutions[0].error(goal.reference),
                      median(each.seconds for each in solutions),
                      median(each.integration_seconds for each in solutions))
               for solutions in results)
    return [min([next(timings) for _ in group], key=lambda timing: timing.seconds)
            for group in groups]


def _cells(timing: Timing, goal: float) -> tuple[Cell, Cell, Cell]:
    return (timing.setting, Figure(timing.error, ".1e", missed=timing.error > goal),
            Figure(timing.seconds))


def _best_table(results: Sequence[Result], compiler: Compiler) -> Table:
    table = Table(
        TITLE,
        "One thread, the same grid, no dealiasing, and `--check off`. The error is "
        "max|u − u\\*| / max|u\\*| at the end, against a tight run of XMDS2. Seconds are medians "
        "of whole processes, which write the final field. \"Integrating\" is by each program's own "
        "clock: the steps, their weights and the choice of a stabilizer. "
        f"XMDS2 {compiler.version} has patient plans from its wisdom, and its compiling is not "
        f"counted: `{' '.join(f for f in compiler.flags[1:] if not f.startswith('-I'))}`.",
        ["problem", "goal", "XMDS2's best", "XMDS2's error", "XMDS2, s", "phistep's best",
         "phistep's error", "phistep, s", "XMDS2 / phistep", "target", "XMDS2 integrating, s",
         "phistep integrating, s", "tight runs differ by"])
    for result in results:
        goal = result.contest.goal
        table.rows.append([
            result.contest.problem.title, Figure(goal), *_cells(result.xmds, goal),
            *_cells(result.phistep, goal),
            *at_least(result.xmds.seconds / result.phistep.seconds, TARGET_RATIO),
            Figure(result.xmds.integration_seconds), Figure(result.phistep.integration_seconds),
            Figure(result.disagreement, ".0e")])
    return table


def _automatic_table(results: Sequence[Result]) -> Table:
    table = Table(
        "When phistep chooses the steps",
        "`--tol` has the default method and stabilizer, the loosest tolerance that reaches the "
        "goal, and no check. `--accuracy` is given the goal, and its time includes all attempts "
        "and their checks. It also counts the grid's error, which the errors here leave out, so it "
        "is run only where the grid allows the goal. Runs on the large grids are timed once.",
        ["problem", "option", "what it did", "error", "seconds", "XMDS2's best / this", "target"])
    for result in results:
        contest = result.contest
        for option, timing, has_target in (
                ("`--tol`", result.adaptive, False),
                ("`--accuracy`", result.accuracy, contest.accuracy_has_target)):
            if timing is None:
                table.rows.append([contest.problem.title, option,
                                   "left out: the grid's own error is above the goal", *[""] * 4])
                continue
            ratio = result.xmds.seconds / timing.seconds
            setting, error, seconds = _cells(timing, contest.goal if has_target else math.inf)
            table.rows.append([contest.problem.title, option, setting, error, seconds,
                               *(at_least(ratio, 1) if has_target else (Figure(ratio, ".2f"), ""))])
    return table


def _search_table(results: Sequence[Result]) -> Table:
    table = Table(
        "The settings that were tried",
        "Each method's fewest steps to within 5 %, or its loosest tolerance to within about 5 % in "
        "steps, timed roughly. A search ends early once a run misses the goal in "
        f"{MARGIN} times the best time so far.",
        ["problem", "program", "setting", "error", "reaches the goal", "integrating, s"])
    for result in results:
        for program, trials in (("XMDS2", result.xmds_trials), ("phistep", result.phistep_trials)):
            table.rows.extend(
                [result.contest.problem.title, program, trial.setting, Figure(trial.error, ".1e"),
                 "yes" if trial.reached else "no", Figure(trial.integration_seconds)]
                for trial in trials)
    return table
