"""How a sheet was read, with nothing said about whether it is right."""

from dataclasses import replace

from grader.documents.feedback import feedback_blocks
from grader.marking.report import Report
from grader.notation.blocks import Block, Paragraph


def reading_blocks(report: Report) -> list[Block]:
    unmarked = replace(report, findings=(), notes=())
    return [b for b in feedback_blocks(unmarked, "verdict") if not isinstance(b, Paragraph)]
