"""Fixed points, accelerated by DIIS (Pulay, 1980), also known as Anderson mixing."""

from collections.abc import Callable

import numpy as np

from quadsing.arrays import Array
from quadsing.errors import NotConvergedError

#: The size of the last step, relative to the solution, at which an iteration stops.
TOLERANCE = 1e-9
MAX_ITERATIONS = 150
#: The number of earlier iterates that DIIS keeps.
HISTORY = 8


def fixed_point(
    update: Callable[[Array], Array],
    start: Array,
    what: str,
    remedy: str = "",
    on_step: Callable[[Array], None] = lambda _: None,
    tolerance: float | None = None,
) -> Array:
    """Solve x = update(x). An iterate that has not converged is never returned."""
    x, residuals, tolerance = start, [], tolerance or TOLERANCE
    images, steps = (np.empty((HISTORY, x.size), dtype=x.dtype) for _ in range(2))
    overlaps = np.zeros((HISTORY, HISTORY))
    for iteration in range(MAX_ITERATIONS):
        image = update(x)
        slot, filled = iteration % HISTORY, min(iteration + 1, HISTORY)
        images[slot] = image.ravel()
        np.subtract(images[slot], x.ravel(), out=steps[slot])
        real_steps = steps[:filled].view(float)
        overlaps[slot, :filled] = overlaps[:filled, slot] = real_steps @ real_steps[slot]
        size = np.linalg.norm(images[slot].view(float)) + np.finfo(float).tiny
        residuals.append(np.sqrt(overlaps[slot, slot]) / size)
        if residuals[-1] < tolerance:
            return image
        if not np.isfinite(overlaps).all():
            break
        mixed = _mixing(overlaps[:filled, :filled]) @ images[:filled].view(float)
        x = mixed.view(x.dtype).reshape(x.shape)
        on_step(x)
    raise NotConvergedError(
        f"The {what} did not converge in {len(residuals)} iterations. The last relative residuals "
        f"were {', '.join(f'{r:.1e}' for r in residuals[-5:])}, against {tolerance:.0e}. {remedy}"
    )


def _mixing(overlaps: Array) -> Array:
    """The weights, of sum 1, that make the mixed step shortest."""
    scale = 1 / np.sqrt(overlaps.diagonal())
    weights = scale * np.linalg.lstsq(overlaps * np.outer(scale, scale), scale, rcond=1e-13)[0]
    return np.asarray(weights / weights.sum())
