import itertools
from dataclasses import replace

import numpy as np
import pytest

import quadsing as qs
from quadsing.integrands.singularity import FORMS


def factor(centre, order, wave=0):
    """With no symmetry, so that a wrong sign or shift would show."""

    def function(x):
        s = (np.sin(np.pi * (x - centre)) ** 2).sum(-1)
        return s ** (order / 2) * (
            2 + np.sin(2 * np.pi * x[..., 0] + 1) + wave * np.sin(2 * np.pi * x[..., 1])
        )

    return qs.Integrand(function, 2, [qs.Singularity(centre, order)], traceable=False)


A, B, C = factor((0, 0), -1), factor((0.25, 0.5), -0.5, 1j), factor((0.5, 1 / 3), -1.2, 1)
MESHES = [qs.Mesh((4, 6)), qs.Mesh((5, 3), 0.5), qs.Mesh((4, 6, 4, 6), (0.3, 0.5, 0.7, 0.5))]


def node_by_node(f, mesh):
    return qs.trapezoid(replace(f, by_form={}, summands=()), mesh)


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize("mesh", MESHES)
def test_the_fft_equals_the_sum_over_pairs_of_nodes(count, mesh):
    for forms in itertools.combinations([*FORMS, "x1-x2"], count):
        f = 3 * np.prod([g.of(form) for g, form in zip((A, B, C), forms, strict=False)])
        for g in (f, f.reflected(), f.shifted((0.25, 0, 0.5, 1 / 6))):
            assert g.by_form
            assert qs.trapezoid(g, mesh) == pytest.approx(node_by_node(g, mesh), rel=1e-13)


def test_a_product_costs_the_mesh_of_one_variable():
    calls = []
    g = qs.Integrand(
        lambda x: calls.append(len(x)) or 2 + np.cos(2 * np.pi * x[..., 0]), 3, traceable=False
    )
    f = (g.of("x1") + 1) * g.of("x2") * g.of("x2+x1")
    assert qs.trapezoid(f, (20, 20, 20)) == pytest.approx(3 * 2 * 2 + 1 / 4)
    assert sum(calls) < 5 * 20**3


def test_four_factors_and_changed_declarations_are_summed_node_by_node():
    four = A.of("x1") * B.of("x2") * C.of("x2-x1") * C.of("x2+x1")
    assert qs.trapezoid(four, (4, 6)) == node_by_node(four, (4, 6))
    with pytest.raises(qs.QuadsingError, match="no singularity gives that node a value"):
        qs.trapezoid(replace(A.of("x1") * B.of("x2"), singularities=(), variables=2), (4, 6))


def test_an_undeclared_pole_of_a_factor_is_named():
    f = replace(A, singularities=()).of("x1") * C.of("x2") * C.of("x2+x1")
    with pytest.raises(qs.QuadsingError, match="no singularity gives that node a value"):
        qs.trapezoid(f, (4, 6))
