"""Whether the libraries that read scans are there."""

from importlib.util import find_spec

from grader.errors import InputError

_MODULES = ("cv2", "onnxruntime", "PIL", "pypdfium2", "zxingcpp")


def is_installed() -> bool:
    """None of the libraries is loaded to find out."""
    return all(find_spec(name) for name in _MODULES)


def require() -> None:
    if not is_installed():
        raise InputError(
            "reading scans needs some more libraries. In the folder that you cloned "
            'simplex-grader into, run: pip install ".[scan]"'
        )
