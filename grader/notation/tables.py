"""Reading the lines of one table. Where a line can be cut in two ways, the table's width decides."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grader.notation.cells import Cut, cuts, is_number, mixed_numbers
from grader.notation.drafts import (
    RHS_COLUMN,
    Draft,
    DraftRow,
    Typed,
    difference_sign,
    names_objective,
    typed,
)
from grader.notation.headers import ASIDE, COST, INDEX, LABEL, UNNAMED, Header
from grader.notation.names import find_name, name_key
from grader.notation.sheet import Line
from grader.simplex.bigm import BigM

_LABEL = re.compile(r"[-*(←→<]*\s*([^\W\d][\w'^{}+ -]*?)[*)←→:]*")
_ROW_NUMBER = re.compile(r"[RL]_?\d+")


class _Parts(NamedTuple):
    """A cut with its label taken out. `lead` cells stood before the label."""

    label: str
    cells: list[str]
    lead: int
    delimited: bool


def read_table(lines: Sequence[Line], header: Header | None, costs: Line | None = None) -> Draft:
    """`costs` is a c_j line that stood above the header."""
    roles = header.numeric if header else [str(i) for i in range(_width(lines))]
    columns = header.columns if header else tuple(roles)
    labels = [next(_readings(line.text)).label for line in lines]
    rows = [_row(line, header, roles, columns, labels) for line in lines]
    cost_row = _row(costs, header, roles, columns, labels, "cj") if costs else None
    totals = None
    if any(difference_sign(row.label) for row in rows):
        totals = next((row for row in rows if name_key(row.label) in ("zj", "z")), None)
        cost_row = next((row for row in rows if name_key(row.label) == "cj"), cost_row)
    body = tuple(row for row in rows if row is not totals and row is not cost_row)
    unnamed = bool(header and header.rhs_unnamed)
    return Draft(columns if header else (), body, False, unnamed, cost_row, totals)


def label_of(text: str) -> str:
    return next(_readings(text)).label


def _readings(text: str) -> Iterator[_Parts]:
    """Each cut of a line. One that leaves several numbers in a cell comes last."""
    poor = []
    for cut in cuts(text):
        parts = _parts(cut)
        if sum(map(is_number, parts.cells)) * 2 >= sum(map(bool, parts.cells)) > 1:
            yield parts
        else:
            poor.append(parts)
    yield from sorted(poor, key=lambda parts: -sum(map(bool, parts.cells)))


def _parts(cut: Cut) -> _Parts:
    cells, label, lead = list(cut.cells), "", 0
    for index, cell in enumerate(cells[:4]):
        is_lone_m = (
            cell == "M" and not any(cells[:index]) and all(map(is_number, cells[index + 1 :][:2]))
        )
        if (is_lone_m or not is_number(cell)) and (match := _LABEL.fullmatch(cell)):
            if label and not (_ROW_NUMBER.fullmatch(label) and index == lead + 1):
                break
            if sum(map(bool, cells[:index])) > 1 + bool(label):
                break
            label = ("-" if cell.startswith("-") else "") + match[1]
            lead = index
    if not label:
        return _Parts("", cells, 0, cut.delimited)
    before = [cell for cell in cells[:lead] if is_number(cell)]
    return _Parts(label, before + cells[lead + 1 :], len(before), cut.delimited)


def _width(lines: Sequence[Line]) -> int:
    """The width at which most rows of a table without a header can be read."""
    votes: Counter[int] = Counter()
    for line in lines:
        widths = set()
        for parts in _readings(line.text):
            cells = _trimmed(parts.cells[parts.lead :])
            run = next(
                (i for i, cell in enumerate(cells) if typed(cell).number is None), len(cells)
            )
            if parts.delimited and not parts.label:
                widths.add(run - next((i for i, cell in enumerate(cells) if cell), 0))
            widths |= (
                {run, run - 1} if run and _is_ratio(cells[run - 1], cells[: run - 1]) else {run}
            )
        votes.update(width for width in widths if width > 2)
    return max(votes, key=lambda width: (votes[width], width), default=0)


def _row(
    line: Line,
    header: Header | None,
    roles: list[str],
    columns: tuple[str, ...],
    labels: list[str],
    label: str = "",
) -> DraftRow:
    text = _without_aside(line.text, header)
    fallback: DraftRow | None = None
    for name, placed in _placements(text, header, roles, labels, label):
        cells = tuple(_cell(placed.get(column, ""), column) for column in columns)
        row = DraftRow(
            line.number, name, cells, "", typed(placed[COST]) if COST in placed else None
        )
        if not (unread := _unread(row)):
            return row
        if fallback is None or unread < _unread(fallback):
            fallback = row
    if fallback is not None and 2 * _unread(fallback) <= len(columns):
        return fallback
    first = next(_readings(text))
    count = sum(map(bool, first.cells))
    fault = f"it has {count} entries, but the table has {len(roles)} columns of numbers."
    if fallback is not None:
        fault = next(cell.fault for cell in fallback.cells if cell.number is None)
    elif count > len(roles) and mixed_numbers(first.cells):
        fault += " If one is a mixed number, write it as a single fraction: 3/2, not 1 1/2."
    elif "," in text:
        fault += " If a comma is a decimal mark, write a point instead."
    return DraftRow(line.number, label or first.label, (), fault)


def _unread(row: DraftRow) -> int:
    return sum(cell.number is None for cell in row.cells)


def _cell(text: str, column: str) -> Typed:
    """A corner that holds only the objective's name is a corner of 0."""
    cell = typed(text)
    if cell.number is None and column == RHS_COLUMN and names_objective(text):
        return typed("0")
    return cell


