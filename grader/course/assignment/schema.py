"""Every setting of an assignment file. The JSON Schema for editors is made from these models."""

import json
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, InstanceOf, WithJsonSchema
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from grader.course.assignment.style import StyleOrPreset
from grader.course.assignment.values import (
    Amount,
    Moment,
    Span,
    Text,
    YamlSection,
    Zone,
    as_list,
    matching,
    one_of,
)
from grader.documents.model import Level, Paper
from grader.marking.exercise import Kind
from grader.marking.kinds import all_kinds, kind_named
from grader.notation.numbers import Decimals
from grader.simplex.problem import Relation, Sense, Status
from grader.simplex.requirements.request import Feature
from grader.simplex.rules import RULES, Rule, rule_named
from grader.simplex.standard_form import PhaseOne

MAX_PROBLEMS = 50
MAX_PARTS = 26
MAX_POINTS = 10_000
MAX_TITLE = 200
MAX_PROSE = 20_000
MAX_REWORDED = 100
MAX_SENTENCE = 2_000
MAX_ATTEMPTS = 100
MAX_MINUTES = 10_080

Title = Annotated[Text, Field(max_length=MAX_TITLE)]
Markdown = Annotated[Text, Field(max_length=MAX_PROSE)]
Sentence = Annotated[Text, Field(max_length=MAX_SENTENCE)]
Count = Annotated[int, Field(ge=0, le=1_000_000)]
Share = Annotated[Amount, Field(le=MAX_POINTS)]
_ID = r"[A-Za-z0-9](?:[A-Za-z0-9_.-]{0,38}[A-Za-z0-9])?"
ProblemId = Annotated[
    str, matching(_ID, 'up to 40 letters, digits and inner hyphens, such as "p1"')
]
Relations = Annotated[tuple[Relation, ...], BeforeValidator(as_list)]
Features = Annotated[tuple[Feature, ...], BeforeValidator(as_list)]


def _optional(description: str) -> Any:
    return Field(None, description=description)


class SharesSection(YamlSection):
    """How a sequence of pivots divides its marks. Only the proportions matter."""

    setup: Share = Field(description="The first tableau or dictionary.")
    pivots: Share = Field(description="The choices and the arithmetic.")
    conclusion: Share = Field(description="The outcome and the solution.")


class LateSection(YamlSection):
    """What late work loses."""

    per_day: Annotated[Amount, Field(le=100)] | None = _optional(
        "The percentage of the mark lost for each day or part of a day."
    )
    grace_minutes: Count | None = _optional("How late still counts as on time.")
    max_days: Annotated[Count, Field(le=3650)] | None = _optional(
        "Work more than this many days late earns nothing."
    )


class GenerateSection(YamlSection):
    """What each student's own LP must be like."""

    constraints: Count | None = _optional("The number of constraints.")
    variables: Count | None = _optional("The number of decision variables.")
    pivots: Count | None = _optional("The pivots of phase two, or the dual method.")
    phase_one_pivots: Count | None = _optional("The pivots of phase one.")
    sense: Sense | None = _optional("Maximize or minimize.")
    relations: Relations | None = _optional("The relation of each constraint.")
    outcome: Status | None = _optional("How the method ends.")
    max_denominator: Count | None = _optional(
        "The largest denominator in the working; 1 means integers throughout."
    )
    max_entry: Count | None = _optional("The largest numerator in the working.")
    terminating: bool | None = _optional("Whether every decimal must terminate.")
    coefficient_range: Span | None = _optional("The constraints' coefficients.")
    cost_range: Span | None = _optional("The objective's coefficients.")
    rhs_range: Span | None = _optional("The right-hand sides.")
    features: Features | None = _optional("What must happen.")
    forbid: Features | None = _optional("What must not happen.")
    effort: Count | None = _optional("The amount of arithmetic to aim at.")
    budget: Count | None = _optional("How hard to search before giving up.")
    family: Title | None = _optional("The family of problems to draw from.")


class SharedSettings(YamlSection):
    """What an assignment sets for all its problems, and any problem for itself."""

    style: StyleOrPreset | None = _optional("A preset's name, or a preset and changes to it.")
    rule: Annotated[InstanceOf[Rule], one_of(RULES, rule_named)] | None = _optional(
        "The pivot rule that students must follow."
    )
    phase_one: PhaseOne | None = _optional("How a first feasible basis is found.")
    decimals: Decimals | None = _optional("Whether rounded decimals are accepted.")
    integer_rows: bool | None = _optional(
        "Whether a row may be kept as a positive multiple of itself."
    )
    shares: SharesSection | None = None


