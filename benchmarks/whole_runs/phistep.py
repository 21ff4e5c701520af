"""Runs `phistep solve`."""

import json
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from process import BenchmarkError, Process, execute
from solver import Field, Solution, tolerance

BLEW_UP = 3
ACCURACY_NOT_REACHED = 4


@dataclass(frozen=True)
class Run:
    process: Process
    stats: dict[str, Any]

    @property
    def stepping_seconds(self) -> float:
        return float(self.stats["stepping_seconds"])

    @property
    def integration_seconds(self) -> float:
        set_up = self.stats["choice_seconds"] + self.stats["precompute_seconds"]
        return self.stepping_seconds + float(set_up)


@dataclass(frozen=True)
class Phistep:
    """A binary, run on one thread, and the directory for its files."""

    program: Path
    directory: Path
    launcher: Sequence[str] = ()
    options: Sequence[str] = ()  # for every run
    field: str = "u"  # the one whose error counts

    def run(self, problem: str | Path, *options: str, statuses: Collection[int] = (0,)) -> Run:
        # A file of statistics would be synced to the disk, which shows in a short run's time.
        command = [*self.launcher, self.program, "solve", problem, "--jobs=1", "--stats=-"]
        process = execute([*map(str, command), *self.options, *options], self.directory, statuses)
        stats = re.search(r"^\{$.*^\}$", process.messages, re.MULTILINE | re.DOTALL)
        if not stats:
            raise BenchmarkError(f"{self.program} gave no statistics:\n{process.messages}")
        return Run(process, json.loads(stats[0]))

    def with_steps(self, problem: Path, method: str, stabilizer: str, steps: int) -> Solution:
        run, field = self._solve(problem, "--check=off", f"--method={method}",
                                 f"--stabilize={stabilizer}", f"--steps={steps}")
        return _solution(f"{method}, {stabilizer}, {steps} steps", run, field)

    def with_tolerance(self, problem: Path, order: int, effort: int) -> Solution:
        limit = tolerance(effort, order)
        run, field = self._solve(problem, "--check=off", f"--tol={limit}")
        setting = f"{run.stats['method']}, tolerance {limit:.2e}, {run.stats['steps']} steps"
        return _solution(setting, run, field)

    def with_accuracy(self, problem: Path, accuracy: float) -> Solution:
        run, field = self._solve(problem, f"--accuracy={accuracy}")
        stats = run.stats
        setting = f"{stats['method']}, {stats['steps']} steps, attempt {stats['attempts']}"
        if run.process.status == ACCURACY_NOT_REACHED:
            estimate = stats["error_estimate"] or float("nan")
            setting += f"; not reached: estimates {estimate:.1e}, cause {stats['error_cause']}"
        return _solution(setting, run, field)

    def _solve(self, problem: Path, *options: str) -> tuple[Run, Field | None]:
        output = self.directory / "final.npz"
        output.unlink(missing_ok=True)
        run = self.run(problem, *options, f"--output={output}",
                       statuses=(0, BLEW_UP, ACCURACY_NOT_REACHED))
        if run.process.status == BLEW_UP:
            return run, None
        with np.load(output) as arrays:
            return run, arrays[self.field][1:].squeeze()


def _solution(setting: str, run: Run, field: Field | None) -> Solution:
    return Solution(setting, field, run.process.seconds, run.integration_seconds)