def _without_aside(text: str, header: Header | None) -> str:
    """Drop the groups between bars that stand under a heading such as "ratio"."""
    if header and not header.delimited and header.roles[-1] == ASIDE:
        groups = header.text.rstrip(" |").split("|")
        asides = len(header.roles) - max(i for i, r in enumerate(header.roles) if r != ASIDE) - 1
        while len(groups) > 1 and 0 < len(groups[-1].split()) <= asides:
            asides -= len(groups.pop().split())
        if not asides and text.count("|") >= len(groups):
            return "|".join(text.split("|")[: len(groups)])
    return text


def _placements(
    text: str, header: Header | None, roles: list[str], labels: list[str], label: str
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each way to give a line's cells their roles, the surest first, with the row's label."""
    if header and header.delimited and (placed := _by_position(text, header)):
        yield label or placed.get(LABEL, ""), placed
    readings = []
    for parts in _readings(text):
        if parts.label == "M" and not all(labels):
            parts = parts._replace(label="", cells=["M", *parts.cells])
        parts = parts._replace(label=label or parts.label)
        readings.append(parts)
        for wanted, cells in _shapes(parts, roles):
            extra = _trimmed(cells[len(wanted) :])
            if len(cells) >= len(wanted) and (not extra or _is_aside(extra, cells[: len(wanted)])):
                yield _label(parts, extra, header), dict(zip(wanted, cells))
    for parts in readings:
        for wanted, cells in _shapes(parts, roles):
            spare, joints = len(_trimmed(cells)) - len(wanted), mixed_numbers(cells)
            if spare > 0 and len(joints) == spare and not parts.delimited:
                yield parts.label, dict(zip(wanted, _joined(cells, joints)))
            elif spare > 0 and header and ASIDE in header.roles and not joints:
                yield parts.label, dict(zip(wanted, cells))
            elif spare < 0 and header:
                for placed in _with_blanks(
                    text, parts._replace(cells=cells), header, wanted, labels
                ):
                    yield parts.label, placed


def _by_position(text: str, header: Header) -> dict[str, str] | None:
    """Cells under the header's own, where both have a separator for every cell."""
    roles = _trimmed([role if role != UNNAMED else "" for role in header.roles])
    cells, delimited = next(cuts(text))
    if not delimited or header.rhs_unnamed or len(cells) < len(roles):
        return None
    if (extra := _trimmed(cells[len(roles) :])) and is_number(extra[0]):
        return None
    placed = {role: cell for role, cell in zip(roles, cells) if role}
    outside = [cell for role, cell in zip(roles, cells) if role in ("", LABEL, COST, INDEX)]
    names = [match for cell in outside if not is_number(cell) and (match := _LABEL.fullmatch(cell))]
    placed[LABEL] = names[-1][1] if names else ""
    if not is_number(placed.get(COST, "0")):
        del placed[COST]
    return placed


def _shapes(parts: _Parts, roles: list[str]) -> Iterator[tuple[list[str], list[str]]]:
    """The roles that a row's cells may have. An objective row often lacks some."""
    cells = parts.cells
    if COST not in roles and INDEX not in roles:
        cells = cells[parts.lead :]
    bare = [role for role in roles if role != COST]
    is_cost_row = name_key(parts.label) == "cj"
    if names_objective(parts.label):
        plain = [role for role in bare if role != INDEX]
        variables = [role for role in plain if not role.startswith("=")]
        shapes = [bare, plain, roles, [role for role in plain if role != RHS_COLUMN]]
        shapes = [variables, *shapes] if is_cost_row else shapes
    else:
        shapes = [roles] if parts.label else [roles, bare]
    for index, wanted in enumerate(shapes):
        if wanted not in shapes[:index]:
            spare = len(_trimmed(cells)) - len(wanted)
            blanks = next((i for i, cell in enumerate(cells) if cell), 0)
            yield wanted, cells[min(max(spare, 0), blanks) :]


def _label(parts: _Parts, extra: list[str], header: Header | None) -> str:
    """Some books name the basic variable at the right: `s1 = 4`."""
    if (not parts.label or _ROW_NUMBER.fullmatch(parts.label)) and extra and header:
        name = extra[0].partition("=")[0].strip()
        if find_name(name, header.columns) or names_objective(name):
            return name
    return parts.label


def _is_aside(extra: list[str], cells: list[str]) -> bool:
    first = next(cell for cell in extra if cell)
    return not is_number(first) or _is_ratio(first, cells) or extra[1:2] == ["="]


def _is_ratio(text: str, cells: list[str]) -> bool:
    """Whether `text` is one end of the row divided by one of its other cells."""
    ratio = typed(text).number
    values = [number.value for cell in cells if (number := typed(cell).number) is not None]
    if ratio is None or len(values) < 3:
        return False
    return any(
        ratio.stands_for(rhs / entry)
        for rhs, entries in ((values[-1], values[:-1]), (values[0], values[1:]))
        for entry in entries
        if entry and not isinstance(entry, BigM)
    )


def _with_blanks(
    text: str, parts: _Parts, header: Header, wanted: list[str], labels: list[str]
) -> Iterator[dict[str, str]]:
    """A short row, read as leaving blanks under basic variables."""
    if parts.delimited:
        yield dict(zip(wanted, parts.cells))
        return
    basic = {name for label in labels if (name := find_name(label, header.columns))}
    own = find_name(parts.label, header.columns)
    for blank in (basic - {own}, basic, basic | {RHS_COLUMN} if own is None else basic):
        filled = [role for role in wanted if role not in blank]
        if basic and len(filled) == len(parts.cells):
            yield dict(zip(filled, parts.cells))
    heads = [match.span() for match in re.finditer(r"[^\s|]+", header.text)]
    placed = {}
    for match in re.finditer(r"[^\s|]+", text):
        under = [
            r for r, (a, b) in zip(header.roles, heads) if a < match.end() and match.start() < b
        ]
        if len(under) == 1 and under[0] in wanted:
            placed[under[0]] = match[0]
    if len(placed) == len(parts.cells) and (not basic or basic >= set(wanted) - set(placed)):
        yield placed


def _joined(cells: list[str], joints: list[int]) -> list[str]:
    return [
        f"{cell} {cells[index + 1]}" if index in joints else cell
        for index, cell in enumerate(cells)
        if index - 1 not in joints
    ]


def _trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]
