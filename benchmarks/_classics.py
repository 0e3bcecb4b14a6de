"""Integrals of lattice physics and from public questions, as their authors write them.

Each is a mean over [0, 2π)^d. The values are closed forms, or one-dimensional integrals of Bessel
or elliptic functions by mpmath; the massless sunsets are by FFT and extrapolation.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy import cos, exp, log, pi, sin, sqrt

import quadsing as qs

WATSON = 0.505462019717326


class Classic(NamedTuple):
    """`declared` are singularities as a user might declare them, rightly or not."""

    function: Callable[..., Any]
    dim: int
    exact: complex
    tol: float = 1e-10
    declared: Sequence[qs.Singularity] = ()
    #: How far `exact` itself may be off.
    slack: float = 2e-15

    def integrate(self) -> qs.Estimate:
        if not self.declared:
            return qs.integrate(self.function, self.tol, period=2 * pi, dim=self.dim)
        f = qs.Integrand(self.at, self.dim, self.declared)
        return qs.integrate(f, self.tol)

    def at(self, x: Any) -> Any:
        return self.function(*np.moveaxis(2 * pi * np.asarray(x), -1, 0))


class Sunset(NamedTuple):
    """The mean of A(k) B(q) C(k + q), each a power of 1 / (mass + d − Σ cos)."""

    d: int
    masses: tuple[float, float, float]
    power: float
    exact: float
    slack: float
    tol: float = 1e-10

    @property
    def dim(self) -> int:
        return 2 * self.d

    def function(self, *k: Any) -> Any:
        k, q = np.array(k[: self.d]), np.array(k[self.d :])
        a, b, c = (band(m + self.d, *p) for m, p in zip(self.masses, (k, q, k + q), strict=True))
        return (a * b * c) ** -self.power

    def integrate(self) -> qs.Estimate:
        a, b, c = (
            qs.Integrand(
                lambda x, m=m: (m + self.d - cos(2 * pi * x).sum(-1)) ** -self.power,
                self.d,
                [] if m else [qs.Singularity(0, -2 * self.power)],
            )
            for m in self.masses
        )
        return qs.integrate(a.of("x1") * b.of("x2") * c.of("x2+x1"), self.tol)


def band(level: complex, *k: Any) -> Any:
    return level - sum(map(cos, k))


def green(level: complex) -> Callable[..., Any]:
    return lambda *k: 1 / band(level, *k)


def resistor(m: int, n: int) -> Callable[..., Any]:
    return lambda x, y: (1 - cos(m * x + n * y)) / band(2, x, y)


def hopping(first: float, *k: Any) -> Any:
    return abs(first + sum(exp(1j * x) for x in k))


def bcc(x: Any, y: Any, z: Any) -> Any:
    return 1 / (1 - cos(x) * cos(y) * cos(z))


def z1(*k: Any) -> Any:
    s = [4 * sin(x / 2) ** 2 for x in k]
    return s[0] * s[1] / (4 * sum(s))


def haldane(x: Any, y: Any, second: float = -1e-5) -> Any:
    """2π times the Berry curvature of the lower band, whose mean is the Chern number."""
    h = [1 + cos(x) + cos(y), sin(x) + sin(y), 2 * second * (sin(y) - sin(x) + sin(x - y))]
    along_x = [-sin(x), cos(x), 2 * second * (cos(x - y) - cos(x))]
    along_y = [-sin(y), cos(y), 2 * second * (cos(y) - cos(x - y))]
    volume = (np.array(h) * np.cross(along_x, along_y, axis=0)).sum(axis=0)
    return pi * volume / (h[0] ** 2 + h[1] ** 2 + h[2] ** 2) ** 1.5


def lindhard(x: Any, y: Any) -> Any:
    return (1 / (1 + exp(2 - 2 * cos(y))) - 1 / (1 + exp(2 - 2 * cos(x)))) / (cos(x) - cos(y))


def _at_origin(order: float) -> list[qs.Singularity]:
    return [qs.Singularity(0, order)]


CLASSICS: dict[str, Classic | Sunset] = {
    "Watson, simple cubic": Classic(green(3), 3, WATSON),
    "Watson, body-centred": Classic(bcc, 3, 1.3932039296856769),
    "Watson in d = 4": Classic(green(4), 4, 0.30986678046212043),
    "Watson in d = 5": Classic(green(5), 5, 0.23126162496804624),
    "Watson in d = 6": Classic(green(6), 6, 0.18616056220444531),
    "Z₁ in d = 4": Classic(z1, 4, 0.107781313539874),
    "resistor (2, 1)": Classic(resistor(2, 1), 2, 0.77323954473516269),
    "resistor (100, 0)": Classic(resistor(100, 0), 2, 1.9805553974331507),
    "Mahler measure in d = 2": Classic(lambda *k: log(hopping(1, *k)), 2, 0.32306594721945051),
    "Mahler measure in d = 3": Classic(lambda *k: log(hopping(1, *k)), 3, 0.42627839881750579),
    "graphene": Classic(lambda *k: hopping(1, *k), 2, 1.5745972375518937),
    "spin waves": Classic(lambda *k: sqrt(1 - band(0, *k) ** 2 / 9), 3, 0.90284199604866842),
    "a singular line": Classic(lambda x, y, z: band(2, x, y) ** -0.5, 3, 0.9091727945469297),
    "Fermi sea": Classic(lambda x, y: band(0.5, x, y) < 0, 2, 0.30831240748936423, 1e-9),
    "mass 1e-2": Classic(green(1e-2 + 3), 3, 0.48252433011088717),
    "mass 1e-4": Classic(green(1e-4 + 3), 3, 0.50320641959874234),
    "mass 1e-8": Classic(green(1e-8 + 3), 3, 0.50543951132291201),
    "mass 1e-12": Classic(green(1e-12 + 3), 3, 0.50546179463819831),
    "η = 1e-2, d = 2": Classic(green(0.5 + 1e-2j), 2, 0.50200395334539227 - 0.89125092088837659j),
    "η = 1e-3, d = 2": Classic(green(0.5 + 1e-3j), 2, 0.50749037010277364 - 0.8916173430164806j),
    "η = 1e-1, d = 3": Classic(green(0.5 + 1e-1j), 3, 0.19471517474076738 - 0.85530698666188798j),
    "η = 1e-3, d = 3": Classic(green(0.5 + 1e-3j), 3, 0.19533511010087 - 0.89906528507121j, 1e-6),
    "sunset, massless, d = 3": Sunset(3, (0, 0, 0), 0.75, 0.18121419004, 1e-11),
    "sunset, massless, d = 4": Sunset(4, (0, 0, 0), 1, 0.032344438498, 1e-11),
    "sunset, one mass": Sunset(3, (0, 0, 0.25), 1, 0.1280480216181, 1e-13),
    "sunset, two masses": Sunset(3, (0.25, 0.25, 0), 1, 0.0870847887577, 1e-13),
}

#: Each of these once misled a rule that trusted its meshes and its declaration.
TRAPS: dict[str, Classic | Sunset] = {
    "mass 1e-8, declared massless": Classic(
        green(1e-8 + 3), 3, 0.50543951132291201, 1e-6, _at_origin(-2)
    ),
    "sunset, two masses, loosely": Sunset(3, (0.25, 0.25, 0), 1, 0.0870847887577, 1e-13, 1e-4),
    "Watson in d = 6, declared": Classic(green(6), 6, 0.18616056220444531, 1e-8, _at_origin(-2)),
    "one of four points declared": Classic(bcc, 3, 1.3932039296856769, 1e-3, _at_origin(-2)),
    "order 0 declared for −2": Classic(green(3), 3, WATSON, 1e-4, _at_origin(0)),
    "Chern number, gap 1e-4": Classic(haldane, 2, 1, 1e-2),
    "a wave that aliases": Classic(lambda x, y: cos(194 * x) / band(3, x, y), 2, 0, 1e-6),
    "resistor (40, 0)": Classic(resistor(40, 0), 2, 1.688877051020843, 1e-10, _at_origin(0)),
    "a kink along lines": Classic(lambda x, y: abs(cos(x) + cos(y)), 2, 8 / pi**2, 1e-4),
    "two points, 0.1 apart": Classic(lambda *k: 1 / hopping(1.9, *k), 2, 0.710793554171268),
    "two points, 0.003 apart": Classic(lambda *k: 1 / hopping(1.9999, *k), 2, 0.696615744025306),
    "a layered Watson integral": Classic(
        lambda x, y, z: 1 / (2.1 - cos(x) - cos(y) - 0.1 * cos(z)), 3, 0.903630389469, slack=1e-12
    ),
    "0/0 on two lines": Classic(lindhard, 2, -0.241006895018954),
}
