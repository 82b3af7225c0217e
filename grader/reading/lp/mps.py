"""MPS files, in fixed or free format, read exactly."""

import re
from collections.abc import Container, Iterator

from grader.errors import InputError
from grader.notation.numbers import shortened
from grader.reading.files.encoding import numbered_lines
from grader.reading.lp.text import MAX_PROBLEM_CHARACTERS, check_length, check_size, parse_typed
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import MAX_NAME, decimal
from grader.reading.syntax.numbers import INFINITE
from grader.simplex.matrices import ZERO, Rational, Vector
from grader.simplex.problem import NON_NEGATIVE, Bounds, Constraint, Problem, Relation, Sense

_FIRST_LINE = regex(r"(?:NAME|OBJSENSE|OBJNAME)\b.*|ROWS", re.IGNORECASE)
# PuLP gives the sense in a comment, which other readers ignore.
_SENSE_COMMENT = regex(r"\s*+\*\s*+(?:OBJ)?SENSE\s*+:?\s*+(max|min)\w*\s*", re.IGNORECASE)
_NUMBER = regex(r"([-+]?)((?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)")
_INFINITY = regex(r"([-+]?)inf(?:inity)?", re.IGNORECASE)
_RELATIONS: dict[str, Relation] = {"L": "<=", "G": ">=", "E": "="}
_SECTIONS = ("NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_NON_LINEAR_SECTIONS = ("QUADOBJ", "QMATRIX", "QCMATRIX", "QSECTION", "SOS", "SETS", "INDICATORS")
_DISCRETE_BOUNDS = {"BV": "binary", "LI": "integer", "UI": "integer", "SC": "semi-continuous"}
_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_ONLY_LINEAR = "only continuous LPs are solved."


def read_problem(text: str) -> Problem:
    """Read LP text or MPS, whichever this is."""
    lines = [line.strip().upper() for _, line in _lines(text[:MAX_PROBLEM_CHARACTERS])]
    # "Name: Ann" may be the title of LP text.
    is_titled = lines and "ROWS" not in lines and any(set(line) & set("<>≤≥") for line in lines)
    is_mps = lines and (_FIRST_LINE.fullmatch(lines[0]) or {"ROWS", "COLUMNS"} <= set(lines))
    if is_titled or not is_mps:
        return parse_typed(text)
    check_length(text)
    try:
        return _read(text, fixed=False)
    except InputError as free_error:
        # Only names with spaces in them need the fixed columns. Report the later error.
        try:
            return _read(text, fixed=True)
        except InputError as fixed_error:
            raise max(free_error, fixed_error, key=lambda error: error.line or 0) from None


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(text):
        if line.strip() and not line.lstrip().startswith("*"):
            yield number, line.rstrip()


def _read(text: str, *, fixed: bool) -> Problem:
    data, section, number, problem = _MpsData(), "", 0, None
    comments = (_SENSE_COMMENT.fullmatch(line) for _, line in numbered_lines(text))
    if comment := next(filter(None, comments), None):
        data.read("OBJSENSE", [comment[1]])
    for number, line in _lines(text):
        words, data.line = line.split(), number
        try:
            if problem:
                is_section = words[0].upper() in (*_SECTIONS[:-1], *_NON_LINEAR_SECTIONS)
                if is_section or line[0].isspace():
                    raise InputError('this follows ENDATA. Move it, or put "*" before a comment.')
            elif _is_heading(line, words, section):
                section, words = words[0].upper(), words[1:]
                if section == "ENDATA":
                    problem = data.problem()
                elif words and section in ("OBJSENSE", "OBJNAME"):
                    data.read(section, words)
                elif section == "NAME" and len(words) > 1 and words[-1].upper() == "(MAX)":
                    data.read("OBJSENSE", ["max"])
            elif fixed and section in _SECTIONS[3:]:
                data.read(section, _fixed_fields(line))
            else:
                data.read(section, words)
        except InputError as error:
            raise error.at(line=number) from None
    if problem:
        return problem
    raise InputError("the file ends without ENDATA, so it may have been cut short.", line=number)


def _is_heading(line: str, words: list[str], section: str) -> bool:
    """Headings start in the first column, but free format lets data start there too."""
    word = words[0].upper()
    if word in _SECTIONS:
        return len(words) == 1 or (word in _SECTIONS[:3] and section in ("", *_SECTIONS[:3]))
    if word in _NON_LINEAR_SECTIONS and len(words) < 3 and not line[0].isspace():
        raise InputError(f"the {word} section cannot be read: {_ONLY_LINEAR}")
    return False


def _fixed_fields(line: str) -> list[str]:
    gaps = zip((0, *(end for _, end in _FIXED_FIELDS)), (start for start, _ in _FIXED_FIELDS))
    if any(line[start:end].strip() for start, end in gaps):
        raise InputError("this line does not keep to the columns of fixed-format MPS.")
    # Columns 73 to 80 may number the lines.
    if line[_FIXED_FIELDS[-1][1] : 72].strip():
        raise InputError("this line runs past the columns of fixed-format MPS.")
    return [text for start, end in _FIXED_FIELDS if (text := line[start:end].strip())]


def _number(text: str) -> Rational:
    if match := _INFINITY.fullmatch(text):
        return -INFINITE if match[1] == "-" else INFINITE
    if not (match := _NUMBER.fullmatch(text)):
        raise InputError(f'"{shortened(text)}" is not a number.')
    value, _ = decimal(match[2].lower().replace("d", "e"))
    return -value if match[1] == "-" else value


class _MpsData:
    def __init__(self) -> None:
        self.sense: Sense | None = None
        self.objective: str | None = None
        self.kinds: dict[str, str] = {}
        self.columns: dict[str, dict[str, Rational]] = {}
        self.rhs: dict[str, Rational] = {}
        self.ranges: dict[str, Rational] = {}
        self.lowers: dict[str, Rational | None] = {}
        self.uppers: dict[str, Rational | None] = {}
        self.sets: dict[str, str] = {}
        # The first line of each later set, or 0 once it is seen to be an alternative to the first.
        self.later_sets: dict[tuple[str, str], int] = {}
        self.line = 0

    def read(self, section: str, fields: list[str]) -> None:
        if section == "OBJSENSE":
            self._sense(" ".join(fields))
        elif section == "OBJNAME":
            self.objective = " ".join(fields)
        elif section == "ROWS":
            self._row(fields)
        elif section == "COLUMNS":
            self._column(fields)
        elif section == "BOUNDS":
            self._bound(fields)
        elif section in ("RHS", "RANGES"):
            named = len(fields) % 2
            values = self.rhs if section == "RHS" else self.ranges
            if self._is_first_set(section, fields[:named], fields[named::2], values):
                self._values(fields[named:], values)
        else:
            raise InputError(f'"{shortened(" ".join(fields))}" stands before the ROWS section.')

    def _sense(self, word: str) -> None:
        if not re.fullmatch(r"(?:max|min)(?:imi[sz]e)?", word.lower()):
            raise InputError(f'OBJSENSE is MAX or MIN, not "{shortened(word)}".')
        sense: Sense = "max" if word.lower().startswith("max") else "min"
        if self.sense not in (None, sense):
            raise InputError("the file asks for both a maximum and a minimum. Remove one.")
        self.sense = sense

    def _row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", *_RELATIONS):
            raise InputError('a row is N, L, G or E and then a name, as in "L LIMIT".')
        kind, name = fields[0].upper(), fields[1]
        if name in self.kinds:
            raise InputError(f'there are two rows named "{shortened(name)}".')
        self.kinds[name] = kind
        if kind == "N" and self.objective is None:
            self.objective = name
        check_size(self.line, rows=len(self.kinds) - (self.objective in self.kinds))

    def _column(self, fields: list[str]) -> None:
        if marker := re.search(r"\bMARKER'? '?(INTORG|SOSORG)", " ".join(fields), re.IGNORECASE):
            raise InputError(f'the marker "{marker[1]}" declares integer variables; {_ONLY_LINEAR}')
        if not fields or len(fields[0]) > MAX_NAME:
            raise InputError(f"a column needs a name of at most {MAX_NAME} characters.")
        self._values(fields[1:], self.columns.setdefault(fields[0], {}))
        check_size(self.line, variables=len(self.columns))

    def _values(self, fields: list[str], values: dict[str, Rational]) -> None:
        if not fields or len(fields) % 2:
            raise InputError("each row's name must be followed by one number.")
        for row, text in zip(fields[::2], fields[1::2]):
            if row not in self.kinds:
                raise InputError(f'"{shortened(row)}" is not named in the ROWS section.')
            if row in values:
                raise InputError(f'the row "{shortened(row)}" is given a second value here.')
            values[row] = _number(text)

    def _is_first_set(
        self, section: str, name: list[str], entries: list[str], given: Container[str]
    ) -> bool:
        """A file may offer several right-hand sides, ranges or bounds; the first is the LP's.

        A later set that gives none of the first one's entries anew may be meant to add to it.
        """
        if not name or self.sets.setdefault(section, name[0]) == name[0]:
            return True
        later = (section, name[0])
        if any(entry in given for entry in entries):
            self.later_sets[later] = 0
        self.later_sets.setdefault(later, self.line)
        return False

    def _bound(self, fields: list[str]) -> None:
        kind, *rest = fields or [""]
        kind = kind.upper()
        if what := _DISCRETE_BOUNDS.get(kind):
            raise InputError(f'the bound "{kind}" declares {what} variables; {_ONLY_LINEAR}')
        valued = kind in ("LO", "UP", "FX")
        if not (valued or kind in ("FR", "MI", "PL")) or not valued < len(rest) <= 3:
            raise InputError('a bound is LO, UP, FX, FR, MI or PL, as in "UP BOUND X1 4".')
        # Some writers put a number after FR, MI and PL too.
        has_number = len(rest) > 1 and rest[-1] not in self.columns and _NUMBER.fullmatch(rest[-1])
        value = _number(rest.pop()) if valued or has_number else ZERO
        if (name := rest.pop()) not in self.columns:
            raise InputError(f'"{shortened(name)}" is not named in the COLUMNS section.')
        given = self.uppers if kind in ("UP", "PL") else self.lowers
        if not self._is_first_set("BOUNDS", rest, [name], given):
            return
        if valued and abs(value) >= INFINITE and kind != ("UP" if value > 0 else "LO"):
            raise InputError("no value meets that bound.")
        if kind in ("LO", "FX", "FR", "MI"):
            self.lowers[name] = value if valued and value > -INFINITE else None
        if kind in ("UP", "FX", "FR", "PL"):
            self.uppers[name] = value if valued and value < INFINITE else None

    def _bounds(self, name: str) -> Bounds:
        upper = self.uppers.get(name)
        # By the format's old convention, a negative upper bound alone removes the lower one.
        default = None if upper is not None and upper < 0 else NON_NEGATIVE.lower
        return Bounds(self.lowers.get(name, default), upper)

    def _constraints(self) -> Iterator[Constraint]:
        """A row with a range becomes two, its lower end first."""
        for row, kind in self.kinds.items():
            if kind == "N":
                continue
            entries, rhs, width = self._dense(row), self.rhs.get(row, ZERO), self.ranges.get(row)
            if not width:
                yield Constraint(entries, _RELATIONS[kind] if width is None else "=", rhs)
            else:
                other = rhs + {"L": -abs(width), "G": abs(width), "E": width}[kind]
                yield Constraint(entries, ">=", min(rhs, other))
                yield Constraint(entries, "<=", max(rhs, other))

    def _dense(self, row: str) -> Vector:
        return tuple([column.get(row, ZERO) for column in self.columns.values()])

    def problem(self) -> Problem:
        if not self.columns:
            raise InputError("the LP has no variables.")
        for (section, name), line in self.later_sets.items():
            if line:
                raise InputError(
                    f'only the first set of {section}, "{self.sets[section]}", is read. Give '
                    f'"{shortened(name)}" that name too, or remove it.',
                    line=line,
                )
        if self.objective is not None and self.kinds.get(self.objective) != "N":
            raise InputError(f'the objective "{shortened(self.objective)}" is not an N row.')
        objective = self.objective or ""
        return Problem(
            self.sense or "min",
            tuple(self.columns),
            self._dense(objective),
            tuple(self._constraints()),
            tuple(map(self._bounds, self.columns)),
            -self.rhs.get(objective, ZERO),
        )
