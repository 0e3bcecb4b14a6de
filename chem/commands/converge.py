"""`quadsing converge`."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from chem.commands import options
from quadsing.cli.options import Plot, Scheduler, Workers
from quadsing.cli.output import Output
from quadsing.cli.sizes import sizes_in
from quadsing.errors import InputError

if TYPE_CHECKING:
    from quadsing.rates.record import Convergence


def converge(
    system: Annotated[
        str,
        typer.Argument(
            help="A preset (model-anisotropic, model-isotropic, h2, h2-z, lih, si, diamond), "
            "a structure file (CIF, POSCAR, extended XYZ) or a PySCF checkpoint."
        ),
    ],
    method: options.Method,
    sizes: Annotated[
        str, typer.Option(help="Points per axis of each mesh, as in 2,3,4 or 2-6.")
    ] = "2,3,4",
    limit: Annotated[
        bool,
        typer.Option(
            "--limit",
            help="Give the best limit from meshes up to the largest size; also of several methods, "
            "as in hf,rpa.",
        ),
    ] = False,
    axes: Annotated[str, typer.Option(help="The sampled axes: xyz, yz or z, say.")] = "xyz",
    madelung: options.Madelung = "both",
    staggered: options.Staggered = False,
    correction: options.Correction = "none",
    twist: Annotated[
        str, typer.Option(help="Shift the k-points by so many steps, as in 0.25; or balanced.")
    ] = "0",
    reference: Annotated[
        str,
        typer.Option(
            help="The limit to measure errors from: zeta for that of --limit, or VALUE+-ERROR."
        ),
    ] = "none",
    basis: Annotated[str | None, typer.Option(help="By default, gth-szv.")] = None,
    pseudo: Annotated[
        str | None, typer.Option(help="For a structure file: gth-pade by default, or none.")
    ] = None,
    potential: options.Potential = None,
    frozen: options.Frozen = None,
    auxbasis: options.Auxbasis = None,
    lindep: options.Lindep = None,
    fitting: options.Fitting = None,
    tolerance: options.Tolerance = None,
    primitive: options.Primitive = False,
    plot: Plot = None,
    scheduler: Scheduler = None,
    workers: Workers = None,
) -> Output:
    """Follow an energy over k-point meshes: its rate and its limit."""
    import chem
    from chem.limits.reading import read_reference, read_twist
    from chem.methods.options import Options
    from chem.systems.presets import load_system
    from quadsing.runtime.cluster import connected
    from quadsing.runtime.versions import versions

    several = limit and any(sign in method for sign in ",+")
    names = [name.strip() for name in method.split(",")] if several else [method]
    chosen = Options(
        names[0].split("+")[0] if several else method,
        madelung,
        staggered,
        None if correction == "none" else correction,
    )
    meshes, shift, exact = sizes_in(sizes), read_twist(twist), read_reference(reference)
    if limit and (staggered or chosen.correction or plot or shift or exact):
        raise InputError(
            "--limit chooses its own meshes and corrections. Leave out --staggered, "
            "--correction, --twist, --reference and --plot."
        )
    made: dict[str, Any] = {"frozen": options.frozen_in(frozen), "primitive": primitive}
    made |= {"auxbasis": auxbasis, "lindep": lindep, "fitting": fitting, "tolerance": tolerance}
    crystal = load_system(system, basis, pseudo, potential, **made)
    named = {"system": crystal.name, "method": chosen.method, "axes": axes, "unit": "Ha"}
    about: dict[str, Any] = {**named, **made, "versions": versions()}
    with connected(scheduler, workers) as executor:
        if several:
            found = chem.limit(crystal, names, max(meshes), axes, madelung, executor=executor)
            limits = {name: each.to_dict() for name, each in found.items()}
            lines = [f"{name}: {each}" for name, each in found.items()]
            headline = f"{crystal.name}: limits in Ha per cell"
            return Output(about | {"method": method, "limits": limits}, [headline, *lines])
        if limit or isinstance(exact, str):
            # Every Madelung setting has the same limit, and `both` finds it best.
            setting = madelung if limit else "both"
            exact = chem.limit(crystal, method, max(meshes), axes, setting, executor=executor)
            if limit:
                headline = f"{crystal.name}: limit of {chosen.method}, in Ha per cell"
                return Output(about | exact.to_dict(), [headline, str(exact)])
        given: dict[str, Any] = asdict(chosen) | {"twist": shift}
        record = chem.convergence(
            crystal, sizes=meshes, axes=axes, exact=exact, executor=executor, **given
        )
    if plot is not None:
        _draw(record, plot)
    return Output(
        about | given | record.to_dict() | {"limit": record.limit},
        [repr(record), f"Limit, in Ha per cell: {record.limit}"],
        failed=record.verdict == "slower",
    )


def _draw(record: "Convergence", path: Path) -> None:
    from quadsing.plots.style import literal, panels, save, style

    figure, (ax,) = panels()
    with style():
        replace(record, label="").plot(ax).set_title(literal(record.label), wrap=True)
    save(figure, path)
