"""An integrand that is computed directly at first, and from its table once that pays."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Array
from quadsing.errors import InputTypeError, QuadsingWarning
from quadsing.integrands.evaluation import call_plainly
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.poles.fitting import USELESS, Costly, Fit
from quadsing.integrands.poles.table import Table

#: Up to so many points in one call are computed directly.
_FEW_POINTS = 256
_traces: WeakKeyDictionary[Table, Any] = WeakKeyDictionary()
_sharing = ContextVar("sharing", default=False)


@contextmanager
def one_of_many() -> Iterator[None]:
    """Tables made in this block will have many relatives, so work that they can share pays."""
    token = _sharing.set(True)
    try:
        yield
    finally:
        _sharing.reset(token)


class Lazy:
    """The function itself for NumPy's arrays, and its table for JAX's."""

    __slots__ = ("costly", "fitted", "name", "tol")

    def __init__(self, costly: Costly, tol: float, name: str) -> None:
        self.costly, self.tol, self.name = costly, tol, name
        self.fitted: Fit | None = None

    def fit(self) -> Fit:
        if self.fitted is None:
            self.fitted = (self.costly.shared_fit if _sharing.get() else self.costly.fit)(self.tol)
            if (error := self.fitted.error) > self.tol:
                outcome = (
                    "It is not smooth enough, so it stays a NumPy function with no derivatives."
                    if error > USELESS
                    else "Its derivatives, and many values at a time, have only that accuracy."
                )
                warnings.warn(
                    f"The interpolant of {self.name} has a relative error of {error:.1e}, not "
                    f"{self.tol:g}. {outcome}",
                    QuadsingWarning,
                    stacklevel=2,
                )
        return self.fitted

    @property
    def ready(self) -> bool:
        return self.fitted is not None and self.fitted.error <= USELESS

    def __call__(self, x: Any) -> Any:
        # Loaded at every call: a function that leaves JAX unloaded is taken to be NumPy's.
        import jax.numpy as jnp

        if not type(x).__module__.startswith("jax"):
            return self.costly.at(np.asarray(x, dtype=float))
        table = self.fit().table
        if not self.ready:
            raise InputTypeError(f"{self.name} has no interpolant, so JAX cannot trace it.")
        return table(x, jnp)


@dataclass(frozen=True, eq=False, repr=False)
class Interpolated(Integrand):
    """An integrand whose function is `Lazy`.

    The table is made when derivatives are asked for, or many values. In one variable it then
    gives all values. In two it has none on the singular sets, and serves only JAX.
    """

    @property
    def accuracy(self) -> float:
        """The interpolant's largest error at some probes, relative to the largest value there.

        Both are divided by r^γ near a singularity of order γ. Reading this makes the interpolant.
        """
        return self.function.fit().error if isinstance(self.function, Lazy) else 0.0

    @property
    def uses_jax(self) -> bool:
        if not isinstance(self.function, Lazy):
            return super().uses_jax
        return (self.traceable or self.variables == 2) and self.accuracy <= USELESS

    @property
    def traced(self) -> Any:
        """@private A table never changes, so one trace serves every integrand that holds it."""
        if not isinstance(self.function, Lazy):
            return super().traced
        if (table := self.function.fit().table) not in _traces:
            _traces[table] = super().traced
        return _traces[table]

    def __call__(self, points: ArrayLike) -> Array:
        x, function = np.asarray(points, dtype=float), self.function
        if isinstance(function, Lazy) and x.shape[-1:] == (self.dim,):
            few = x.size <= _FEW_POINTS * self.dim and not function.ready
            if few or self.variables == 2:
                return call_plainly(function, x.reshape(-1, self.dim)).reshape(x.shape[:-1])
        return super().__call__(x)
