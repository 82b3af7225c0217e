"""A problem, a trace, a step, a tableau or a report, as a notebook shows it."""

from dataclasses import replace
from typing import TypeAlias

from grader.documents.feedback import feedback_blocks, score_line
from grader.documents.render.html import to_html
from grader.documents.render.templates import STYLESHEET
from grader.documents.render.text import to_text
from grader.documents.worked_solution import WorkedSolution
from grader.marking.report import Report
from grader.notation.blocks import Block, Paragraph, Strong
from grader.notation.layouts import Layout
from grader.notation.styles import DEFAULT_STYLE
from grader.notation.tables import Marks, problem_table, state_table
from grader.simplex.problem import Problem
from grader.simplex.tableau import Tableau
from grader.simplex.trace import Step, Trace

Showable: TypeAlias = Problem | Trace | Step | Tableau | Report


def as_html(shown: Showable) -> str:
    stylesheet = STYLESHEET.read_text(encoding="utf-8")
    return f"<style>{stylesheet}</style>\n{to_html(_blocks(shown), top=4)}"


def as_text(shown: Showable) -> str:
    return to_text(_blocks(shown)).rstrip("\n")


def _blocks(shown: Showable) -> list[Block]:
    match shown:
        case Problem():
            return list(problem_table(shown, DEFAULT_STYLE.numbers))
        case Trace():
            layout = Layout.DICTIONARY if shown.method == "dictionary" else DEFAULT_STYLE.layout
            return WorkedSolution(shown, replace(DEFAULT_STYLE, layout=layout)).blocks(steps=True)
        case Step(pivot=pivot):
            marks: Marks = {(pivot.row, pivot.column): "pivot"} if pivot else {}
            return [state_table(shown.tableau, DEFAULT_STYLE, marks=marks)]
        case Tableau():
            return [state_table(shown, DEFAULT_STYLE)]
        case Report():
            return [Paragraph((Strong(score_line(shown)),)), *feedback_blocks(shown)]
