"""The equations and objective that one phase of the method works on."""

from collections.abc import Sequence
from dataclasses import dataclass

from grader.simplex.bigm import Value
from grader.simplex.matrices import ZERO, Column, Matrix, Rational, Vector
from grader.simplex.problem import Sense
from grader.simplex.tableau import Tableau


@dataclass(frozen=True, slots=True)
class System:
    """Optimize c·x + constant subject to Ax = b and x ≥ 0. The artificial columns come last."""

    sense: Sense
    columns: tuple[str, ...]
    matrix: Matrix
    rhs: Vector
    costs: tuple[Value, ...]
    constant: Rational = ZERO
    artificials: tuple[Column, ...] = ()

    def column(self, column: Column) -> Vector:
        return tuple([row[column] for row in self.matrix])

    def basis_matrix(self, basis: Sequence[Column]) -> Matrix:
        return tuple(tuple([row[column] for column in basis]) for row in self.matrix)

    def tableau(self, basis: Sequence[Column]) -> Tableau | None:
        """The tableau of any basis, with its rows in that order; None if it is singular."""
        if len(basis) != len(self.rhs):
            return None
        no_basis = (-1,) * len(basis)
        raw = Tableau(
            self.sense, self.columns, no_basis, self.matrix, self.rhs, self.costs, self.constant
        )
        return raw.rebased(basis)

    def first_tableau(self, basis: Sequence[Column]) -> Tableau:
        """The tableau of a basis whose matrix is the identity."""
        raw = Tableau(self.sense, self.columns, tuple(basis), self.matrix, self.rhs, (), ZERO)
        return raw.priced(self.costs, self.constant)
