"""The equations u_t = Lu + N(u), each as phistep and as XMDS2 spell it."""

import math
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Problem:
    name: str
    title: str
    axes: str
    points: int
    half_width: float
    end: float
    equation: str
    initial: str
    xmds_symbol: str
    xmds_nonlinear: str
    xmds_initial: str

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.points,) * len(self.axes)

    def write(self, directory: Path) -> Path:
        """Writes phistep's problem file."""
        period = f"[{-self.half_width}, {self.half_width}]"
        domain = period if len(self.axes) == 1 else f"[{', '.join([period] * len(self.axes))}]"
        path = directory / f"{self.name}.toml"
        path.write_text(f'equation = "{self.equation}"\n'
                        f'initial = "{self.initial}"\n'
                        f"domain = {domain}\n"
                        f"points = {self.points}\n"
                        f"time = [0, {self.end}]\n"
                        'dealias = "none"\n')
        return path


def cubic_schrodinger(axes: str, points: int) -> Problem:
    """The focusing equation, from a Gaussian."""
    radius_squared = " + ".join(f"{x}*{x}" for x in axes)
    gaussian = f"2*exp(-({radius_squared}))"
    return Problem(
        name=f"nls{len(axes)}d", title=f"NLS, {' × '.join([str(points)] * len(axes))}",
        axes=axes, points=points, half_width=10.0, end=0.5,
        equation="i*u_t + laplacian(u) + |u|^2*u = 0", initial=gaussian,
        xmds_symbol=f"-i*({' + '.join(f'k{x}*k{x}' for x in axes)})",
        xmds_nonlinear="i*mod2(u)*u", xmds_initial=gaussian)


ZDS = Problem(
    name="zds", title="ZDS, 128", axes="x", points=128, half_width=4 * math.pi, end=40.0,
    equation="u_t = -u_xxx + 2i*|u|^2*u", initial="1 + exp(3i*x/4)/100",
    # phistep's odd derivatives vanish at the Nyquist mode, k = -16.
    xmds_symbol="i*(kx < -15.9 ? 0.0 : kx*kx*kx)",
    xmds_nonlinear="i*(2.0*mod2(u))*u", xmds_initial="1.0 + exp(0.75*i*x)/100.0")
NLS_2D = cubic_schrodinger("xy", 256)
NLS_3D = cubic_schrodinger("xyz", 64)
