"""The command line. Each command imports what it needs only when it runs, so `--help` is quick."""

import io
import sys
from importlib import import_module
from pkgutil import iter_modules

import typer

from grader.errors import InputError


def application() -> typer.Typer:
    app = typer.Typer(
        help="Generate simplex exercises, typeset them, and mark the working step by step.",
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for module in iter_modules(__path__):
        if commands := getattr(import_module(f"{__name__}.{module.name}"), "commands", None):
            app.add_typer(commands)
    return app


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        application()(arguments, prog_name="simplex-grader")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
