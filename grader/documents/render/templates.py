"""The Jinja templates that frame a document, any of which a folder may override."""

import traceback
from collections.abc import Callable
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib.resources import files
from pathlib import Path

from jinja2 import DictLoader, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from grader.documents.model import Document, Engine
from grader.errors import InputError
from grader.language import tr
from grader.reading.files.encoding import decode

MAX_TEMPLATE_BYTES = 1_000_000

BUILT_IN = Path(str(files("grader.templates")))
STYLESHEET = BUILT_IN / "document.css"


@cache
def _built_in() -> dict[str, str]:
    return {path.name: path.read_text(encoding="utf-8") for path in BUILT_IN.glob("*.j2")}


def overrides(folder: Path | None) -> dict[str, str]:
    """The text of each template that `folder` overrides, by name."""
    if folder is None:
        return {}
    if not folder.is_dir():
        raise InputError("is not a folder of templates.", str(folder))
    found = {}
    for path in sorted(folder.iterdir()):
        if path.name in _built_in():
            found[path.name] = _read(path)
        elif f"{path.name}.j2" in _built_in() or (path.suffix == ".j2" and path.name[0] != "."):
            nearest = get_close_matches(path.name, _built_in(), n=1, cutoff=0)[0]
            raise InputError(f'overrides no template. Did you mean "{nearest}"?', str(path))
    return found


def _read(path: Path) -> str:
    try:
        if path.stat().st_size > MAX_TEMPLATE_BYTES:
            raise InputError(f"is larger than {MAX_TEMPLATE_BYTES:,} bytes, the limit.")
        return decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot be opened: {error.strerror}.", str(path)) from None
    except InputError as error:
        raise error.at(str(path)) from None


def default_engine(folder: Path | None) -> Engine:
    """Typst, unless the instructor has changed the LaTeX and so expects to see the change."""
    return "latex" if any(name.endswith(".tex.j2") for name in overrides(folder)) else "typst"


class _Loader(DictLoader):
    """Gives each template its name as a file name, by which a traceback can be searched."""

    def get_source(self, environment: object, template: str) -> tuple[str, str, Callable[[], bool]]:  # type: ignore[override]
        if template not in self.mapping:
            raise TemplateNotFound(template, f'there is no template "{template}"')
        return self.mapping[template], template, lambda: True


@lru_cache(maxsize=8)
def _environment(overridden: tuple[tuple[str, str], ...]) -> ImmutableSandboxedEnvironment:
    # Jinja's usual braces and `#` mean too much in LaTeX and Typst.
    return ImmutableSandboxedEnvironment(
        "<%", "%>", "<<", ">>", "<#", "#>",
        loader=_Loader(_built_in() | dict(overridden)),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )  # fmt: skip


def filled(
    name: str,
    folder: Path | None,
    document: Document,
    escape: Callable[[str], str],
    **markup: object,
) -> str:
    """Fills in a template. The document's fields are escaped here, and `markup` is not."""
    own = overrides(folder)
    fields = ("title", "subtitle", "course", "student", "due")
    texts = {field: escape(getattr(document, field)) for field in fields}
    texts["due_line"] = escape(tr("Due {date}", date=document.due)) if document.due else ""
    try:
        template = _environment(tuple(own.items())).get_template(name)
        settings = {name: getattr(document, name) for name in ("paper", "language", "is_dense")}
        return template.render(**settings, **texts, **markup)
    except TemplateSyntaxError as error:
        source, line, cause = error.name, error.lineno, error.message
    except Exception as error:  # A template's expressions can raise anything.
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in own]
        if not frames:
            raise
        source, line, cause = frames[-1].filename, frames[-1].lineno or 1, str(error)
    place = str((folder or BUILT_IN) / (source or name))
    raise InputError(f"this template cannot be filled in: {str(cause).rstrip('.')}.", place, line)
