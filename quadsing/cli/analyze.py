"""`quadsing analyze`: all that the library can say about a typed integrand."""

import math
from dataclasses import replace
from typing import Annotated, Any

import typer

from quadsing.cli.output import Output
from quadsing.cli.sizes import sizes_in
from quadsing.errors import InputError

_UNRESOLVED = "No part of the formula is singular, but it has a peak that needs finer meshes."


def analyze(
    formula: Annotated[
        str,
        typer.Argument(
            help='In x, y, z or kx, ky, kz, as in "1/sqrt(2-cos(x)-cos(y))". Its period is found.'
        ),
    ],
    dim: Annotated[
        int | None,
        typer.Option(help="The number of axes; by default, as many as the formula uses."),
    ] = None,
    sizes: Annotated[str | None, typer.Option(help="Points per axis, as in 8,16,32.")] = None,
    tol: Annotated[float, typer.Option(help="The absolute tolerance of the integral.")] = 1e-10,
    parameter: Annotated[
        list[str] | None, typer.Option("--set", help="A parameter, as in mu=0.5; one --set each.")
    ] = None,
    period: Annotated[
        str | None, typer.Option(help="The period, as in 4pi, or one for each axis: 2pi,1.")
    ] = None,
) -> Output:
    """Find a formula's singular points and orders, its lemma, rate and constant, and its mean."""
    from quadsing.discovery.from_formula import call_of_formula
    from quadsing.discovery.integral import integrate
    from quadsing.integrands.integrand import Integrand
    from quadsing.lemmas.classification import classify
    from quadsing.lemmas.meshes import cubic_meshes, suitable_meshes
    from quadsing.lemmas.study import convergence, study

    counts = None if sizes is None else sizes_in(sizes)
    pairs = (setting.partition("=") for setting in parameter or [])
    args = {name.strip(): _number(value, f"--set {name}") for name, _, value in pairs}
    given = None if period is None else [_number(p, "--period") for p in period.split(",")]
    periods = call_of_formula(formula, given, args, dim).periods.tolist()
    f = Integrand.from_expression(formula, dim, period=given, args=args)
    meshes = suitable_meshes(f) if counts is None else cubic_meshes(f, counts)
    theory, integral = classify(f, meshes[-1]), integrate(f, tol)
    exact = integral.value if integral.converged else None
    record = study(f, meshes, exact, math.nan) if f.unlisted else convergence(f, counts, exact)
    if record.verdict == "slower" and not f.singularities:
        record = replace(study(f, meshes, exact, math.nan), notes=(_UNRESOLVED,))
    if integral.converged:
        record = replace(record, noise=max(record.noise, integral.error / 10))
    document = {
        "formula": f.name,
        "dim": f.dim,
        "periods": periods,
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
    cell = ", ".join("2π" if p == math.tau else f"{p:g}" for p in periods)
    series = " ".join(f"{c:+.10g} m^-{power:g}" for power, c in record.series)
    text = [
        *([f"Periods: {cell}. Points are in units of these."] if set(periods) != {1} else []),
        f"Singular points: {f.roughness if f.singularities or f.unlisted else 'none found'}",
        f"Mean over the cell: {integral}",
        *([f"Predicted error of the rule: {series} …"] if series else []),
        f"\n{record}",
    ]
    return Output(document, text, failed=record.verdict == "slower")


def _number(text: str, option: str) -> Any:
    from quadsing.integrands.formula import parse

    try:
        number = complex(parse(text).expression)
    except (InputError, TypeError):
        raise InputError(
            f"{option} has the value {text!r}. Give a number, as in 0.5 or 2pi."
        ) from None
    return number if number.imag else number.real
