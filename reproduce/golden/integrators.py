"""The paper's five methods for h y' = z y + f(y), with z diagonal, in NumPy alone.

The paper is Buvoli and Minion, On the Stability of Exponential Integrators for Non-Diffusive
Equations; docs/departures.md lists its misprints. A method returns its step, which maps a stack of
values to the next. The first value is the solution, and only EPBM has others.
"""

from collections.abc import Callable, Iterator
from math import factorial
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Map = Callable[[Array], Any]


def phi(k: int, z: Array) -> Array:
    """φ_k(z) = Σ_j z^j / (j + k)! near 0, and (e^z − Σ_{j<k} z^j / j!) / z^k elsewhere."""
    z = z.astype(np.clongdouble)
    series = sum(z**j / np.longdouble(factorial(j + k)) for j in range(22))
    closed = (np.exp(z) - sum(z**j / factorial(j) for j in range(k))) / z**k
    return np.where(abs(z) < 1, series, closed).astype(complex)


def quadrature(z: Array, nodes: Array, starts: Array, lengths: Array) -> Map:
    """From the values of a polynomial P at the nodes, to an integral for each start a and length d:

    ∫_0^d e^((d − s) z) P(a + s) ds = Σ_k d^(k+1) φ_{k+1}(d z) P^(k)(a).
    """
    def weights(a: float, d: float) -> Any:
        taylor = np.linalg.inv(np.vander(nodes - a, increasing=True))
        return sum(np.multiply.outer(factorial(k) * row, d**(k + 1) * phi(k + 1, d * z))
                   for k, row in enumerate(taylor))

    matrix = np.array([weights(a, d) for a, d in zip(starts, lengths)])
    return lambda values: (matrix * values).sum(axis=1)


def rk4(z: Array, f: Map) -> Map:
    """The classical Runge–Kutta method, explicit in z too."""
    def step(y: Array) -> Any:
        k = [z * y + f(y)]
        for c in 0.5, 0.5, 1:
            stage = y + c * k[-1]
            k.append(z * stage + f(stage))
        return y + (k[0] + 2 * (k[1] + k[2]) + k[3]) / 6
    return step


def erk4(z: Array, f: Map) -> Map:
    """ETDRK4-B of Krogstad, J. Comput. Phys. 203 (2005). With φ' = φ(z/2) and a = f(y):

    b = f(Y),  Y = e^(z/2) y + φ'_1 a/2;   c = f(Y + φ'_2 (b − a));
    d = f(Z + 2φ_2 (c − a)),  Z = e^z y + φ_1 a;
    y ← Z + φ_2 (2b + 2c − 3a − d) + 4φ_3 (a − b − c + d).
    """
    half, whole = ([phi(k, c * z) for k in range(4)] for c in (0.5, 1))

    def step(y: Array) -> Any:
        a = f(y)
        middle, end = half[0] * y + half[1] * (0.5 * a), whole[0] * y + whole[1] * a
        b = f(middle)
        c = f(middle + half[2] * (b - a))
        d = f(end + whole[2] * (2 * (c - a)))
        return end + whole[2] * (2 * (b + c) - 3 * a - d) + whole[3] * (4 * (a - b - c + d))
    return step


def esdc6(z: Array, f: Map) -> Map:
    """ESDC of Buvoli, SIAM J. Sci. Comput. 42 (2020): seven sweeps over four Lobatto nodes s_j.

    Y_{j+1} = e^(d z) Y_j + d φ_1(d z) (f(Y_j) − F_j) + ∫_0^d e^((d − s) z) P(s_j + s) ds,

    where d = s_{j+1} − s_j, and P interpolates the values F_j of f in the sweep before, at first 0.
    """
    nodes = (1 + np.array([-1, -5**-0.5, 5**-0.5, 1])) / 2
    integrals = quadrature(z, nodes, nodes[:-1], np.diff(nodes))
    euler = [(phi(0, d * z), d * phi(1, d * z)) for d in np.diff(nodes)]

    def step(y: Array) -> Array:
        first = f(y)
        before = np.zeros((4, *y.shape[1:]), complex)
        for sweep in range(7):
            stage, slopes = y, [first]
            for (growth, weight), old, integral in zip(euler, before, integrals(before)):
                stage = growth * stage + weight * (slopes[-1] - old) + integral
                slopes.append(f(stage))
            before = np.concatenate(slopes)
        return stage
    return step


