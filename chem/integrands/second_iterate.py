"""The amplitude of CCD(2) at any momenta, with its inner integrals on a mesh."""

from collections.abc import Mapping

import numpy as np

from chem.corrections.madelung import Correction
from chem.integrands import arguments
from chem.integrands.diagrams import diagrams
from chem.integrands.evaluation import BoundDiagram
from chem.methods.ccd.equation import HOLES, right_side
from chem.systems.bands import BandSystem
from quadsing.arrays import Array, Reals
from quadsing.integrands.integrand import Integrand
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.progress import track


def second_iterate(first: BoundDiagram, mesh: Mesh) -> Integrand:
    """t_2(ki, kj, ki + q), in the gauge of the amplitude t_1 that `first` is."""
    ki, kj, _ = first.fixed

    def values(points: Reals) -> Array:
        momenta = (np.array([ki, kj, ki + q]) for q in track(points.reshape(-1, 3), "Amplitudes"))
        ratios = np.array([_growth(first.system, k, first.bands, mesh) for k in momenta])
        ratios = ratios.real if first.system.inversion else ratios
        return np.asarray(first.at(points) * ratios.reshape(points.shape[:-1]))

    places = first.diagram.singularity_class(first.fixed, first.bands, first.axes).singularities
    name = f"{first.diagram} of ccd(2) on {mesh}"
    return Integrand(values, 3, places, first.basis, name=name, traceable=False)


def _growth(system: BandSystem, k: Reals, bands: Mapping[str, range], mesh: Mesh) -> complex:
    """t_2 / t_1 at the momenta k = (ki, kj, ka), by Xing and Lin, Eq. 25, with 2ξ t_1 added.

    Each sum's mesh is moved to pass through its strongest singularity. Where ki, kj and ka share
    one mesh this is the solver's amplitude; elsewhere it is off the exact one by O(1/m) at most.
    """
    ki, kj, ka = k
    kb, ratio = ki + kj - ka, 1.0 + 0j
    spaces = {x: arguments.space_of(system, x) for x in "KLCD"}
    permuted = dict(zip("IJAB", (bands[x] for x in "JIBA"), strict=True))
    for factors, coefficient in right_side().expand().items():
        for fixed, outer in [(k, bands), (np.array([kj, ki, kb]), permuted)] * (len(factors) > 1):
            diagram = diagrams()[" ".join(map(str, factors))]
            bound = BoundDiagram.of(diagram, system, fixed, {**spaces, **outer}, [0, 1, 2])
            meshes = [Mesh(mesh.shape, np.multiply(x, mesh.shape)) for x in _centres(bound)]
            ratio += coefficient * bound.normalized().on_meshes(meshes).mean()
    energies = system.bands(np.array([ki, kj, ka, kb]))[0]
    i, j, a, b = (energies[n, bands[x].start] for n, x in enumerate("IJAB"))
    return complex(ratio + Correction().ladder_shift(system, mesh) / (i + j - a - b))


def _centres(bound: BoundDiagram) -> list[Reals]:
    """A node for the mesh of each variable."""
    diagram = bound.diagram
    places = diagram.singularity_class(bound.fixed, bound.bands, bound.axes).singularities
    if diagram.variables == 1 and places:
        return [np.array(min(places, key=lambda s: s.order).at)]
    free = np.eye(5)[: diagram.variables]
    indices = [next(x for x, k in diagram.momenta.items() if (k == own).all()) for own in free]
    return [bound.fixed[0 if x in HOLES else 2] for x in indices]
