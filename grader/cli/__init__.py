"""The command line. Each command imports what it needs only when it runs, so `--help` is quick."""

import atexit
import gc
import io
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from grader.errors import InputError

# Each command is the function of its name, in the module given here.
_COMMANDS = {
    **dict.fromkeys(("demo", "init"), "start"),
    "build": "build",
    "scan": "scan",
    "grade": "grade",
    "solve": "one_lp",
    "generate": "generate",
    "check": "one_lp",
    **dict.fromkeys(("verify", "export"), "build"),
    **dict.fromkeys(("serve", "worker", "link", "lti", "backup", "restore"), "serve"),
}


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"simplex-grader {version('simplex-grader')}")
        raise typer.Exit


_VERSION = typer.Option(
    "--version", callback=_show_version, is_eager=True, help="Show the version."
)


def _options(version: Annotated[bool, _VERSION] = False) -> None:
    """Generate simplex exercises, typeset them, and mark the working step by step."""


def application(names: Iterable[str] = _COMMANDS) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_options)
    for name in names:
        module = import_module(f"{__name__}.{_COMMANDS[name]}")
        if isinstance(command := getattr(module, name), typer.Typer):
            app.add_typer(command, name=name)
        else:
            # Without its own `short_help`, a long summary is cut short instead of wrapped.
            app.command(short_help=command.__doc__.partition("\n")[0])(command)
    return app


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Start-up makes many objects and little garbage.
    gc.set_threshold(100_000)
    if arguments is None:
        # The process ends with this command, so Python need not search for garbage on the way out.
        atexit.register(gc.freeze)
    words = sys.argv[1:] if arguments is None else arguments
    named = [word for word in words[:1] if word in _COMMANDS]
    try:
        application(named or _COMMANDS)(arguments, prog_name="simplex-grader")
    except InputError as error:
        _refuse(error)
    except OSError as error:
        # Even asking whether a path exists can fail, as in a folder that may not be read.
        if error.filename is None:
            raise
        _refuse(InputError(f"{error.strerror}. Choose another place.", str(error.filename)))


def _refuse(error: InputError) -> NoReturn:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)
