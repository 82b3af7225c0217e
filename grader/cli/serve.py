"""The service's commands: `serve`, `worker`, `link`, `lti`, `backup` and `restore`."""

import os
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from grader.cli.console import note
from grader.errors import InputError

_EXTRA = ("django", "dj_database_url", "django_tasks_db", "granian", "lti_tool", "whitenoise")
_DEFAULT_DATA = Path("simplex-data")

Data = Annotated[
    Path,
    typer.Option(
        envvar="SIMPLEX_GRADER_DATA", help="The service's folder, unless DATABASE_URL is set."
    ),
]
Url = Annotated[
    str | None,
    typer.Option(envvar="SIMPLEX_GRADER_URL", help="The address at which people reach it."),
]


def _open(data: Path, url: str | None = None, *, create: bool = False) -> None:
    if not all(map(find_spec, _EXTRA)):
        raise InputError('the service needs the web extra. In the clone: pip install ".[web]"')
    from grader.web.runtime import startup

    # The server's other processes read their settings from the environment.
    os.environ["SIMPLEX_GRADER_DATA"] = str(data)
    if url:
        os.environ["SIMPLEX_GRADER_URL"] = url
    startup.configure()
    startup.open_database(create=create)


def serve(
    data: Data = _DEFAULT_DATA,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    url: Url = None,
    demo: Annotated[bool, typer.Option("--demo", help="Load a sample class.")] = False,
) -> None:
    """Run the web service and its worker."""
    everywhere = host in ("0.0.0.0", "::")
    if everywhere and not url:
        note("other machines are refused until --url gives the address that they will use.")
    name = "127.0.0.1" if everywhere else f"[{host}]" if ":" in host else host
    url = url or f"http://{name}:{port}"
    _open(data, url, create=True)
    from grader.web.accounts import links
    from grader.web.runtime import server
    from grader.web.runtime.demo import sample_class

    server.check_free(host, port)
    lines = [f"Serving at {url} (press Ctrl+C to stop)."]
    if demo:
        instructor, student = sample_class()
        lines += [f"Student:    {links.issue(student)}", f"Instructor: {links.issue(instructor)}"]
    elif invitation := links.first_invitation():
        lines += ["Open this link, which works once, to become the first instructor:", invitation]
    server.serve(host, port, lambda: print("\n".join(lines), flush=True))


def worker(data: Data = _DEFAULT_DATA, url: Url = None) -> None:
    """Run one more worker for the service's PDFs, regrades and email."""
    _open(data, url)
    from grader.web.runtime.worker import work

    work()


def link(
    email: Annotated[str, typer.Argument(help="Their email address.")],
    data: Data = _DEFAULT_DATA,
    url: Url = None,
) -> None:
    """Print a new sign-in link for an instructor or assistant who has lost theirs."""
    _open(data, url)
    from grader.web.accounts import links

    for person in links.staff_with(email):
        courses = ", ".join(dict.fromkeys(each.course.title for each in person.memberships.all()))
        print(f"{person.name} ({courses or 'no course'}): {links.issue(person)}")


def lti(data: Data = _DEFAULT_DATA, url: Url = None) -> None:
    """Print a link to the page where an LMS is registered with the service."""
    _open(data, url)
    from grader.web.lti import tickets

    print(f"This link works for 8 hours, and replaces any earlier one:\n{tickets.platforms_link()}")


def backup(
    file: Annotated[Path, typer.Argument(help="The file to write.")], data: Data = _DEFAULT_DATA
) -> None:
    """Copy the whole service into one file, while it runs."""
    _open(data)
    from grader.web.runtime.backups import back_up

    back_up(file)
    print(f"Backed up to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file written by backup.")],
    data: Data = _DEFAULT_DATA,
    replace: Annotated[
        bool, typer.Option("--replace", help="Delete what the service holds now.")
    ] = False,
) -> None:
    """Restore the service from a backup, running or not."""
    _open(data, create=True)
    from grader.web.runtime import backups

    backups.restore(file, replace=replace)
    print(f"Restored from {file}.")
