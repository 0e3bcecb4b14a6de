"""Fig. 2: jumps in the amplitude, in h(q) and in the structure factor of a quasi-1D model."""

import numpy as np

import chem
import quadsing as qs
from chem.methods.analysis import antisymmetrized_amplitudes
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size
from paper_figs.kinds.staggered import system_of
from quadsing.plots.style import COLOURS, panels

CLAIM = """The amplitude jumps on the lines k_j − k_i = q, h(q) at q = 0, and S_q(G) at q = 0 for
G ≠ 0."""
DIFFERENCES = "The amplitude is shown by its modulus, which needs no choice of gauge."


def compute(size: Size) -> Data:
    system, m = system_of("model-anisotropic"), 60 if size == "paper" else 32
    amplitudes = antisymmetrized_amplitudes(system, (1, 1, m), (0, 0, 0.25))
    rows: list[Row] = [
        {"kind": "amplitude", "x": i / m, "y": j / m, "value": float(amplitudes[i, j])}
        for i, j in np.ndindex(m, m)
    ]
    result = chem.structure_factor(system, (1, 1, m), [(0, 0, g) for g in range(-3, 4)])
    for q, h, values in zip(result.q[:, 2].tolist(), result.h, result.values, strict=True):
        rows.append({"kind": "h", "x": q, "value": float(h)})
        rows += [{"kind": "S", "x": q + g, "value": s} for g, s in enumerate(values.tolist(), -3)]
    return Data(sorted(rows, key=lambda row: row["x"]), {"m": m})


def check(data: Data) -> Checks:
    m = data.parameters["m"]
    amplitude = data.where(kind="amplitude", x=0.0)
    for name, values, node in [
        ("The amplitude jumps at k_j = k_i + q", amplitude["value"], m // 4),
        ("h jumps at q = 0", data.where(kind="h")["value"], m // 2),
        ("S jumps at q = 0, G = 1", data.where(kind="S")["value"], 4 * m + m // 2),
    ]:
        # A kink would pass a test of second differences, but its one-sided limits are its value.
        steps = np.arange(1, 5)
        limit = qs.extrapolate(1 / steps, values[node + steps], (1, 2, 3))
        jump = abs(values[node] - limit.value)
        evidence = f"{jump:.1e} from its limit on the right, which is known to {limit.error:.0e}"
        yield Check.across(name, jump > limit.error * np.array([1, 3]), evidence)


def draw(data: Data) -> Figure:
    figure, (left, middle, right) = panels(1, 3)
    values = data.where(kind="amplitude")["value"].reshape(data.parameters["m"], -1)
    figure.colorbar(left.imshow(values.T, origin="lower", extent=(0, 1, 0, 1)))
    left.set(title=r"(a) $|\tilde T|$ at $q$ = ¼", xlabel="$k_i$", ylabel="$k_j$")
    left.grid(False)
    for ax, kind, title, xlabel in (
        (middle, "h", "(b) $h(q)$", "$q_z$ (fractional)"),
        (right, "S", "(c) $S_q(G)$", "$q_z + G_z$ (fractional)"),
    ):
        ax.plot(
            data.where(kind=kind)["x"], data.where(kind=kind)["value"], ".", color=COLOURS[0], ms=3
        )
        ax.set(title=title, xlabel=xlabel)
    return figure
