from xml.etree import ElementTree

import pytest

import quadsing as qs

RESULTS = {
    "integrand": lambda f: f,
    "lemma": lambda f: qs.lemma("14"),
    "classification": qs.classify,
    "convergence": qs.convergence,
    "order": qs.measure_order,
    "bound": lambda f: qs.derivative_bound(f, 1),
    "estimate": lambda f: qs.integrate(f, 1e-6),
}


@pytest.mark.parametrize("make", RESULTS.values(), ids=RESULTS)
def test_results_show_as_tables_in_which_a_name_stays_text(make):
    witness = qs.lemma("14").integrand(dim=1, order=0.5)
    f = qs.Integrand(witness.function, 1, witness.singularities, name="<script> & co")
    page = ElementTree.fromstring(f"<div>{make(f)._repr_html_()}</div>")
    assert len(page.findall("table/tr")) > 1
    assert page.find(".//script") is None
