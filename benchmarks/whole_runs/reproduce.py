"""The part `reproduce`: the whole paper, against an earlier release."""

import os
import tempfile

from phistep import Phistep
from process import execute, progress
from report import Figure, Table, at_most

TARGET_RATIO = 0.5


def measure(present: Phistep, earlier: Phistep) -> list[Table]:
    before, now = _seconds(earlier), _seconds(present)
    return [Table(
        "Reproducing the paper",
        "One run of `phistep reproduce` by each binary, on every core that it may use "
        f"({len(os.sched_getaffinity(0))}).",
        ["earlier, s", "this build, s", "this build / earlier", "target"],
        [[Figure(before), Figure(now), *at_most(now / before, TARGET_RATIO)]])]


def _seconds(phistep: Phistep) -> float:
    progress(f"{phistep.program} reproduce")
    # In an empty directory, so that no earlier result can be reused.
    with tempfile.TemporaryDirectory(dir=phistep.directory) as results:
        return execute([phistep.program, "reproduce", "--output", results],
                       phistep.directory).seconds
