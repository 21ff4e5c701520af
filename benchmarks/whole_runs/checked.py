"""The part `checked`: how long `--accuracy` takes, against the best unchecked run."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

from phistep import Phistep
from process import BenchmarkError, interleave, progress
from report import Cell, Figure, Table
from search import Goal, race
from solver import Solver

FOLDER = Path(__file__).resolve().parent.parent / "problems"
# By their orders.
METHODS = {"epbm:5:0": 5, "erk4": 4, "eab4": 4, "epbm7": 7, "epbm:7:0": 7}
MOST_RATIO = 5
MOST_MEAN_RATIO = 3
REPETITIONS = 3


@dataclass(frozen=True)
class Case:
    problem: str
    options: str
    accuracy: float
    first_steps: int  # where the search starts; the reference takes three times as many
    field: str = "u"

    @property
    def title(self) -> str:
        return f"`{self.problem} {self.options}".strip() + "`"

    @property
    def source(self) -> Path:
        return FOLDER / self.problem if self.problem.endswith(".toml") else Path(self.problem)


CASES = (
    Case("nls-2d.toml", "", 1e-8, 40),
    Case("nls-2d.toml", "", 1e-4, 16),
    Case("turbulence-2d.toml", "", 1e-4, 120, field="w"),
    Case("zakharov-kuznetsov", "--points=256", 1e-6, 100),
    Case("swift-hohenberg", "", 1e-5, 100),
    Case("taylor-green", "--points=48 --end=1", 1e-3, 5),
    Case("kdv", "--end=20", 1e-6, 5000),
    Case("zds", "--points=4096", 1e-8, 800),
    Case("zakharov", "--end=30", 1e-7, 1000, field="E"),
    Case("kuramoto-sivashinsky", "--points=16384", 1e-6, 400),
)


def measure(phistep: Phistep) -> list[Table]:
    table = Table(
        "The checked answer against the best unchecked one",
        "One thread, whole processes, medians of interleaved runs. The best run has `--check off`, "
        f"`auto`, and the fewest steps with which one of {', '.join(METHODS)} reaches the accuracy "
        "over the run. Errors are the worst at ten times, against a far more accurate run on the "
        "same grid.",
        ["problem", "accuracy", "best unchecked", "seconds", "`--accuracy`", "its error",
         "its seconds", "ratio"])
    ratios = []
    for case in CASES:
        ratio, cells = _compare(case, replace(phistep, options=case.options.split(),
                                              field=case.field))
        ratios.append(ratio)
        table.rows.append([case.title, Figure(case.accuracy, ".0e"), *cells,
                           Figure(ratio, ".1f", missed=ratio > MOST_RATIO)])
    mean = geometric_mean(ratios)
    table.rows.append(["geometric mean", *[""] * 6,
                       Figure(mean, ".1f", missed=mean > MOST_MEAN_RATIO)])
    return [table]


def _compare(case: Case, phistep: Phistep) -> tuple[float, list[Cell]]:
    progress(f"{case.title} to {case.accuracy:g}")
    sampled = replace(phistep, options=[*phistep.options, "--snapshots=10"])
    reference = sampled.with_steps(case.source, "epbm7", "auto", 3 * case.first_steps).field
    if reference is None:
        raise BenchmarkError(f"the reference of {case.title} blew up")
    solvers = {Solver(order, case.first_steps,
                      partial(sampled.with_steps, case.source, method, "auto")): method
               for method, order in METHODS.items()}
    trials = race(solvers, Goal(case.accuracy, reference))
    # Snapshots slow some methods more than others, so the best three are timed without them.
    finalists = [partial(phistep.with_steps, case.source, solvers[trial.solver], "auto",
                         trial.effort) for trial in trials[:3] if trial.reached]
    if not finalists:
        raise BenchmarkError(f"no setting reached the accuracy on {case.title}")
    *unchecked, checked = interleave(
        [*finalists, partial(phistep.with_accuracy, case.source, case.accuracy)], REPETITIONS)
    least, setting = min((median(run.seconds for run in runs), runs[0].setting)
                         for runs in unchecked)
    seconds = median(run.seconds for run in checked)
    error = sampled.with_accuracy(case.source, case.accuracy).error(reference)
    return seconds / least, [setting, Figure(least), checked[0].setting,
                             Figure(error, ".0e", missed=error > case.accuracy), Figure(seconds)]
