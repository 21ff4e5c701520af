"""The part `packaged`: what a portable binary loses against one built for this processor."""

from functools import partial
from statistics import median

from phistep import Phistep
from problems import NLS_2D
from process import interleave, progress
from report import Figure, Table, at_most

TARGET_RATIO = 1.10
REPETITIONS = 7


def measure(native: Phistep, packaged: Phistep) -> list[Table]:
    progress("the packaged binary")
    table = Table(
        "The packaged binary",
        f"Seconds in steps, with `--check off`: medians of {REPETITIONS} interleaved runs.",
        ["problem", "steps", "packaged, s", "this build, s", "packaged / this build", "target"])
    # Each takes a few tenths of a second.
    for title, problem, steps in (
            ("zds", "zds", 100000),
            ("kdv", "kdv", 56000),
            (NLS_2D.title, str(NLS_2D.write(native.directory)), 100),
            ("taylor-green", "taylor-green", 50)):
        results = interleave([partial(binary.run, problem, "--check=off", f"--steps={steps}")
                              for binary in (packaged, native)], REPETITIONS)
        theirs, ours = (median(run.stepping_seconds for run in runs) for runs in results)
        table.rows.append([title, Figure(steps, ".0f"), Figure(theirs), Figure(ours),
                           *at_most(theirs / ours, TARGET_RATIO)])
    return [table]
