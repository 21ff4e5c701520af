"""Writes, compiles and runs XMDS2 simulations."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path
from string import Template

import numpy as np

from problems import Problem
from process import BenchmarkError, execute
from solver import Field, Solution, tolerance

# XMDS2 takes only literal steps and tolerances. So the script holds these numbers, and in the
# generated C++ the variables of its command-line arguments replace them.
STEPS_MARK = "987654321"
TOLERANCE_MARK = "1.23456e-07"


@dataclass(frozen=True)
class Algorithm:
    name: str
    order: int
    adaptive: bool = False


# RK45 is ARK45 with equal steps, which lets it keep its exponentials. RK89 would only repeat RK9.
# Bulirsch-Stoer does not converge with an interaction-picture operator.
RK9 = Algorithm("RK9", 9)
ALGORITHMS = (Algorithm("RK45", 5), RK9, Algorithm("RK4", 4),
              Algorithm("ARK89", 9, adaptive=True), Algorithm("ARK45", 5, adaptive=True))


class Compiler:
    """xmds2, with its configuration kept in the directory."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.environment = {"XMDS_USER_DATA": str(directory / "xmds-configuration")}
        self.version = ""
        self.flags: list[str] = []
        self.libraries: list[str] = []

    def compile(self, script: Path) -> Path:
        if not self.flags:
            self._learn_commands(script)
        execute(["xmds2", "--no-compile", script.name], script.parent,
                environment=self.environment)
        source, program = script.with_suffix(".cc"), script.with_suffix("")
        code = source.read_text()
        if STEPS_MARK not in code:
            raise BenchmarkError(f"cannot find the number of steps in {source}")
        source.write_text(code.replace(STEPS_MARK, "steps").replace(TOLERANCE_MARK, "tolerance"))
        execute([*self.flags, source, "-o", program, *self.libraries], script.parent)
        return program

    def _learn_commands(self, script: Path) -> None:
        """Takes the compiler's and linker's arguments from a build by xmds2 itself."""
        log = execute(["xmds2", "--verbose", script.name], script.parent,
                      environment=self.environment).messages
        version = re.search(r"xmds2 version (\S+)", log)
        compiling = re.search(rf"^(.*) {script.stem}\.cc -c ", log, re.MULTILINE)
        linking = re.search(r"^.*\.o -o.*?( -.*)$", log, re.MULTILINE)
        if not (version and compiling and linking):
            raise BenchmarkError(f"cannot find the compiler's commands in xmds2's log:\n{log}")
        self.version = version[1]
        self.flags = shlex.split(compiling[1])
        self.flags += [flag for flag in ("-O3", "-march=native", "-ffast-math")
                       if flag not in self.flags]
        self.libraries = shlex.split(linking[1])


class Simulation:
    """One algorithm, compiled for one problem."""

    def __init__(self, compiler: Compiler, problem: Problem, algorithm: Algorithm) -> None:
        self.problem = problem
        self.algorithm = algorithm
        self.directory = compiler.directory / problem.name
        self.directory.mkdir(exist_ok=True)
        script = self.directory / f"{algorithm.name}.xmds"
        script.write_text(self._script(script.stem))
        self.program = compiler.compile(script)

    def solve(self, effort: int) -> Solution:
        name = self.algorithm.name
        if not self.algorithm.adaptive:
            return self._run(f"--steps={effort}", setting=f"{name}, {effort} steps")
        limit = tolerance(effort, self.algorithm.order)
        # Here the steps only set the first one's size.
        return self._run("--steps=100", f"--tolerance={limit}",
                         setting=f"{name}, tolerance {limit:.2e}")

    def _run(self, *arguments: str, setting: str) -> Solution:
        self._renew_files()
        # The wisdom is kept under HOME.
        process = execute([self.program, *arguments], self.directory,
                          environment={"HOME": str(self.directory)})
        clock = re.search(r"integrated in (\S+) s", process.messages)
        if not clock:
            raise BenchmarkError(f"{self.program} did not finish:\n{process.messages}")
        return Solution(setting, self._read(), process.seconds, float(clock[1]))

    def _renew_files(self) -> None:
        """Overwriting a file that has reached the disk can take as long as a short run."""
        for output in self.directory.glob("final.*"):
            output.unlink()
        for wisdom in list(self.directory.glob(".xmds/wisdom/*")):
            plans = wisdom.read_bytes()
            wisdom.unlink()
            wisdom.write_bytes(plans)

    def _read(self) -> Field:
        """The file ends with the real and the imaginary part, each after a 64-bit length."""
        size = self.problem.points ** len(self.problem.axes)
        numbers = np.fromfile(self.directory / "final.dat", np.float64)
        parts = numbers[-2 * (size + 1):].reshape(2, size + 1)
        field: Field = np.ascontiguousarray(parts[:, 1:].T).view(np.complex128)
        return field.reshape(self.problem.shape)

    def _script(self, name: str) -> str:
        problem, algorithm = self.problem, self.algorithm
        domain = f"({-problem.half_width}, {problem.half_width})"
        dimensions = (f'<dimension name="{x}" lattice="{problem.points}" domain="{domain}"/>'
                      for x in problem.axes)
        return Template(Path(__file__).with_name("simulation.xmds.in").read_text()).substitute(
            name=name, dimensions="".join(dimensions), basis=" ".join(problem.axes),
            initial=problem.xmds_initial, symbol=problem.xmds_symbol,
            nonlinear=problem.xmds_nonlinear, end=problem.end, algorithm=algorithm.name,
            steps=STEPS_MARK,
            tolerance=f'tolerance="{TOLERANCE_MARK}"' if algorithm.adaptive else "")
