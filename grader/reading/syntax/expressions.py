"""The one grammar for numbers and linear expressions. Text is parsed, never evaluated.

sum     = term (sign term)*
term    = sign* factor (("*" | "/" | nothing) factor)*
factor  = number [proper fraction] | name | "(" sum ")"
"""

import re
from typing import NamedTuple, TypeAlias

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.reading.patterns import regex
from grader.reading.syntax.characters import strip_markup
from grader.simplex.bigm import BigM, M, Value, split
from grader.simplex.matrices import ONE, ZERO, Rational

MAX_DIGITS = 400
MAX_EXPONENT = 400
MAX_NESTING = 30
MAX_NAME = 255

NAME = r"[^\W\d_]\w*(?:\.\w+)*(?:\[[\w,]+\]|\(\w+(?:,\w+)+\)|(?<![M\d])\(\d+\))?'*"
_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
# `2e1` is a number before a name or on its own, and otherwise twice the variable e1.
_EXPONENT = r"(?:[eE][-+][0-9]+|[eE][0-9]+(?= *\*| +[^\W\d]))"
_TOKEN = regex(rf"\s*(?:({_DECIMAL}{_EXPONENT}?)|({NAME})|(\S))")
_TOKEN_WITHOUT_EXPONENT = regex(rf"\s*(?:({_DECIMAL})|({NAME})|(\S))")
_SCIENTIFIC = regex(rf"\s*+([-+]?\s*{_DECIMAL})[eE]([0-9]+)\s*")

# The constant term has the name "".
Coefficients: TypeAlias = dict[str, Value]


class Linear(NamedTuple):
    """A linear expression. Terms that cancel stay, as zeros, so that their names are known."""

    terms: Coefficients
    constant: Value
    places: dict[str, int]  # the decimal places typed in each term that has any


def read_linear(text: str, *, big_m: bool = False, exponents: bool = True) -> Linear:
    """Read `3x1 - 1/2(x3 + x4) + 5`. With `big_m`, M is the big number and not a variable."""
    parser = _SumParser(strip_markup(text), big_m, exponents)
    terms = parser.sum()
    if parser.next is not _END:
        raise _out_of_place(parser.next)
    return Linear(terms, terms.pop("", ZERO), parser.places)


class _Token(NamedTuple):
    number: str
    name: str
    symbol: str


_END = _Token("", "", "")
_CLOSERS = {"(": ")", "{": "}", "[": "]"}


