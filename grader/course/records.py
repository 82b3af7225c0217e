"""Records as JSON that pydantic checks. Defaults are written out, so upgrades keep them."""

import re
from collections.abc import Container
from dataclasses import fields, replace
from datetime import datetime
from typing import Annotated, Any, Literal, Required, get_type_hints
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    SerializerFunctionWrapHandler,
    TypeAdapter,
    WrapSerializer,
    with_config,
)
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from grader.course.assignment.model import Assignment, LatePolicy, Question
from grader.marking.exercise import Exercise, KindData, Rubric, Shares
from grader.marking.kinds import kind_named
from grader.notation.numbers import Decimals
from grader.notation.styles import Style
from grader.reading.lp.text import parse_problem, write_problem
from grader.simplex.matrices import Rational
from grader.simplex.requirements.request import Request
from grader.simplex.rules import RULES

# What reading damaged JSON can raise. Pydantic's own error is a ValueError.
DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)


def stored_form(record: type, /, without: Container[str] = (), **required: Any) -> Any:
    """The pydantic type of an object with a key for each of the record's fields.

    `required` gives the stored types of some fields. Any other is stored as it is declared, and
    takes its default if its key is absent. So a new field with a default needs no change here,
    and older files still open.
    """
    types = {name: hint for name, hint in get_type_hints(record).items() if name not in without}
    types |= {name: Required[hint] for name, hint in required.items()}
    keys = TypedDict(record.__name__, types, total=False)  # type: ignore[misc]
    return Annotated[
        with_config(ConfigDict(extra="forbid"))(keys),
        AfterValidator(lambda values: record(**values)),
        PlainSerializer(lambda value: {name: getattr(value, name) for name in types}, keys),
    ]


def _fraction(text: str) -> Rational:
    if not re.fullmatch(r"-?\d+(/\d+)?", text):
        raise ValueError("not a fraction")
    return Rational(text)


Fraction = Annotated[Any, PlainValidator(_fraction), PlainSerializer(str)]


Given = Annotated[KindData, Field(alias="given")]
_Lp = Annotated[Any, PlainValidator(lambda lp: parse_problem(lp)), PlainSerializer(write_problem)]
Moment = Annotated[Any, PlainValidator(datetime.fromisoformat), PlainSerializer(datetime.isoformat)]
_Shares = Annotated[tuple[Fraction, Fraction, Fraction], AfterValidator(lambda s: Shares(*s))]


def _posed(record: type, **types: Any) -> Any:
    """A question or an exercise. Its rubric's keys are stored among its own."""
    form = stored_form(
        record,
        without={"line"},
        kind=Annotated[str, AfterValidator(lambda name: kind_named(name).name)],
        style=stored_form(Style),
        rule=Literal[tuple(RULES)],
        rubric=stored_form(
            Rubric, points=Fraction, shares=_Shares, decimals=Decimals, integer_rows=bool
        ),
        **types,
    )
    return Annotated[form, BeforeValidator(_rubric_nested), WrapSerializer(_rubric_flattened)]


def _rubric_nested(stored: dict[str, Any]) -> dict[str, Any]:
    rest = dict(stored)
    rubric = {each.name: rest.pop(each.name) for each in fields(Rubric) if each.name in rest}
    return rest | {"rubric": rubric}


def _rubric_flattened(posed: object, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
    stored: dict[str, Any] = {}
    for key, value in write(posed).items():
        stored |= value if key == "rubric" else {key: value}
    return stored


def _due_in_its_zone(assignment: Assignment) -> Assignment:
    zone = ZoneInfo(assignment.timezone)
    return replace(assignment, due=assignment.due and assignment.due.astimezone(zone))


_QUESTION = _posed(
    Question, problem=Annotated[_Lp | None, Field(alias="lp")], request=stored_form(Request) | None
)
_ASSIGNMENT = stored_form(
    Assignment,
    without={"templates", "source"},
    due=Moment | None,
    late=stored_form(LatePolicy, per_day=Fraction) | None,
    questions=Annotated[tuple[_QUESTION, ...], Field(alias="problems")],  # type: ignore[valid-type]
)
_ZONED: Any = Annotated[_ASSIGNMENT, AfterValidator(_due_in_its_zone)]

ASSIGNMENT: TypeAdapter[Assignment] = TypeAdapter(_ZONED)
EXERCISE: TypeAdapter[Exercise] = TypeAdapter(
    _posed(Exercise, problem=Annotated[_Lp, Field(alias="lp")], kind_data=Given)
)
