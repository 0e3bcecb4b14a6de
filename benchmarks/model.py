"""The Gaussian model on large meshes."""

from collections.abc import Iterator
from functools import partial

import chem
from benchmarks.harness import Row, Target, Timing, growth, measure
from chem.methods.channels import Channels, all_channels
from chem.methods.driver import reference_for
from chem.methods.mp2 import pair_energy
from chem.methods.options import Options
from chem.methods.reference import Reference
from chem.methods.rpa import channel_energy
from quadsing.runtime import store

THREADS = 2
SIZES = (6, 8, 10, 12)


def rows() -> Iterator[Row]:
    wholes = {method: _from_nothing(method) for method in ("mp2", "rpa")}
    sums = [_sums(m) for m in SIZES]
    for method, label, theory, target in (
        ("mp2", "MP2 at 12³, both parts", 3, Target(seconds=120, gigabytes=4)),
        ("rpa", "RPA at 12³", 2, Target()),
    ):
        timings = [each[method] for each in sums]
        note = (
            f"The sum itself takes {timings[-1].seconds:.2g} s, and grows as "
            f"Nk^{growth([m**3 for m in SIZES], timings):.1f} from 6³; theory gives Nk^{theory}. "
            "Symmetry saves more on finer meshes. The rest is the bands and their factors."
        )
        yield Row(f"model {label}", wholes[method], target=target, note=note)


def _from_nothing(method: str) -> Timing:
    with store.empty():
        return measure(partial(chem.energy, chem.gaussian_model(), method, SIZES[-1]), repeat=1)


def _sums(m: int) -> dict[str, Timing]:
    system = chem.gaussian_model()
    reference = reference_for(system, Options("mp2"), m)
    channels = all_channels(reference)
    return {
        "mp2": measure(partial(pair_energy, reference, channels, channels), repeat=2),
        "rpa": measure(partial(_frequency_integrals, reference, channels), repeat=2),
    }


def _frequency_integrals(reference: Reference, channels: Channels) -> list[float]:
    nodes, _ = reference.irreducible_transfers
    return [channel_energy(channels.members[q], reference.transfers.size) for q in nodes]
