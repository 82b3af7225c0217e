"""Problems, tableaux, dictionaries and matrices, laid out as tables in a course's style."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain, repeat
from typing import Literal, TypeAlias

from grader.language import tr
from grader.notation.blocks import Block, Bracketed, Cell, Display, Math, Strong, Table
from grader.notation.layouts import Layout
from grader.notation.numbers import NumberStyle, signed_term, write_number
from grader.notation.styles import Style
from grader.simplex.bigm import Value
from grader.simplex.matrices import ZERO, Column, Row
from grader.simplex.problem import FREE, Bounds, Problem
from grader.simplex.rules import subscript_order
from grader.simplex.tableau import Tableau

# The objective row and the right-hand side, where a row or a column is asked for.
OBJECTIVE: Row = -1
RHS: Column = -1

Marks: TypeAlias = Mapping[tuple[Row, Column], Literal["pivot", "wrong"]]
Cells: TypeAlias = list[Cell]


@lru_cache(maxsize=4096)
def math(source: str, mark: Literal["pivot", "wrong"] | None = None) -> Cell:
    return Cell(Math(source) if source else "", mark)


def entry(tableau: Tableau, style: Style, row: Row, column: Column) -> Value:
    """One cell, in the signs of the style."""
    if row == OBJECTIVE:
        costs, value = style.objective_signs
        return tableau.objective * value if column == RHS else tableau.reduced_costs[column] * costs
    return tableau.rhs[row] if column == RHS else tableau.rows[row][column] * style.layout.body_sign


def shown_rows(tableau: Tableau, style: Style) -> list[Row]:
    rows = list(range(len(tableau.basis)))
    if style.row_order == "sorted":
        rows.sort(key=lambda row: subscript_order(tableau, tableau.basis[row]))
    return [OBJECTIVE, *rows] if style.objective_row == "top" else [*rows, OBJECTIVE]


def headings(style: Style) -> tuple[str, str]:
    """The words over a tableau's labels, and over its right-hand side."""
    if style.headings == "bv-value":
        # Translators: short for "basic variable", over the labels of a tableau's rows.
        return tr("b.v."), tr("Value")
    # Translators: the headings of the labels' and the right-hand side's columns. Keep them short.
    return tr("basis"), tr("rhs")


def state_table(
    tableau: Tableau,
    style: Style,
    costs: Sequence[Value] | None = None,
    marks: Marks | None = None,
    asides: Mapping[str, Mapping[Row, str]] | None = None,
) -> Table:
    """A tableau or a dictionary, as the style has it.

    `costs` are the phase's own c_j, which `cost_rows` shows. `asides` are extra columns of
    mathematics at the right, by heading: ratios, or row operations.
    """
    marks, asides = marks or {}, asides or {}
    if style.layout is Layout.DICTIONARY:
        return _dictionary(tableau, style, marks, asides)
    costs = costs if style.cost_rows else None
    is_full = style.layout.has_basic_columns
    columns = range(len(tableau.columns)) if is_full else tableau.nonbasic_by_place

    def number(value: Value) -> Cell:
        return math(write_number(value, style.numbers))

    def cell(row: Row, column: Column) -> Cell:
        text = write_number(entry(tableau, style, row, column), style.numbers)
        return math(text, marks.get((row, column)))

    def line(
        cost: Cell, label: Cell, z: Cell, body: Cells, rhs: Cell, row: Row | None = None
    ) -> list[Cells]:
        groups = [[cost]] if costs is not None else []
        groups += [[label], [z]] if style.z_column and is_full and costs is None else [[label]]
        groups += [[rhs], body] if style.rhs == "left" else [body, [rhs]]
        if row is None:
            return groups + [[Cell(title if body is names else "")] for title in asides]
        return groups + [[math(notes.get(row, ""))] for notes in asides.values()]

    blank, names = Cell(), [math(tableau.columns[column]) for column in columns]
    basis, values = map(Cell, headings(style))
    lines = [line(math("c_B"), basis, math(style.objective), names, values)]
    if costs is not None:
        lines.insert(0, line(blank, math("c_j"), blank, [number(costs[j]) for j in columns], blank))
    header_rows, rules = len(lines), {len(lines)}
    for row in shown_rows(tableau, style):
        body, rhs = [cell(row, column) for column in columns], cell(row, RHS)
        if row != OBJECTIVE:
            basic = tableau.basis[row]
            cost = blank if costs is None else number(costs[basic])
            lines.append(line(cost, math(tableau.columns[basic]), math("0"), body, rhs, row))
            continue
        rules.add(len(lines))
        if costs is None:
            label = ("-" if style.corner == "-z" else "") + style.objective
            lines.append(line(blank, math(label), number(ZERO - style.entry_sign), body, rhs, row))
        else:
            totals = [number(costs[j] - tableau.reduced_costs[j]) for j in columns]
            label = "C_j - Z_j" if style.entries == "cj-zj" else "Z_j - C_j"
            lines.append(line(blank, math("Z_j"), blank, totals, rhs))
            lines.append(line(blank, math(label), blank, body, blank, row))
        rules.add(len(lines))
    widths = [len(group) for group in lines[0]]
    labels = 1 if costs is None else 2
    return Table(
        tuple(tuple(chain(*groups)) for groups in lines),
        "c" * labels + "r" * (sum(widths) - labels - len(asides)) + "l" * len(asides),
        tuple(sorted(rules - {len(lines)})),
        tuple(sum(widths[:count]) for count in range(1, len(widths))),
        header_rows,
        labels,
    )


