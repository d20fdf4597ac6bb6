"""The list of commands, and how each ends. Commands import what they need when they run, so help is quick."""

import atexit
import gc
import os
import sys
from collections.abc import Callable
from functools import wraps
from importlib import metadata
from typing import Annotated, Any

import typer

from ..catalog import CatalogError
from ..solvers import InputError
from . import building, demo, reading, solving
from .options import CatalogOption

app = typer.Typer(
    name="lensatlas",
    help="Index maps of metasurface unit cells, with error bars. Bare numbers are in mm, GHz and degrees.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"lensatlas {metadata.version('lensatlas')}")
        raise typer.Exit


@app.callback()
def _before_any_command(
    catalog: CatalogOption = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Print the version.")] = False,
) -> None:
    if catalog:
        os.environ["LENSATLAS_CATALOG"] = catalog


def _with_exit_codes(command: Callable[..., None]) -> Callable[..., None]:
    """One message and no traceback: 2 for bad input, 1 for anything else."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            command(**arguments)
            sys.stdout.flush()
        except (BrokenPipeError, typer.Exit):
            raise  # typer ends these quietly
        except (Exception, KeyboardInterrupt) as error:
            if os.environ.get("LENSATLAS_DEBUG"):
                raise
            print(f"Error: {_message(error)}", file=sys.stderr)
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None

    return run


def _message(error: BaseException) -> str:
    if isinstance(error, InputError | CatalogError):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "Interrupted. Published tables are as they were, and the same command resumes a build."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename or 'a file'}. Check its permissions and the disk's free space."
    return f"{type(error).__name__}: {error}. Set LENSATLAS_DEBUG=1 to see where."


for _name, _command in ({"demo": demo.demo, "solve": solving.solve} | building.COMMANDS | reading.COMMANDS).items():
    app.command(_name)(_with_exit_codes(_command))


def main() -> None:
    """Run the command in `sys.argv`."""
    for stream in (sys.stdout, sys.stderr):
        # A console that cannot show a character must not cost the user the result.
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")
    atexit.register(gc.freeze)  # spares Python's last garbage collections, a fifth of a short command's time
    app(prog_name="lensatlas")
