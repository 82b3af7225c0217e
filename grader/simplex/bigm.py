"""Numbers of the form a + bM, where M is larger than any number that it meets."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from grader.simplex.matrices import ONE, ZERO, Rational


@dataclass(frozen=True, slots=True)
class BigM:
    """`multiple`·M + `constant`. Arithmetic gives a plain rational whenever M cancels."""

    multiple: Rational
    constant: Rational

    def __add__(self, other: "Value | int") -> "Value":
        multiple, constant = split(other)
        return combined(self.multiple + multiple, self.constant + constant)

    def __sub__(self, other: "Value | int") -> "Value":
        return self + -other

    def __rsub__(self, other: Rational | int) -> "Value":
        return -self + other

    def __neg__(self) -> "BigM":
        return BigM(-self.multiple, -self.constant)

    def __mul__(self, factor: Rational | int) -> "Value":
        return combined(self.multiple * factor, self.constant * factor)

    def __truediv__(self, divisor: Rational | int) -> "Value":
        return combined(self.multiple / divisor, self.constant / divisor)

    __radd__ = __add__
    __rmul__ = __mul__

    def __lt__(self, other: "Value | int") -> bool:
        return split(self) < split(other)

    def __le__(self, other: "Value | int") -> bool:
        return split(self) <= split(other)

    def __gt__(self, other: "Value | int") -> bool:
        return split(self) > split(other)

    def __ge__(self, other: "Value | int") -> bool:
        return split(self) >= split(other)

    def __str__(self) -> str:
        """Without spaces, so that it fills one cell of a spaced table: `-5M/3+1`."""
        top, bottom = self.multiple.numerator, self.multiple.denominator
        lead = {1: "M", -1: "-M"}.get(top, f"{top}M") + (f"/{bottom}" if bottom > 1 else "")
        return lead + ("+" if self.constant > 0 else "") + str(self.constant or "")


Value: TypeAlias = Rational | BigM

M = BigM(ONE, ZERO)


def combined(multiple: Rational, constant: Rational) -> Value:
    return BigM(multiple, constant) if multiple else constant


def split(value: Value | int) -> tuple[Rational, Rational]:
    """The multiple of M, and the rest."""
    if isinstance(value, BigM):
        return value.multiple, value.constant
    return ZERO, Rational(value) if isinstance(value, int) else value


def magnitude(value: Value) -> Value:
    return -value if value < ZERO else value


def weighted_sum(values: Iterable[Value], weights: Iterable[Rational]) -> Value:
    total: Value = ZERO
    for value, weight in zip(values, weights):
        if value and weight:
            total += value * weight
    return total