class _SumParser:
    def __init__(self, text: str, big_m: bool, exponents: bool) -> None:
        if exponents and (match := _SCIENTIFIC.fullmatch(text)):
            text = f"{match[1]}e+{match[2]}"
        pattern = _TOKEN if exponents else _TOKEN_WITHOUT_EXPONENT
        self.tokens = [*map(_Token._make, pattern.findall(text.rstrip())), _END, _END, _END]
        self.index = self.depth = self.decimals = 0
        self.big_m = big_m
        self.places: dict[str, int] = {}

    @property
    def next(self) -> _Token:
        return self.tokens[self.index]

    def take(self) -> _Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def sum(self) -> Coefficients:
        total: Coefficients = {}
        while not total or self.next.symbol in ("+", "-"):
            if not self.depth:
                self.decimals = 0
            for name, value in self.term().items():
                total[name] = _bounded(total[name] + value) if name in total else value
                if self.decimals:
                    self.places[name] = self.decimals
        return total

    def term(self) -> Coefficients:
        terms = self.signed()
        while True:
            token = self.next
            if token.symbol in ("*", "/"):
                self.take()
                terms = (_product if token.symbol == "*" else _quotient)(terms, self.signed())
            elif token.name or token.symbol in _CLOSERS:
                terms = _product(terms, self.factor())
            elif token.number:
                raise InputError(tr('a sign is missing before "{text}".', text="".join(token)))
            else:
                return terms

    def signed(self) -> Coefficients:
        negative = False
        while self.next.symbol in ("+", "-"):
            negative ^= self.take().symbol == "-"
        terms = self.factor()
        return {name: -value for name, value in terms.items()} if negative else terms

    def factor(self) -> Coefficients:
        token = self.take()
        if token.number:
            value, places = decimal(token.number)
            self.decimals = places or self.decimals
            return {"": value + self.proper_fraction() if token.number.isdigit() else value}
        if len(token.name) > MAX_NAME:
            message = tr("a name is longer than {limit} characters, the limit.", limit=MAX_NAME)
            raise InputError(message)
        if name := token.name:
            is_big = self.big_m and re.fullmatch(r"M([^\W\d_]_?\d+)?", name)
            return {name[1:]: M} if is_big else {name: ONE}
        if token.symbol in _CLOSERS:
            return self.nested(token.symbol)
        if token is _END:
            raise InputError(tr("a number or a name is missing at the end."))
        raise _out_of_place(token)

    def nested(self, opener: str) -> Coefficients:
        self.depth += 1
        if self.depth > MAX_NESTING:
            message = tr_later("brackets are nested more than {limit} deep, the limit.")
            raise InputError(tr(message, limit=MAX_NESTING))
        terms = self.sum()
        if self.take().symbol != _CLOSERS[opener]:
            raise InputError(tr('"{opener}" is never closed.', opener=opener))
        self.depth -= 1
        return terms

    def proper_fraction(self) -> Rational:
        """The second half of a mixed number such as `4 1/2`, or else zero."""
        top, bar, bottom = self.tokens[self.index : self.index + 3]
        if not (top.number.isdigit() and bar.symbol == "/" and bottom.number.isdigit()):
            return ZERO
        parts = decimal(top.number)[0], decimal(bottom.number)[0]
        if parts[0] >= parts[1]:
            return ZERO
        self.index += 3
        return parts[0] / parts[1]


def decimal(text: str) -> tuple[Rational, int]:
    """The exact value of an unsigned decimal such as `2.5e-3`, and its number of places."""
    digits, _, exponent = text.lower().partition("e")
    whole, _, fraction = digits.partition(".")
    if len(whole) + len(fraction) > MAX_DIGITS:
        raise _too_many_digits()
    if len(exponent) > 6 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise InputError(tr("an exponent is beyond ±{limit}, the limit.", limit=MAX_EXPONENT))
    places = len(fraction) - int(exponent or 0)
    return Rational(int(whole + fraction)) / Rational(10) ** places, max(places, 0)


def _out_of_place(token: _Token) -> InputError:
    return InputError(tr('"{text}" is out of place.', text="".join(token)))


def _too_many_digits() -> InputError:
    return InputError(tr("a number has more than {limit} digits, the limit.", limit=MAX_DIGITS))


def _bounded(value: Value) -> Value:
    """Stop a chain of products or sums from building a number far beyond the limit on digits."""
    for part in split(value):
        if max(abs(part.numerator), part.denominator).bit_length() > 8 * MAX_DIGITS:
            raise _too_many_digits()
    return value


def _product(left: Coefficients, right: Coefficients) -> Coefficients:
    if set(left) != {""}:
        left, right = right, left
    if set(left) != {""}:
        raise InputError(tr("two variables are multiplied, or a sign is missing between them."))
    return {name: _bounded(_times(left[""], value)) for name, value in right.items()}


def _times(left: Value, right: Value) -> Value:
    if not isinstance(right, BigM):
        return left * right
    if isinstance(left, BigM):
        raise InputError(tr("M is multiplied by M."))
    return right * left


def _quotient(top: Coefficients, bottom: Coefficients) -> Coefficients:
    divisor = bottom.get("")
    if len(bottom) > 1 or divisor is None or isinstance(divisor, BigM):
        raise InputError(tr("only a number can divide."))
    if not divisor:
        # Translators: "it" is an expression that the student typed.
        raise InputError(tr("it divides by zero."))
    return {name: _bounded(value / divisor) for name, value in top.items()}
