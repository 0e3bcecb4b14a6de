"""The `quadsing` command.

A sub-command is a function with Typer's annotations that returns an `Output`. The frame adds
`--json`, progress, warnings, errors and the exit code. Upper layers register theirs under the
entry-point group `quadsing.commands`. So that `--help` is instant, a sub-command's module imports
NumPy and anything heavier only inside its functions.
"""

import functools
import inspect
import io
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from importlib import metadata
from typing import Annotated, Any

import typer

from quadsing.cli.output import Output
from quadsing.errors import QuadsingError
from quadsing.runtime import progress
from quadsing.runtime.environment import let_idle_threads_sleep

_GROUP = "quadsing.commands"
_CORE = ("verify", "analyze", "cache")
_Json = Annotated[bool, typer.Option("--json", help="Print one JSON document instead of text.")]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command. It exits with 0, with 1 if a check fails, or with 2 for bad input."""
    let_idle_threads_sleep()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_quadsing)
    commands = _commands()
    for name in [arguments[0]] if arguments and arguments[0] in commands else commands:
        command = commands[name].load()
        app.command(name, short_help=inspect.getdoc(command))(_framed(command))
    app(arguments, prog_name="quadsing")


def _commands() -> dict[str, metadata.EntryPoint]:
    core = [metadata.EntryPoint(name, f"quadsing.cli.{name}:{name}", _GROUP) for name in _CORE]
    return {point.name: point for point in (*metadata.entry_points(group=_GROUP), *core)}


def _print_version(wanted: bool) -> None:
    if wanted:
        print("quadsing", metadata.version("quadsing"))
        raise typer.Exit


def _quadsing(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Quadrature error of singular periodic integrands, and finite-size error of k-point sums."""


def _framed(command: Callable[..., Output]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(as_json: bool, **options: Any) -> None:
        try:
            with _commentary_on_stderr():
                output = command(**options)
        except QuadsingError as error:
            print(f"Error: {error}", file=sys.stderr)
            raise typer.Exit(2) from None
        except MemoryError as error:
            print(f"Error: Out of memory. {error} Use smaller meshes.", file=sys.stderr)
            raise typer.Exit(2) from None
        output.print(as_json)
        raise typer.Exit(int(output.failed))

    flag = inspect.Parameter(
        "as_json", inspect.Parameter.KEYWORD_ONLY, default=False, annotation=_Json
    )
    own = inspect.signature(command, eval_str=True).parameters.values()
    vars(run)["__signature__"] = inspect.Signature([*own, flag])
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, flag)}
    return run


@contextmanager
def _commentary_on_stderr() -> Iterator[None]:
    """Progress, warnings and whatever other libraries print stay out of the result."""
    said: set[str] = set()

    def say_once(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in said:
            said.add(str(message))
            print(f"Warning: {message}", file=sys.stderr)

    with warnings.catch_warnings(), progress.shown(), redirect_stdout(sys.stderr):
        warnings.showwarning = say_once
        yield
