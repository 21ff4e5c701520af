"""The part `ranks`: one solve on two MPI ranks, and a projection to clusters."""

import math
import os
import shutil
from dataclasses import dataclass, replace
from functools import partial
from statistics import median

from phistep import Phistep, Run
from process import BenchmarkError, interleave, progress
from report import Figure, Table, at_least

POINTS = 128
STEP_SIZE = 0.005
STEPS = 10
REPETITIONS = 9
TARGET_SPEED_UP = 1.6
# Assumed of a cluster: a link of 100 Gbit/s for about every twelve ranks.
BYTES_PER_SECOND = 1e9
SECONDS_PER_MESSAGE = 2e-6
NLS = """equation = "u_t = i*laplacian(u) + i*|u|^2*u"
initial = "2*exp(-x^2 - y^2 - z^2)"
domain = [[-10, 10], [-10, 10], [-10, 10]]
time = [0, 1]
"""


@dataclass(frozen=True)
class Step:
    """What one step takes on each of two ranks."""

    seconds: float
    transposes: float
    reductions: float
    sent_bytes: float
    peak_bytes: float


def slabs(points: int) -> int:
    """The modes that a real field keeps along z."""
    return 1 + (points - 1) // 3


def slab_share(points: int, ranks: int) -> float:
    """The part of the work that the busiest rank has."""
    return math.ceil(slabs(points) / ranks) / slabs(points)


def transposed_bytes(points: int, ranks: int) -> int:
    """What one rank sends in one transpose: its slabs, at the others' points."""
    return 16 * math.ceil(slabs(points) / ranks) * math.ceil(points**2 / ranks) * (ranks - 1)


def launcher(mpirun: str) -> list[str]:
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    local = ["--mca", "pml", "ob1", "--mca", "btl", "self,vader",
             "--mca", "oob_tcp_if_include", "lo"]
    return [mpirun, *as_root, *local, "--oversubscribe", "-n", "2"]


def solve(phistep: Phistep, problem: str, steps: int) -> Run:
    return phistep.run(problem, "--check=off", f"--points={POINTS}", f"--steps={steps}",
                       f"--end={steps * STEP_SIZE}")


def projection(step: Step) -> Table:
    if abs(step.transposes * transposed_bytes(POINTS, 2) / step.sent_bytes - 1) > 0.01:
        raise BenchmarkError("the model of the traffic does not give the measured bytes")
    table = Table(
        "A projection of Navier–Stokes to clusters",
        "Not measured. The work of a step on two ranks is scaled by n³ log n and by the busiest "
        f"rank's part of the slabs. Each rank sends {BYTES_PER_SECOND / 1e9:g} GB/s, a message "
        f"takes {SECONDS_PER_MESSAGE * 1e6:g} µs, and nothing overlaps.",
        ["points", "ranks", "with modes", "GB a rank", "MB sent a step", "messages a step",
         "computing, s", "sending, s", "step, s"])
    for points in (512, 1024):
        for ranks in (16, 64, 256, 1024):
            size = (points / POINTS)**3 * slab_share(points, ranks) / slab_share(POINTS, 2)
            computing = step.seconds * size * math.log(points) / math.log(POINTS)
            sent = step.transposes * transposed_bytes(points, ranks)
            messages = step.transposes * (ranks - 1) + step.reductions * math.log2(ranks)
            sending = sent / BYTES_PER_SECOND + messages * SECONDS_PER_MESSAGE
            used = math.ceil(slabs(points) / math.ceil(slabs(points) / ranks))
            table.rows.append([
                f"{points}³", str(ranks), str(used), Figure(step.peak_bytes * size / 1e9, ".2g"),
                Figure(sent / 1e6, ".0f"), Figure(messages, ".0f"), Figure(computing, ".2g"),
                Figure(sending, ".2g"), Figure(computing + sending, ".2g")])
    return table


def measure(alone: Phistep) -> list[Table]:
    title = "One solve on two ranks"
    mpirun = shutil.which("mpirun")
    if mpirun is None or not alone.program.with_name("phistep-mpi").exists():
        return [Table(title, "Left out: it needs mpirun and phistep-mpi.")]
    shared = replace(alone, launcher=launcher(mpirun))
    nls = alone.directory / "nls-ranks.toml"
    nls.write_text(NLS)
    table = Table(
        title,
        f"ERK4 on {POINTS}³ points with `--check off`, one thread a rank: medians of {REPETITIONS} "
        f"interleaved runs of {STEPS} steps. The traffic is that of one rank in one step.",
        ["problem", "one, ms", "two, ms", "speed-up", "target", "transposes", "reductions",
         "MB sent", "peak of one, MB", "of a rank, MB"])
    steps = []
    for name, problem in (("Navier–Stokes", "taylor-green"), ("NLS", str(nls))):
        progress(f"{name} on two ranks")
        one, two = interleave([partial(solve, binary, problem, STEPS)
                               for binary in (alone, shared)], REPETITIONS)
        longer = solve(shared, problem, 2 * STEPS).stats["traffic"]
        transposes, reductions, sent = ((longer[key] - two[0].stats["traffic"][key]) / STEPS
                                        for key in ("transposes", "reductions", "bytes"))
        first, second = (median(run.stepping_seconds for run in runs) / STEPS
                         for runs in (one, two))
        steps.append(Step(second, transposes, reductions, sent, two[0].process.peak_bytes))
        speed_up = median(a.stepping_seconds / b.stepping_seconds for a, b in zip(one, two))
        table.rows.append([
            name, Figure(1e3 * first), Figure(1e3 * second), *at_least(speed_up, TARGET_SPEED_UP),
            Figure(transposes), Figure(reductions), Figure(sent / 1e6),
            *(Figure(runs[0].process.peak_bytes / 1e6, ".0f") for runs in (one, two))])
    return [table, projection(steps[0])]
