"""Where a formula can fail to be analytic: at the zeros of a few of its parts."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import ndimage

from quadsing.arrays import Array, Reals
from quadsing.integrands.formula_tree import Node
from quadsing.lattices.mesh import Mesh, wrap

#: Zeros closer than this are taken for one.
APART = 1e-4
_STARTS, _STEPS, _NUDGE = 96, 50, 1e-7
_ONE = Node("number", text="1")


def critical_parts(tree: Node, complex_valued: bool) -> Iterator[Node]:
    """The parts whose zeros hold every pole, branch point, kink and jump on the real cell."""
    for node in dict.fromkeys(tree.walk()):
        if complex_valued and node.operation in ("log", "sqrt", "pow") and not _is_whole(node):
            # On the branch cut, Re z + |z| vanishes.
            yield Node("add", (Node("re", node.operands[:1]), Node("abs", node.operands[:1])))
        match node.operation, node.operands:
            case ("truediv", (_, part)) | (
                "log" | "sqrt" | "abs" | "sign" | "heaviside" | "coth" | "atan2",
                (part, *_),
            ):
                yield part
            case "pow", (base, power) if not (_is_whole(node) and float(power.text or -1) >= 0):
                yield base
            case "tan" | "sec", angle:
                yield Node("cos", angle)
            case "cot" | "csc", angle:
                yield Node("sin", angle)
            case "asin" | "acos" | "atanh" | "acosh", (part,):
                yield Node("sub", (Node("mul", (part, part)), _ONE))
            case "max" | "min", both:
                yield Node("sub", both)


def _is_whole(node: Node) -> bool:
    power = node.operands[-1]
    power = power.operands[0] if power.operation == "neg" else power
    return node.operation == "pow" and power.operation == "number" and float(power.text) % 1 == 0


def zeros(part: Callable[[Reals], Array], dim: int) -> tuple[Reals, Reals]:
    """Where a real or complex function vanishes: isolated points, and points of crowds."""
    mesh = Mesh((max(round(min(4096, 4e4 ** (1 / dim))), 3),) * dim, 0.37)
    sizes = np.nan_to_num(abs(part(mesh.points)), nan=np.inf).reshape(mesh.shape)
    lowest = np.flatnonzero(sizes == ndimage.minimum_filter(sizes, 3, mode="wrap"))
    starts = mesh.points[lowest[np.argsort(sizes.flat[lowest])[:_STARTS]]]
    step, small = 1 / mesh.shape[0], 1e-14 * np.median(sizes)
    nudges = np.random.default_rng(0).normal(size=(8, 1, dim))

    def reached(starts: Reals) -> Reals:
        points, sizes = _descend(part, starts.reshape(-1, dim), step)
        return _distinct(points[sizes <= small])

    found = reached(starts + step * np.vstack([0 * nudges[:1], nudges]))
    if len(found) >= _STARTS:
        return found[:0], found
    # Started beside an isolated zero, the method returns to it; beside a curve, to other points.
    around = _descend(part, (found + 1e-3 * nudges).reshape(-1, dim), step)
    points, sizes = around[0].reshape(8, -1, dim), around[1].reshape(8, -1)
    on_curve = [len(_distinct(points[sizes[:, k] <= small, k])) > 3 for k in range(len(found))]
    return found[~np.array(on_curve, bool)], found[np.array(on_curve, bool)]


def _descend(part: Callable[[Reals], Array], x: Reals, longest: float) -> tuple[Reals, Reals]:
    """The best point that Gauss–Newton steps reach from each start, and the modulus there."""
    best, least, nudges = x, np.full(len(x), np.inf), _NUDGE * np.eye(x.shape[1])
    for _ in range(_STEPS if len(x) else 0):
        values, ahead, behind = (
            np.nan_to_num(part(y), nan=1e100, posinf=1e100, neginf=-1e100)
            for y in (x, x[:, None] + nudges, x[:, None] - nudges)
        )
        best, least = np.where((abs(values) < least)[:, None], x, best), np.fmin(least, abs(values))
        slopes = (ahead - behind) / (2 * _NUDGE)
        inverse = np.linalg.pinv(np.stack([slopes.real, slopes.imag], axis=1), 1e-9)
        move = np.einsum("pac,cp->pa", inverse, [values.real, values.imag])
        x = x - move * longest / np.maximum(np.linalg.norm(move, axis=1, keepdims=True), longest)
    return wrap(best), least


def _distinct(points: Reals) -> Reals:
    near = abs(wrap(points[:, None] - points)).max(axis=2, initial=0) < APART
    kept: Reals = points[~np.tril(near, -1).any(axis=1)]
    return kept
