"""Which equations make a whole system, and which are the rough work between two."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grader.reading.answers.tables.equations import (
    Equation,
    equations_in,
    equations_table,
    objective_in,
)
from grader.reading.answers.tables.raw_table import MAX_TABLE_ROWS, RHS_COLUMN, RawTable
from grader.reading.lines import Line
from grader.reading.patterns import regex
from grader.reading.syntax.labels import PADDING

# "subject to", between the objective and the rows.
_CAPTION = regex(r" *[^\W\d][^\d=]{0,24}")


def systems_in(
    lines: Sequence[Line], variables: Sequence[str], height: int
) -> tuple[list[RawTable], set[int]]:
    """The systems, and the numbers of the lines that are rough work between them.

    A whole system has `height` equations, the objective's among them.
    """
    wholes: list[tuple[list[Equation], bool]] = []
    loose: list[Equation] = []
    rough: set[int] = set()
    for run in _runs(lines, variables, height):
        for chunk in _chunks(run, variables, height):
            last = wholes[-1][0] if wholes else []
            if last and _is_ratio_test(chunk, last):
                rough |= {each.line for each in chunk}
                continue
            has_objective = any(objective_in(each, variables) for each in chunk)
            is_whole = len(chunk) >= height or (
                has_objective and len(chunk) == height - 1 > 1 and _drops_a_row(chunk, last)
            )
            if not is_whole or all(each.is_value for each in chunk):
                loose += chunk
                continue
            before = [[], *_gathered(loose, variables, height)][-1]
            if before and _basis(before) not in (_basis(chunk), _basis(last)):
                wholes.append((before, True))
            # A system that was worked out, and is then written fair, is one step.
            if _basis(last) == _basis(chunk) and any(each.is_worked for each in last):
                loose += wholes.pop()[0]
            rough |= {each.line for each in loose if not each.is_value}
            wholes.append((chunk, sum(each.is_in_words for each in chunk) > 1))
            loose = []
    for chunk in _gathered(loose, variables, height):
        if not wholes or _basis(chunk) != _basis(wholes[-1][0]):
            wholes.append((chunk, True))
    tables = ((equations_table(rows, variables), apart) for rows, apart in wholes)
    return [replace(each, is_gathered=True) if apart else each for each, apart in tables], rough


def _runs(lines: Sequence[Line], variables: Sequence[str], height: int) -> Iterator[list[Equation]]:
    """Equations with nothing between them but blank lines, and those only inside a system."""
    run: list[Equation] = []
    is_broken = False
    for line in lines:
        if not line.text or not any(map(str.isalnum, line.text)):
            is_broken = is_broken or not line.text.strip(PADDING)
            continue
        found = equations_in(line, variables, run[-1].subject if run else "")
        is_objective = len(run) == 1 and objective_in(run[0], variables)
        if not found and is_objective and _CAPTION.fullmatch(line.text):
            continue
        if run and (not found or (is_broken and _has_ended(run, found[0], height))):
            yield run
            run = []
        for equation in found:
            is_again = run and equation.subject and run[-1].subject == equation.subject
            if is_again and not equation.is_value:
                equation = equation._replace(is_worked=True)
                run.pop()
            run.append(equation)
        is_broken = False
    if run:
        yield run


def _has_ended(run: Sequence[Equation], following: Equation, height: int) -> bool:
    """After a blank line, whether the next equation belongs to another system."""
    is_clash = any(following.key in (each.key, *each.names) for each in run)
    return len(run) >= height or (bool(following.key) and is_clash)


def _chunks(run: list[Equation], variables: Sequence[str], height: int) -> list[list[Equation]]:
    """The whole dictionaries in a run, found from its end, and the pieces between them."""
    if len(run) <= height:
        return [run]
    chunks: list[list[Equation]] = []
    end = stop = len(run)
    while stop >= height:
        rows = _dictionary_ending(run[max(0, stop - MAX_TABLE_ROWS - 1) : stop], variables)
        if len(rows) < height:
            stop -= 1
            continue
        chunks += [*reversed([*_pieces(run[stop:end], height)]), rows]
        end = stop = stop - len(rows)
    return [each for each in (*_pieces(run[:end], height), *reversed(chunks)) if each]


def _dictionary_ending(run: Sequence[Equation], variables: Sequence[str]) -> list[Equation]:
    """The last equations that are solved for a basis, with the objective at one end; or none."""
    rows: list[Equation] = []
    basic, nonbasic, has_objective = set[str](), set[str](), False
    for equation in reversed(run):
        subject, is_objective = equation.key, objective_in(equation, variables)
        if not subject or subject in basic | nonbasic or basic & equation.names:
            break
        if is_objective and (has_objective or equation.is_value):
            break
        rows.insert(0, equation)
        basic, nonbasic = basic | {subject}, nonbasic | equation.names
        has_objective |= bool(is_objective)
        if is_objective and len(rows) > 1:
            break
    return rows if has_objective else []


def _pieces(run: list[Equation], height: int) -> Iterator[list[Equation]]:
    """Part the systems of one run, and cut off the values of a conclusion at its end."""
    if len(run) <= height:
        yield run
        return
    unsolved = next((k for k, each in enumerate(run) if each.subject), len(run))
    if unsolved and len(run) - unsolved >= height and all(e.subject for e in run[unsolved:]):
        yield run[:unsolved]
        run = run[unsolved:]
    if 2 * sum(bool(each.subject) for each in run) <= len(run):
        size = height if len(run) % height == 0 else len(run)
        yield from (run[start : start + size] for start in range(0, len(run), size))
        return
    chunk: list[Equation] = []
    for equation in run:
        is_used = any(equation.key in each.names for each in chunk)
        is_again = any(equation.key == each.key for each in chunk)
        if is_again or (is_used and len(chunk) >= height):
            yield chunk
            chunk = []
        chunk.append(equation)
    yield chunk


def _basis(equations: Sequence[Equation]) -> frozenset[str]:
    """A key for the basis: the subjects, or the line numbers of equations that have none."""
    return frozenset(each.key or str(each.line) for each in equations)


def _drops_a_row(chunk: Sequence[Equation], last: Sequence[Equation]) -> bool:
    """A redundant row is left out after phase one, with an artificial variable."""
    known, used = ({n for each in rows for n in (each.key, *each.names)} for rows in (last, chunk))
    is_dropped = len(known - used) > 1 and not any(each.is_worked for each in chunk)
    return is_dropped or len(last) == len(chunk)


def _is_ratio_test(chunk: Sequence[Equation], last: Sequence[Equation]) -> bool:
    """Whether these are rows of the last dictionary, with all variables but one put to 0."""
    rows = {each.subject: each.terms for each in last}
    names = {name for each in chunk for name in each.terms} - {RHS_COLUMN}
    if len(names) != 1 or len({name for each in last for name in each.names}) < 2:
        return False
    return all(each.subject in rows for each in chunk) and all(
        rows[each.subject].get(name, term.times(0)).value == term.value
        for each in chunk
        for name, term in each.terms.items()
    )


def _gathered(
    loose: Sequence[Equation], variables: Sequence[str], height: int
) -> Iterator[list[Equation]]:
    """The dictionaries whose rows stand apart: no subject of one is on any of its right sides."""
    rows: dict[str, Equation] = {}
    for equation in loose:
        subject = equation.key
        if not subject or equation.is_value or equation.fault:
            continue
        if any(subject in each.names for each in rows.values()) and len(rows) == height:
            yield list(rows.values())
            rows = {}
        rows = {
            name: each
            for name, each in rows.items()
            if subject not in each.names and name not in equation.names and name != subject
        }
        rows[subject] = equation
    if len(rows) == height and any(objective_in(each, variables) for each in rows.values()):
        yield list(rows.values())
