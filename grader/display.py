"""The hooks by which Jupyter and IPython show an object."""

from importlib import import_module
from types import ModuleType


class Displayed:
    """Shown in a notebook as `documents/notebook.py` lays it out."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        html: str = _notebook().as_html(self)
        return html

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": _notebook().as_text(self)}


def _notebook() -> ModuleType:
    """Found by name, since the mathematics must not depend on the code that draws it."""
    return import_module("grader.documents.notebook")
