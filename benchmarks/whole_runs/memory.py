"""The part `memory`: peak memory on a large grid, and the cost of `auto` there."""

from phistep import Phistep
from problems import cubic_schrodinger
from process import progress
from report import Figure, Table, at_most

PROBLEM = cubic_schrodinger("xy", 2048)
STEP_SIZE = 0.0025
STEPS = 4
TARGET_GIGABYTES = {"erk4": 1.15, "epbm5": 2.25}
TARGET_AUTO_STEPS = 5


def measure(phistep: Phistep) -> list[Table]:
    progress(f"{PROBLEM.title}: memory")
    file = PROBLEM.write(phistep.directory)
    runs = {method: phistep.run(file, "--check=off", f"--method={method}", f"--steps={STEPS}",
                                f"--end={STEPS * STEP_SIZE}")
            for method in TARGET_GIGABYTES}
    erk4_step = runs["erk4"].stepping_seconds / STEPS
    table = Table(
        "Memory on a large grid",
        f"{PROBLEM.title}, without dealiasing: one run of {STEPS} steps of {STEP_SIZE}, with "
        f"`auto` and `--check off`. An ERK4 step took {erk4_step:.3g} s. A GB is 10⁹ bytes.",
        ["method", "peak resident, GB", "memory target", "`auto`, s", "`auto` in ERK4 steps",
         "`auto` target", "weights, s", "whole run, s"])
    for method, run in runs.items():
        choice = run.stats["choice_seconds"]
        table.rows.append([
            method, *at_most(run.process.peak_bytes / 1e9, TARGET_GIGABYTES[method]),
            Figure(choice), *at_most(choice / erk4_step, TARGET_AUTO_STEPS),
            Figure(run.stats["precompute_seconds"]), Figure(run.process.seconds)])
    return [table]
