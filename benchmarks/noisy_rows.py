"""How often `quadsing extrapolate` names the one noisy row: python -m benchmarks.noisy_rows."""

from collections import Counter

import numpy as np

from quadsing.tables.outliers import outlier

_POWERS = (3, 5, 6, 7), (3, 4, 5, 6), (1, 2, 3, 4)


def main() -> None:
    """A third of the series are pure, a third have an exponential error, and a third noise."""
    rng = np.random.default_rng(0)
    for spoilt in (True, False):
        counts: dict[int, Counter[str]] = {rows: Counter() for rows in (5, 6, 7, 8)}
        for trial in range(1500):
            rows, powers, kind = int(rng.integers(5, 9)), _POWERS[trial % 3], trial // 500
            m = np.arange(rows) + float(rng.integers(2, 5))
            later = sum(0.7 * rng.normal() * m**-p for p in (*powers[1:], powers[-1] + 1))
            y = -0.26 + 0.1 * (m ** -powers[0] + later)
            y += (kind == 1) * 0.05 * rng.normal() * np.exp(-rng.uniform(1, 2.5) * m)
            y += (kind == 2) * rng.normal(size=rows) * 10 ** rng.uniform(-8, -6)
            row = rng.integers(1, rows)
            y[row] += spoilt * rng.choice([-1, 1]) * 10 ** rng.uniform(-4.5, -3)
            found = outlier(m.tolist(), y.round(8).tolist(), powers, 5e-9)
            right = found and spoilt and found.row == row
            counts[rows]["that row" if right else "another row" if found else "none"] += 1
        print("With a noisy row:" if spoilt else "Without:", dict(sum(counts.values(), Counter())))
        print("  of five meshes:", dict(counts[5]))


if __name__ == "__main__":
    main()
