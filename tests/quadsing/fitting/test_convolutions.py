"""Each convolution against the sum over k that it stands for, written out."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from quadsing.errors import NotConvergedError
from quadsing.fitting import crossed, exponentials, fit
from quadsing.fitting.convolution import transform
from quadsing.fitting.exponentials import resolvent_rule
from quadsing.fitting.hoppings import Hoppings, Images
from quadsing.fitting.pairs import Levels, Limits, Pairs
from quadsing.fitting.rings import ring_sums
from quadsing.lattices.mesh import Mesh

POINTS = 7


def noise(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


@pytest.fixture(params=["twisted", "staggered", "limits", "reversible"])
def pairs(request):
    rng, shape = np.random.default_rng(1), (1, 2, 3)
    lower = Mesh(shape, (0.1, 0.7, 0.8) if request.param == "staggered" else (0.1, 0.2, 0.3))
    upper, cells = Mesh(shape, (0.1, 0.2, 0.3)), rng.normal(size=(3, POINTS, POINTS)) / 20

    def root(q):  # that at −q is its conjugate
        return cells[0] + np.tensordot(np.exp(2j * np.pi * q[1:]), cells[1:], 1)

    coupling = SimpleNamespace(
        points=range(POINTS), root=root, kernel=lambda q: root(q) @ root(q).conj().T
    )
    if request.param == "reversible":  # ψ at −k is ψ* at k, so the propagators are real
        mesh = Mesh(shape)
        levels, values = -rng.random((6, 5)) + np.array([0, 0, 2, 3, 4]), noise(rng, 6, 5, POINTS)
        levels, values = levels + levels[mesh.negatives], values + values[mesh.negatives].conj()
        cuts = slice(2), slice(2, None)
        return Pairs(coupling, *(Levels(mesh, levels[:, n], values[:, n] / 2) for n in cuts))
    limits = Limits(noise(rng, 3, 6, 2, 3) / 5, np.array([0.7, 0.5, -0.2]))
    return Pairs(
        coupling,
        Levels(lower, -rng.random((6, 2)), noise(rng, 6, 2, POINTS)),
        Levels(upper, 0.4 + 3 * rng.random((6, 3)), noise(rng, 6, 3, POINTS)),
        limits if request.param == "limits" else None,
    )


def channels(pairs, q):
    """Weights, and the factors [k, i, a, P] and gaps [k, i, a] of the pairs at q and at −q."""
    sides = []
    for sign in (1, -1):
        onward = pairs.lower.mesh.translate(sign * q, pairs.upper.mesh)
        products = np.einsum("kiI,kaI->kiaI", pairs.lower.values.conj(), pairs.upper.values[onward])
        gaps = pairs.upper.levels[onward, None] - pairs.lower.levels[:, :, None]
        sides.append((products @ pairs.fit.root(sign * q), gaps))
    if pairs.limits is None or q.any():
        return [(1.0, *sides)]
    return [
        (
            weight,
            *((np.concatenate([x, s * column[..., None]], 3), gaps) for s, (x, gaps) in signed),
        )
        for column, weight in zip(*pairs.limits, strict=True)
        for signed in [list(zip((1, -1), sides, strict=True))]
    ]


@pytest.mark.parametrize("shape", [(2, 3, 4), (5, 5, 5), (1, 1, 41)])
def test_transform_is_numpys(shape):
    values = noise(np.random.default_rng(0), *shape, 3)
    flat, expected = values.reshape(-1, 3), np.fft.fftn(values, axes=(0, 1, 2)).reshape(-1, 3)
    assert_allclose(transform(flat, shape, -1), expected, atol=1e-11)
    assert_allclose(transform(expected, shape, 1), flat * len(flat), atol=1e-10)


def test_rings_are_the_sums_over_pairs(pairs, monkeypatch):
    monkeypatch.setattr(fit, "BATCH", 4e3)  # several batches
    frequencies, transfers = np.array([0.2, 3.0]), pairs.transfers.points
    expected = np.zeros((6, 2, 2))
    for (n, q), (m, omega) in itertools.product(enumerate(transfers), enumerate(frequencies)):
        for weight, (left, up), (right, down) in channels(pairs, q):
            response = np.einsum("kiaP,kia,kiaQ->PQ", left, 1 / (up - 1j * omega), left.conj())
            response += np.einsum("kiaP,kia,kiaQ->PQ", right.conj(), 1 / (down + 1j * omega), right)
            response *= 2 / 6
            logarithm = np.linalg.slogdet(np.eye(len(response)) + response).logabsdet
            terms = -np.trace(response @ response) / 2, logarithm - response.trace()
            expected[n, m] += weight * np.real(terms)
    assert_allclose(ring_sums(pairs, transfers, frequencies, 1e-8), expected, rtol=1e-6)


def test_crossed_sum_is_the_sum_over_three_nodes(pairs, monkeypatch):
    monkeypatch.setattr(crossed, "BLOCK", 5e3)  # several blocks
    couplings, gaps = np.zeros((2, 6, 6, 6, 2, 3, 2, 3), dtype=complex)
    ki, kj = np.indices((6, 6))
    for q in pairs.transfers.points:
        ka = pairs.lower.mesh.translate(q, pairs.upper.mesh)[ki]
        for weight, (left, up), (right, down) in channels(pairs, q):
            couplings[ki, kj, ka] += weight * np.einsum("kiaP,ljbP->kliajb", left, right)
            gaps[ki, kj, ka] = np.add.outer(up, down).transpose(0, 3, 1, 2, 4, 5)
    low, high = pairs.lower.mesh.points, pairs.upper.mesh.points
    kb = pairs.upper.mesh.nodes_at(low[:, None, None] + low[:, None] - high)
    swapped = couplings[ki[..., None], kj[..., None], kb].swapaxes(4, 6)
    expected = (couplings * swapped.conj() / gaps).sum().real / 6**3
    assert crossed.crossed_sum(pairs, [], 1e-12) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("lowest", "highest", "tolerance"), [(0.1, 30, 1e-5), (1, 1, 1e-8)])
def test_resolvents_have_the_stated_accuracy_between_the_fitted_gaps(lowest, highest, tolerance):
    frequencies = np.geomspace(lowest / 10, 10 * highest, 7)
    times, weights = resolvent_rule(lowest, highest, frequencies, tolerance)
    gaps = np.geomspace(lowest, highest, 1001)[:, None]
    errors = np.exp(-gaps * times) @ weights.T - 1 / (gaps - 1j * frequencies)
    assert tolerance / 300 < abs(gaps * errors).max() < 1.05 * tolerance


def test_an_accuracy_out_of_reach_is_refused(monkeypatch):
    monkeypatch.setattr(exponentials, "_MOST", 6)
    with pytest.raises(NotConvergedError, match="less accuracy"):
        resolvent_rule(1, 2, np.ones(1), 1e-17)


def test_a_short_ranged_operator_is_recovered_between_the_nodes():
    rng, lattice = np.random.default_rng(2), np.array([[1, 0, 0], [3.2, 1, 0], [0, 0.3, 1.1]])
    sites, vectors = np.array([[0, 0, 0], [0.3, 0.4, 2.2]]), Mesh((31, 9, 9)).indices - (15, 4, 4)
    apart = np.linalg.norm((vectors[:, None, None] + sites - sites[:, None]) @ lattice, axis=3)
    exact, k = Hoppings(vectors, noise(rng, *apart.shape) * (apart < 1.9)), rng.random((3, 3))

    def error(m):
        found = Images(lattice, (m,) * 3, sites).hoppings(exact.at(Mesh((m,) * 3).points))
        return abs(found.at(k) - exact.at(k)).max()

    assert error(4) < 1e-11
    assert error(3) > 0.1
