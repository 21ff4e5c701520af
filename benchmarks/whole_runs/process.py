"""Runs a program and measures it from outside."""

import os
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")

# XMDS2's adaptive algorithms never end once their error is not finite.
TIME_LIMIT_SECONDS = 1200


class BenchmarkError(Exception):
    """A failure after which the figures would mean nothing."""


@dataclass(frozen=True)
class Process:
    status: int
    seconds: float
    peak_kibibytes: int
    messages: str

    @property
    def peak_bytes(self) -> int:
        # A child starts out with the peak of its parent.
        if self.peak_kibibytes <= resource.getrusage(resource.RUSAGE_SELF).ru_maxrss:
            raise BenchmarkError("a run took less memory than this script, which hides its peak")
        return self.peak_kibibytes * 1024


def execute(command: Sequence[str | Path], directory: Path, statuses: Collection[int] = (0,),
            environment: Mapping[str, str] | None = None) -> Process:
    """Runs the command in the directory. Any exit status but those given is an error."""
    variables = {**os.environ, **(environment or {})}
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=directory, env=variables, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
        assert child.stdout is not None
        watchdog = threading.Timer(TIME_LIMIT_SECONDS, child.kill)
        watchdog.daemon = True
        watchdog.start()
        output = child.stdout.read()
        # Unlike getrusage, wait4 gives the peak memory of this child alone.
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        watchdog.cancel()
        child.returncode = os.waitstatus_to_exitcode(status)
    messages = output.decode(errors="replace")
    if child.returncode not in statuses:
        words = " ".join(map(str, command))
        raise BenchmarkError(f"'{words}' ended with status {child.returncode}:\n{messages}")
    return Process(child.returncode, seconds, usage.ru_maxrss, messages)


def interleave(runs: Sequence[Callable[[], Result]], repetitions: int) -> list[list[Result]]:
    """Each run's results. They take turns, so that a change in the machine's load hits all."""
    rounds = [[run() for run in runs] for _ in range(repetitions)]
    return [list(results) for results in zip(*rounds)]


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
