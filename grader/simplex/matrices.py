"""Exact vectors and matrices, as tuples."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from operator import mul
from typing import TypeAlias, TypeVar

from gmpy2 import mpq

Rational: TypeAlias = mpq
Vector: TypeAlias = tuple[Rational, ...]
Matrix: TypeAlias = tuple[Vector, ...]
Row: TypeAlias = int
Column: TypeAlias = int
Basis: TypeAlias = tuple[Column, ...]
Key = TypeVar("Key")

ZERO = Rational(0)
ONE = Rational(1)


def vector(entries: Iterable[int | str | Rational]) -> Vector:
    return tuple(map(Rational, entries))


def dense(entries: Mapping[Key, Rational], keys: Iterable[Key]) -> Vector:
    """The entry of each key, or zero where there is none."""
    return tuple([entries.get(key, ZERO) for key in keys])


def unit(size: int, position: int) -> Vector:
    return (ZERO,) * position + (ONE,) + (ZERO,) * (size - position - 1)


@lru_cache(maxsize=16)
def identity(size: int) -> Matrix:
    return tuple(unit(size, position) for position in range(size))


def dot(left: Iterable[Rational], right: Iterable[Rational]) -> Rational:
    total: Rational = sum(map(mul, left, right), ZERO)
    return total


def transposed(matrix: Sequence[Vector]) -> Matrix:
    return tuple(zip(*matrix))


def times_vector(matrix: Matrix, column: Vector) -> Vector:
    return tuple([dot(row, column) for row in matrix])


def product(left: Matrix, right: Matrix) -> Matrix:
    columns = transposed(right)
    return tuple(times_vector(columns, row) for row in left)


def eliminate(matrix: Matrix, column: Sequence[Rational], row: Row) -> Matrix:
    """Apply to `matrix` the row operations that turn `column` into the unit vector of `row`."""
    pivot = column[row]
    lead = matrix[row] if pivot == ONE else tuple([a / pivot if a else a for a in matrix[row]])
    rows = list(matrix)
    for index, factor in enumerate(column):
        if factor and index != row:
            rows[index] = tuple([a - factor * b if b else a for a, b in zip(rows[index], lead)])
    rows[row] = lead
    return tuple(rows)


def echelon(matrix: Matrix) -> tuple[Matrix, tuple[Column, ...]]:
    """The non-zero rows of the reduced row echelon form, and the column that leads each."""
    leads: dict[Row, Column] = {}
    for column in range(len(matrix[0]) if matrix else 0):
        entries = [row[column] for row in matrix]
        row = next((i for i, entry in enumerate(entries) if entry and i not in leads), None)
        if row is not None:
            matrix = eliminate(matrix, entries, row)
            leads[row] = column
    return tuple(matrix[row] for row in leads), tuple(leads.values())


def inverse(matrix: Matrix) -> Matrix | None:
    """The inverse of a square matrix, or None if it is singular."""
    size = len(matrix)
    rows, leads = echelon(tuple(row + unit(size, i) for i, row in enumerate(matrix)))
    return tuple(row[size:] for row in rows) if leads == tuple(range(size)) else None


def eta(column: Sequence[Rational], row: Row) -> Matrix:
    """The identity with `column` in position `row`, so that B_new = B·eta."""
    columns = identity(len(column))
    return tuple(zip(*columns[:row], column, *columns[row + 1 :]))


def eta_inverse(column: Vector, row: Row) -> Matrix:
    """The inverse of `eta(column, row)`, so that B_new⁻¹ = eta_inverse·B⁻¹."""
    scale = -column[row]
    factors = [entry / scale for entry in column]
    factors[row] = ONE / column[row]
    return eta(factors, row)
