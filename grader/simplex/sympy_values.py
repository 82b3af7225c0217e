"""Our numbers and matrices as sympy's, for work in a notebook."""

from numbers import Rational as AnyRational
from typing import Any

import sympy  # type: ignore[import-untyped]

from grader.errors import InputError
from grader.simplex.bigm import BigM
from grader.simplex.tableau import Tableau


def to_sympy(value: object) -> Any:
    """A number, a vector (as a column), a matrix or a tableau, in sympy's exact types.

    A tableau becomes the matrix that a notebook shows: the right-hand side is its last column, and
    z_j − c_j its last row. Big-M's M is a positive symbol.
    """
    match value:
        case Tableau():
            rows = [(*row, rhs) for row, rhs in zip(value.rows, value.rhs)]
            return to_sympy([*rows, (*(-cost for cost in value.reduced_costs), value.objective)])
        case tuple() | list():
            return sympy.Matrix([_entries(each) for each in value])
    return _number(value)


def _entries(value: object) -> list[Any]:
    return list(map(_number, value if isinstance(value, tuple | list) else [value]))


def _number(value: object) -> Any:
    if isinstance(value, BigM):
        return _number(value.multiple) * sympy.Symbol("M", positive=True) + _number(value.constant)
    if isinstance(value, AnyRational):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    raise InputError(f"{value!r:.40} is not an exact number, a vector, a matrix or a tableau.")
