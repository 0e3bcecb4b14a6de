"""The punctured rule for A(x1) B(x2) C(x2 ± x1), as a sum over sites of three FFTs."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import FORMS
from quadsing.lattices.mesh import Mesh

_CHUNK = 2**16
_MOST_NODES = 2**25  # of one variable; each takes about 60 bytes


def can_convolve(f: Integrand, mesh: Mesh) -> bool:
    """Whether f has up to three factors, and a mesh of both variables has one shape for both."""
    shape = mesh.shape[: f.d]
    return f.is_convolution and shape == mesh.shape[f.d :] and math.prod(shape) <= _MOST_NODES


def multiples(forms: Iterable[str]) -> tuple[dict[str, int], int]:
    """Whole numbers c, and one more c′, such that the mean of a product is Σ_n Π a_form(c_form n).

    The a are the factors' Fourier coefficients, and the sites n have c′ n = 0. With three forms
    c′ is 0; with fewer it is that of a factor 1. The c make Σ c_form · form vanish.
    """
    given = list(forms)
    three = [*given, *(form for form in FORMS if form not in given)][:3]
    c = np.cross(*np.transpose([FORMS[form] for form in three])).tolist()
    return dict(zip(given, c, strict=False)), math.gcd(*c[len(given) :])


def convolved_mean(f: Integrand, mesh: Mesh) -> float | complex:
    """The rule on a mesh of both variables; NaN if the value at some node is not finite."""
    from scipy import fft

    shape, shifts = mesh.shape[: f.d], np.reshape(mesh.shift, (2, f.d))
    counts, last = multiples(f.by_form)
    sites = [np.flatnonzero(last * np.arange(m) % m == 0) for m in shape]
    spectra: dict[Any, Array] = {}
    product: Any = 1.0
    real = True
    for form, factor in f.by_form.items():
        shift = FORMS[form] @ shifts
        if (key := (factor, *shift)) not in spectra:
            values = _punctured(factor, shape, shift)
            if not np.isfinite(values).all():
                return math.nan
            real &= not np.iscomplexobj(values)
            spectra[key] = fft.fftn(values, norm="forward")
        product *= spectra[key][
            np.ix_(*(counts[form] * n % m for n, m in zip(sites, shape, strict=True)))
        ]
    total = complex(product.sum())
    return total.real if real else total


def on_grid(f: Integrand, axes: Sequence[Reals], skip: Sequence[int] = ()) -> Array:
    """A function on the product of these coordinates, [n_1, ..., n_d]; 0 at the nodes to skip."""
    shape = [len(x) for x in axes]
    rows, slabs = max(_CHUNK // math.prod(shape[1:]), 1), []
    for start in range(0, shape[0], rows):
        grid = np.array(np.meshgrid(axes[0][start : start + rows], *axes[1:], indexing="ij"))
        points, first = grid.reshape(len(axes), -1).T, start * math.prod(shape[1:])
        gaps = sorted(n - first for n in skip if 0 <= n - first < len(points))
        values = f(np.delete(points, gaps, axis=0) if gaps else points)
        slabs.append(np.insert(values, gaps - np.arange(len(gaps)), 0) if gaps else values)
    return np.concatenate(slabs).reshape(shape)


def _punctured(f: Integrand, shape: tuple[int, ...], shift: Reals) -> Array:
    """A factor at the nodes (n + shift) / shape, with each singular node at its declared value."""
    plain = Mesh(shape)
    declared = {
        int(plain.number(node)): s.value
        for s in f.singularities
        if s.value != "keep" and (node := plain.locate(s.at - shift / shape)) is not None
    }
    axes = [(np.arange(m) + step) / m % 1 for m, step in zip(shape, shift, strict=True)]
    values = on_grid(f, axes, list(declared))
    values = values.astype(np.result_type(values, *declared.values()), copy=False)
    values.flat[list(declared)] = list(declared.values())
    return values
