"""`quadsing analyze`: all that the library can say about a typed integrand."""

from dataclasses import replace
from typing import Annotated

import typer

from quadsing.cli.output import Output
from quadsing.cli.sizes import sizes_in


def analyze(
    formula: Annotated[
        str,
        typer.Argument(
            help='In x, y, z, with period 1, as in "1/(2-cos(2*pi*x)-cos(2*pi*y))^0.5".'
        ),
    ],
    dim: Annotated[
        int | None,
        typer.Option(help="The number of axes; by default, as many as the formula uses."),
    ] = None,
    sizes: Annotated[str | None, typer.Option(help="Points per axis, as in 8,16,32.")] = None,
    tol: Annotated[float, typer.Option(help="The absolute tolerance of the integral.")] = 1e-10,
) -> Output:
    """Find a formula's singular points and orders, its lemma, rate and constant, and its mean."""
    from quadsing.discovery.integral import integrate
    from quadsing.integrands.integrand import Integrand
    from quadsing.lemmas.classification import classify
    from quadsing.lemmas.meshes import cubic_meshes, suitable_meshes
    from quadsing.lemmas.study import convergence

    counts = None if sizes is None else sizes_in(sizes)
    f = Integrand.from_expression(formula, dim)
    meshes = suitable_meshes(f) if counts is None else cubic_meshes(f, counts)
    theory, integral = classify(f, meshes[-1]), integrate(f, tol)
    record = convergence(f, counts, exact=integral.value if integral.converged else None)
    if integral.converged:
        record = replace(record, noise=max(record.noise, integral.error / 10))
    document = {
        "formula": f.name,
        "dim": f.dim,
        "singularities": [
            {"at": s.at, "order": s.order, "logarithm": s.logarithm, "value": s.value}
            for s in f.singularities
        ],
        "lemma": theory.lemma,
        "failed_hypotheses": theory.failures,
        "predicted_rate": record.predicted_rate,
        "rate": record.rate,
        "verdict": record.verdict,
        "constant": record.series[0][1] if record.series else None,
        **integral.to_dict(),
        "convergence": record,
    }
    series = " ".join(f"{c:+.10g} m^-{power:g}" for power, c in record.series)
    text = [
        f"Singular points: {f.singularity_class if f.singularities else 'none found'}",
        f"Mean over the cell: {integral}",
        *([f"Predicted error of the rule: {series} …"] if series else []),
        f"\n{record}",
    ]
    return Output(document, text, failed=record.verdict == "slower")