KindName = Annotated[InstanceOf[Kind], one_of(sorted(all_kinds()), kind_named)]
Points = Annotated[Amount, Field(gt=0, le=MAX_POINTS)]
Options = Annotated[dict[str, Any], WithJsonSchema({"type": "object"})]


class PartSection(YamlSection):
    """One lettered part of a problem. All the parts share one LP."""

    kind: KindName = Field(description='The kind of exercise, such as "tableau".')
    points: Points | None = _optional("What it is worth.")
    title: Title = Field("", description="Its heading.")
    text: Markdown = Field("", description="Words to print with it, in Markdown with $maths$.")
    options: Options = Field(default_factory=dict, description="The kind's own options.")


class ProblemSection(SharedSettings):
    """One problem."""

    id: ProblemId = Field(description='Its name on answer sheets, such as "p1".')
    kind: KindName | None = _optional('The kind of exercise, such as "tableau".')
    points: Points | None = _optional("What it is worth.")
    title: Title = Field("", description="Its heading.")
    text: Markdown = Field(
        "",
        description="Words to print with it, in Markdown with $maths$. @[c1], @[a1,2] and @[b1] "
        "give each student's own cost, coefficient and right-hand side.",
    )
    options: Options = Field(default_factory=dict, description="The kind's own options.")
    generate: GenerateSection | None = None
    lp: str | None = _optional(
        "Your own LP, the same for everyone. On the command line, it may be a file."
    )
    parts: list[PartSection] = Field(
        default_factory=list,
        max_length=MAX_PARTS,
        description='In place of "kind": several exercises on the one LP.',
    )


class WordingSection(YamlSection):
    """One stock sentence, and yours in its place."""

    replace: Sentence = Field(description="The sentence, as a paper prints it.")
    by: Sentence = Field("", description="Your own words. Without them, the sentence is left out.")


class AssignmentFile(SharedSettings):
    """An assignment for simplex-grader."""

    title: Title = Field(description='The heading of every handout, such as "Week 3".')
    course: Title = Field("", description="The course's name.")
    seed: Title = Field(description="Any private word or number, which decides who gets which LP.")
    instructions: Markdown = Field("", description="Words for the handout, in Markdown.")
    due: Moment | None = _optional("The deadline, such as 2027-02-05 17:00.")
    timezone: Zone | None = _optional("Its time zone, such as Europe/London.")
    late: LateSection | None = None
    mode: Literal["practice", "homework", "exam"] | None = _optional(
        "By default, homework. Once it is published, change this under Publish."
    )
    attempts: Annotated[int, Field(ge=1, le=MAX_ATTEMPTS)] | None = _optional(
        "The attempts at each problem in the web service. By default 3, or 1 in an exam."
    )
    minutes: Annotated[int, Field(ge=1, le=MAX_MINUTES)] | None = _optional(
        "How long each student has in the web service, or for a printed exam."
    )
    paper: Paper = Field("a4", description="The paper size.")
    feedback: Level = Field("full", description="How much feedback tells.")
    templates: str | None = _optional("A folder of your own document templates.")
    language: Title | None = _optional("The language of all that students see: en, es or de.")
    translations: str | None = _optional("A .po file that corrects that language, or adds one.")
    wording: list[WordingSection] = Field(
        default_factory=list, max_length=MAX_REWORDED, description="Stock sentences to replace."
    )
    problems: list[ProblemSection] = Field(
        min_length=1, max_length=MAX_PROBLEMS, description='A list, each starting with "- id:".'
    )


class _ForEditors(GenerateJsonSchema):
    """A setting that may be left out is not shown as one that may be null."""

    def nullable_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        inner = self.generate_inner(schema["schema"])
        return inner | {"default": schema["default"]} if schema.get("default") else inner

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> dict[str, Any]:
    schema = AssignmentFile.model_json_schema(schema_generator=_ForEditors)
    return {"$schema": _ForEditors.schema_dialect, **schema}


if __name__ == "__main__":
    print(json.dumps(json_schema(), indent=2))