def _dictionary(
    tableau: Tableau, style: Style, marks: Marks, asides: Mapping[str, Mapping[Row, str]]
) -> Table:
    # A student's dictionary may still hold a basic variable on the right.
    rows = list(zip(tableau.basis, tableau.rows))
    columns = [
        j
        for j, cost in enumerate(tableau.reduced_costs)
        if j not in tableau.basis or cost or any(row[j] for basic, row in rows if basic != j)
    ]
    lines = []
    for row in shown_rows(tableau, style):
        own = None if row == OBJECTIVE else tableau.basis[row]
        constant = Math(write_number(entry(tableau, style, row, RHS), style.numbers))
        name = style.objective if own is None else tableau.columns[own]
        cells = [math(name), math("="), Cell(constant, marks.get((row, RHS)))]
        for column in columns:
            value = ZERO if column == own else entry(tableau, style, row, column)
            mark = marks.get((row, column))
            sign, size = signed_term(value, tableau.columns[column], style.numbers)
            cells += [math(sign), math(size, mark)] if value or mark else [math("")] * 2
        lines.append((*cells, *(math(notes.get(row, "")) for notes in asides.values())))
    rule = 1 if style.objective_row == "top" else len(lines) - 1
    rules = (rule,) if len(lines) > 1 else ()
    align = "rcr" + "cr" * len(columns) + "l" * len(asides)
    aside_rules = tuple(range(len(align) - len(asides), len(align)))
    return Table(tuple(lines), align, rules, aside_rules, equations=True)


def problem_table(problem: Problem, numbers: NumberStyle = "fractions") -> list[Table]:
    """A problem with its variables in columns, and then its sign restrictions."""

    def terms(values: Sequence[Value]) -> Cells:
        cells: Cells = []
        for value, name in zip(values, problem.variables):
            sign, size = signed_term(value, name, numbers)
            if not value:
                cells += [Cell(), Cell()]
            elif any(cell.content for cell in cells):
                cells += [math(sign), math(size)]
            else:
                cells += [Cell(), math(size if sign == "+" else f"-{size}")]
        return cells[1:] if any(values) else [*cells[1:-1], math("0")]

    constant = signed_term(problem.constant, "", numbers) if problem.constant else ("", "")
    verb = tr("maximize") if problem.sense == "max" else tr("minimize")
    rows = [(Cell(verb), *terms(problem.costs), *map(math, constant))]
    for index, row in enumerate(problem.constraints):
        lead, rhs = Cell("" if index else tr("subject to")), write_number(row.rhs, numbers)
        rows.append((lead, *terms(row.coefficients), math(row.relation), math(rhs)))
    align = "lr" + "cr" * len(problem.variables)
    signs = ((math(",  ".join(bound_statements(problem, numbers))),),)
    return [Table(tuple(rows), align, equations=True), Table(signs, "c", equations=True)]


def bound_statements(problem: Problem, numbers: NumberStyle = "fractions") -> list[str]:
    """`x1, x2 >= 0`, `x3 free`, `1 <= x4 <= 3`."""
    groups: dict[Bounds, list[str]] = {}
    for name, bounds in zip(problem.variables, problem.bounds):
        groups.setdefault(bounds, []).append(name)
    statements = []
    for bounds, names in groups.items():
        listed = ", ".join(names)
        lower, upper = (end is not None and write_number(end, numbers) for end in bounds)
        if bounds == FREE:
            statements.append(tr("{names} free", names=listed))
        elif lower and upper:
            statements.append(f"{lower} <= {listed} <= {upper}")
        else:
            statements.append(f"{listed} >= {lower}" if lower else f"{listed} <= {upper}")
    return statements


def bracketed(rows: Iterable[Iterable[Value]], numbers: NumberStyle = "fractions") -> Bracketed:
    return Bracketed(tuple(tuple(math(write_number(v, numbers)) for v in row) for row in rows))


def cell_text(cell: Cell) -> str:
    content = cell.content
    if isinstance(content, Math):
        return content.source
    return content.text if isinstance(content, Strong) else content


def wrong_values(block: Block) -> set[str]:
    """What is written in the cells that are marked wrong."""
    parts = block.items if isinstance(block, Display) else (block,)
    rows = (row for part in parts if isinstance(part, Table | Bracketed) for row in part.rows)
    return {cell_text(cell) for row in rows for cell in row if cell.mark == "wrong"}


def table_text(table: Table) -> str:
    """A table as it is typed on an answer sheet: `[2]` is the pivot and `>2<` a wrong cell."""
    columns: list[Iterable[str]] = []
    for index, cells in enumerate(zip(*table.rows)):
        texts = list(map(_typed, cells))
        if index in table.column_rules:
            columns.append("|" * len(texts))
        if width := max(map(len, texts)):
            padded = str.rjust if table.align[index] == "r" else str.ljust
            columns.append(map(padded, texts, repeat(width)))
    lines = [" ".join(parts).rstrip() for parts in zip(*columns)] or [""] * len(table.rows)
    if table.footer:
        lines.append(cell_text(Cell(table.footer)).rjust(max(map(len, lines), default=0)))
    return "\n".join(lines)


@lru_cache(maxsize=4096)
def _typed(cell: Cell) -> str:
    return {None: "{}", "pivot": "[{}]", "wrong": ">{}<"}[cell.mark].format(cell_text(cell))