def epbm_map(z: Array, f: Map, alpha: int) -> Map:
    """EPBM of Buvoli, SIAM J. Sci. Comput. 43 (2021). Value j is at the time s_j, in steps.

    Y_j ← e^(d z) Y_0 + ∫_0^d e^((d − s) z) P(s) ds,   d = s_j + α,

    where s_0 = 0, and P interpolates f at the other s_j, the four Legendre nodes of (0, 2).
    """
    nodes = 1 + np.sort(np.roots([35, 0, -30, 0, 3]))
    lengths = alpha + np.append(0, nodes)
    integrals = quadrature(z, nodes, 0 * lengths, lengths)
    growth = np.array([phi(0, d * z) for d in lengths])
    return lambda y: growth * y[0] + integrals(f(y[1:]))


def epbm5(z: Array, f: Map) -> Map:
    """The map with α = 1 advances, and that with α = 0 corrects."""
    advance, correct = epbm_map(z, f, 1), epbm_map(z, f, 0)
    return lambda y: correct(advance(y))


def imrk4(z: Array, f: Map) -> Map:
    """ARK4(3)6L[2]SA of Kennedy and Carpenter, Appl. Numer. Math. 44 (2003).

    (1 − z/4) Y_i = y + Σ_{j<i} (implicit_ij z Y_j + explicit_ij f(Y_j)),
    y ← y + Σ_j b_j (z Y_j + f(Y_j)).
    """
    b = [82889/524892, 0, 15625/83664, 69875/102672, -2260/8211, 1/4]
    implicit = [[1/4], [8611/62500, -1743/31250],
                [5012029/34652500, -654441/2922500, 174375/388108],
                [15267082809/155376265600, -71443401/120774400, 730878875/902184768,
                 2285395/8070912], b]
    explicit = [[1/2], [13861/62500, 6889/62500],
                [-116923316275/2393684061468, -2731218467317/15368042101831,
                 9408046702089/11113171139209],
                [-451086348788/2902428689909, -2682348792572/7519795681897,
                 12662868775082/11960479115383, 3355817975965/11060851509271],
                [647845179188/3216320057751, 73281519250/8382639484533, 552539513391/3454668386233,
                 3354512671639/8306763924573, 4040/17871]]

    def step(y: Array) -> Any:
        slopes = [(z * y, f(y))]
        for row in zip(implicit, explicit):
            stage = (y + sum(p * u + q * v for p, q, (u, v) in zip(*row, slopes))) / (1 - z / 4)
            slopes.append((z * stage, f(stage)))
        return y + sum(weight * (u + v) for weight, (u, v) in zip(b, slopes))
    return step


METHODS = {method.__name__: method for method in (rk4, erk4, esdc6, epbm5, imrk4)}


def solutions(method: str, z: Array, f: Map, start: Array, stride: int) -> Iterator[Array]:
    """The solution after every `stride` steps. Each row of z is a run of its own."""
    y = start + np.zeros((5 if method == "epbm5" else 1, *z.shape))
    if method == "epbm5":
        correct = epbm_map(z, f, 0)
        for _ in range(6):
            y = correct(y)
    step = METHODS[method](z, f)
    while True:
        for _ in range(stride):
            y = step(y)
        yield y[0]


def amplification(method: str, z: complex, slope: complex) -> float:
    """The spectral radius of a step with f(y) = slope y."""
    unit_vectors = np.eye(5 if method == "epbm5" else 1, dtype=complex)
    step = METHODS[method](np.full(len(unit_vectors), z), lambda y: slope * y)
    return float(abs(np.linalg.eigvals(step(unit_vectors))).max())
