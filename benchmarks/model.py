"""The Gaussian model on large meshes, from an empty cache."""

from collections.abc import Iterator
from functools import partial

import chem
from benchmarks.harness import Row, Target, growth, measure

THREADS = 2


def rows() -> Iterator[Row]:
    sizes = (8, 10, 12)
    for method, label, theory, target in (
        ("mp2", "MP2 at 12³, both parts", 3, Target(seconds=120, gigabytes=4)),
        ("rpa", "RPA at 12³", 2, Target()),
    ):
        timings = [
            measure(partial(chem.energy, chem.gaussian_model(), method, (m, m, m)), repeat=1)
            for m in sizes
        ]
        power = growth([m**3 for m in sizes], timings)
        note = f"Time grows as Nk^{power:.1f} from 8³; theory gives Nk^{theory} in the end."
        note += " Costs per k-point and per transfer still dominate."
        yield Row(f"model {label}", timings[-1], target=target, note=note)
