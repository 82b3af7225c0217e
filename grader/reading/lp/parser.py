"""The one parser of LP text, for files, assignments and students' answers.

Each statement is used, is passed over as a remark, or has an error that names its line.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from grader.errors import InputError
from grader.language import tr, tr_later
from grader.notation.numbers import shortened
from grader.reading.lp import declarations, keywords
from grader.reading.lp.cutting import DECLARATION, INEQUALITY, RELATION
from grader.reading.lp.declarations import NAMES, integer_word, read_declaration, read_subject
from grader.reading.lp.raw_problem import RawProblem, Spellings
from grader.reading.lp.remarks import Remarks, Trimmed, names_in
from grader.reading.lp.restrictions import (
    as_lp_solve_bound,
    read_limit,
    read_restriction,
    read_sum,
    settle_lone_rows,
)
from grader.reading.lp.source import LPSource
from grader.reading.lp.statements import LPStatement
from grader.reading.patterns import regex
from grader.simplex.problem import Problem, Relation

_STRICT = regex(r"(?<![=<>-])[<>](?!=)")
_AFTER_END = regex(r"(free|sub|slb) (\S+)(?: (\S+(?: \S+)?))?", re.IGNORECASE)
_LINDO_BOUNDS: dict[str, Relation] = {"free": "=", "sub": "<=", "slb": ">="}
_INTEGER_AFTER_END = regex(r"(?i)(gin|inte?|integer|generals?|binary|binaries)\b(?: \S+)?$")
_DEFINITION = regex(r"[^<>=≤≥+]*+=(?!.* - \w\w?\d)([^<>=≤≥+*]*+)")
_SUM = regex(r"\w ?\+ ?\w|(?:^|[^\W\d]\d++ ?|\b\d++ ?[a-z] ?)- ?[\d./]*+ ?[a-z]\d*+(?:$| ?-)")
_MODELLING = regex(r"var [^\W\d]\w*+(?:$| ?[,<>={])")
_WORD = regex(rf"[^\W\d_]{{3}}|{keywords.HAN}")
_ALL_AT_ZERO = regex(r"(.*?) ?(?:>=|≥|⩾|≧|>) ?0")


class Parser:
    """In an answer, words round the mathematics are passed over. In a file, only titles are.

    Once `errors` has run, `passed_over` lists those statements. `strict` lists the ones with < or
    >, `integers` those that ask for whole numbers, and `asides` the rows that may be remarks.
    """

    def __init__(self, source: LPSource, statements: Sequence[LPStatement]) -> None:
        self.source, self.statements, self.is_answer = source, statements, source.is_answer
        self.remarks = Remarks(statements, is_answer=self.is_answer)
        self.passed_over: list[LPStatement] = []
        self.strict: list[LPStatement] = []
        self.integers: list[LPStatement] = []
        self.asides: list[LPStatement] = []
        self._trimmed = [self._trim(statement) for statement in statements]
        sums = [
            (statement, each.text)
            for statement, each in zip(statements, self._trimmed)
            if isinstance(each, Trimmed) and statement.section not in ("before", "after")
        ]
        self.spellings = Spellings(source, sums, self.remarks.is_variable)
        self.raw = RawProblem(self.spellings, source.restored)
        self._names = {*self.spellings.named, *self.remarks.variables}
        self._objective_line, self._objective_name = 0, ""
        self._labels: set[str] = set()
        self.has_objective = False

    def errors(self) -> Iterator[InputError]:
        """Read every statement once, and give an error for each that cannot be used."""
        for error in self._errors():
            yield InputError(self.source.restored(error.message), line=error.line)

    def _errors(self) -> Iterator[InputError]:
        for statement, trimmed in zip(self.statements, self._trimmed):
            if word := self._integer_word(statement):
                self.integers.append(statement)
                if not self.is_answer:
                    message = tr(
                        '"{word}" declares integer variables; only continuous LPs are solved.',
                        word=word,
                    )
                    yield InputError(message, line=statement.line)
            try:
                if isinstance(trimmed, InputError):
                    raise trimmed
                self._read(statement, trimmed)
            except InputError as error:
                text = shortened(self.source.restored(statement.text))
                message = tr('cannot read "{text}": {reason}', text=text, reason=error.message)
                yield InputError(message, line=statement.line)
        yield from self.spellings.clashes
        yield from settle_lone_rows(self.raw, self.source)
        yield from self._stray_words()

    def problem(self) -> Problem:
        if not self.raw.spellings:
            raise InputError(tr("the LP has no variables."), line=self.statements[0].line)
        return self.raw.problem()

    def _integer_word(self, statement: LPStatement) -> str:
        text = statement.text
        if statement.section == "integers":
            rest = names_in(text)[1:]
            is_title = self.is_answer and rest and not any(map(self.remarks.is_variable, rest))
            return "" if is_title else statement.heading
        if statement.section == "after" and (match := _INTEGER_AFTER_END.match(text)):
            return match[1]
        is_solvers_row = not self.source.is_typed and ":" in text
        return "" if is_solvers_row else integer_word(text, self.remarks.variables)

    def _trim(self, statement: LPStatement) -> Trimmed | InputError:
        try:
            if statement.objective:
                return self.remarks.of_objective(statement.objective.expression)
            if statement.section == "integers":
                return Trimmed("")
            text = statement.text
            if self.is_answer and integer_word(text, self.remarks.variables):
                text = declarations.without_integers(text)
            if statement.section in ("before", "after"):
                return Trimmed(text)
            return self.remarks.of_row(text)
        except InputError as error:
            return error

    def _read(self, statement: LPStatement, trimmed: Trimmed) -> None:
        if statement.objective:
            self._read_objective(statement, trimmed.text)
        elif statement.section == "before":
            self._read_title(statement)
        elif statement.section == "after":
            self._read_after_end(statement)
        elif statement.section != "integers":
            self._read_row(statement, trimmed)
        self._read_remark(statement, trimmed.remark)

    def _read_remark(self, statement: LPStatement, remark: str) -> None:
        """A remark in brackets may be a statement too: "(x2 free)"."""
        is_related = RELATION.search(remark)
        is_stated = is_related or DECLARATION.search(remark)
        if not is_stated and not self._may_be_negative(remark):
            return
        is_signs = is_stated and (not is_related or _ALL_AT_ZERO.fullmatch(remark))
        if is_signs and self._has_variable(remark):
            self._read_row(statement, Trimmed(remark))
        elif self.is_answer:
            self.passed_over.append(statement._replace(text=remark))
        elif is_related or not is_stated or re.search(keywords.FREE, remark):
            message = tr('write "{text}" as a statement of its own.', text=shortened(remark))
            raise InputError(message)

    def _has_variable(self, text: str) -> bool:
        return not self._names.isdisjoint(names_in(text))

    def _read_objective(self, statement: LPStatement, text: str) -> None:
        assert statement.objective
        if line := self._objective_line:
            raise InputError(tr("an LP has one objective, and line {line} gave it.", line=line))
        self._objective_line, self._objective_name = statement.line, statement.objective.name
        if statement.text.startswith("-") and not self.is_answer:
            raise InputError(tr("put the minus sign inside the objective."))
        self.raw.sense = statement.objective.sense
        self.raw.costs, self.raw.constant = self.raw.terms(read_sum(text or "0"))
        self.has_objective = True

    def _read_title(self, statement: LPStatement) -> None:
        text = statement.text
        is_sum = RELATION.search(text) or _SUM.search(text)
        is_signs = read_declaration(text, self._names) or self._may_be_negative(text)
        is_stated = is_signs or (is_sum and not self._is_definition(text))
        if _MODELLING.match(text) and not self.is_answer:
            raise InputError(tr("AMPL and MathProg are not read. Export the model as LP or MPS."))
        if is_stated and not self.is_answer:
            raise InputError(tr('it stands before "max" or "min". Move it, or put "#" before it.'))
        self.passed_over.append(statement)

    def _read_after_end(self, statement: LPStatement) -> None:
        """LINDO's bounds follow END. Anything else there must be plainly no part of the LP."""
        text = statement.text
        match = _AFTER_END.fullmatch(text)
        if match and (match[1].lower() == "free") == (match[3] is None):
            # LINDO takes no notice of case.
            known = self.raw.spellings.values()
            names = [name for name in known if name.casefold() == match[2].casefold()]
            if not names:
                raise InputError(tr('"{name}" is not a variable of this LP.', name=match[2]))
            name = match[2] if match[2] in names else names[0]
            relation = _LINDO_BOUNDS[match[1].lower()]
            value = read_limit(match[3], relation) if match[3] else None
            self.raw.limit(name, relation, value, replaces=True)
            return
        tokens, names_variable = names_in(text), self._has_variable(text)
        is_statement = (
            INEQUALITY.search(text)
            or _SUM.search(text)
            or re.match(rf"(?i:bounds$|sub |slb |free )|{keywords.SENSE}.*\d", text)
            or (DECLARATION.search(text) and (names_variable or re.search(keywords.ALL, text)))
            or (names_variable and (len(tokens) < 4 or "=" in text))
        )
        if is_statement and statement not in self.integers[-1:] and tokens[:1] != ["TITLE"]:
            message = tr(
                'only FREE, SUB and SLB may follow "end". Move this above it, or put "#" before it.'
            )
            raise InputError(message)
        self.passed_over.append(statement)

    def _may_be_negative(self, text: str) -> bool:
        """Whether words that are not read may let a variable be negative."""
        text = re.sub(keywords.NON_NEGATIVE, "", text)
        is_of_variable = self._has_variable(text) or bool(re.search(keywords.ALL, text))
        return is_of_variable and bool(re.search(f"{keywords.FREE}|{keywords.NEGATIVE}", text))

    def _is_definition(self, text: str) -> bool:
        """Whether `text` says what a variable stands for, as in `x1 = number of doors`."""
        match = _DEFINITION.fullmatch(text)
        if not match or re.match(r" ?-? ?\d", match[1]):
            return False
        return any(_WORD.match(name) and name not in self._names for name in names_in(match[1]))

    def _read_row(self, statement: LPStatement, trimmed: Trimmed) -> None:
        text, label, lead, _ = trimmed
        in_bounds = statement.section == "bounds"
        if self._read_declaration(statement, trimmed):
            return
        if not RELATION.search(text) or self._is_definition(text):
            is_words = _WORD.search(statement.text) and not re.search(r"\d ?\+|\+ ?\d", text)
            is_heading = not text and not re.search(keywords.FREE, label)
            if (self.is_answer and (is_words or statement in self.integers[-1:])) or is_heading:
                self.passed_over.append(statement)
                return
            if RELATION.search(text) and re.search(r"=.*\w \w", text):
                message = tr('it is not a constraint. If it is a comment, put "#" before it.')
                raise InputError(message)
        if RELATION.match(text) and (label in self._labels or not (label or self.source.has_end)):
            raise InputError(tr("it has nothing on its left. Write the whole row."))
        self._labels.add(label or "\n")
        self._check_objective_name(text)
        is_bare = self.is_answer or not label or bool(re.search(keywords.NON_NEGATIVE, label))
        count = len(self.raw.rows)
        read_restriction(self.raw, text, statement.line, is_bare=is_bare, in_bounds=in_bounds)
        if self.source.format == "lp_solve" and not label:
            self.raw.rows[count:] = filter(None, map(as_lp_solve_bound, self.raw.rows[count:]))
        if _STRICT.search(re.sub(r"- ?(?:inf\w*|∞) ?<|< ?\+?(?:inf|∞)|> ?- ?(?:inf|∞)", "", text)):
            self.strict.append(statement)
        is_value = "=" in RELATION.findall(text) and len(names_in(text)) == 1
        if is_value or len(lead.split()) > 2:
            self.asides.append(statement)

    def _read_declaration(self, statement: LPStatement, trimmed: Trimmed) -> bool:
        text, label, lead, remark = trimmed
        if RELATION.search(text) and "∈" not in text:
            match = _ALL_AT_ZERO.fullmatch(f"{lead} {text}")
            if not match or read_subject(match[1], self.spellings.used) != "":
                return False
            self.strict += [statement] if _STRICT.search(text) else []
            self.raw.declare("non-negative", "")
            return True
        names, in_bounds = self._names, statement.section == "bounds"
        word = DECLARATION.search(text, 1)
        listed = text[: word.start()].strip() if word else ""
        # A variable that no row uses may be declared too, but not a word such as "duty free".
        if NAMES.fullmatch(listed) and (in_bounds or not self.is_answer):
            unknown = set(names_in(listed)) - {"and"}
            names = names | {name for name in unknown if not re.fullmatch(keywords.ALL, name)}
        wordings = (text, f"{label} {text}", f"{text} {remark}")
        declaration = next(filter(None, (read_declaration(each, names) for each in wordings)), None)
        if not declaration:
            return False
        sign, subject = declaration
        self.raw.declare(sign, subject)
        self.raw.states_signs |= not in_bounds
        if in_bounds and sign == "free":
            for name in self.raw.listed(subject)[0]:
                self.raw.limit(name, "=", None, replaces=True)
        return True

    def _check_objective_name(self, text: str) -> None:
        name = self._objective_name
        if name and name not in self.raw.costs and name in names_in(text):
            is_sign = NAMES.fullmatch(RELATION.split(text)[0].strip()) and text.endswith(" 0")
            if not is_sign and not self.source.has_end:
                message = tr_later('"{name}" names the objective. Write its terms here instead.')
                raise InputError(tr(message, name=name))

    def _stray_words(self) -> Iterator[InputError]:
        """Among x1 and x2, a word that occurs just once is likelier a unit than a variable."""
        raw = self.raw
        sums = [(row.terms, row.relation, row.line) for row in raw.rows]
        sums += [(raw.costs, "<=", self._objective_line)] if self._objective_line else []
        counts = Counter(name for terms, _, _ in sums for name in terms)
        worded = [name for name in counts if name.isalpha() and _WORD.match(name)]
        are_strays = len(worded) < len(counts) and all(counts[name] == 1 for name in worded)
        if not self.source.is_typed or not are_strays or any(map(raw.has_sign, worded)):
            return
        for terms, relation, line in sums:
            # An equation may have a slack of its own.
            if relation != "=" and (word := next((w for w in worded if terms.get(w)), "")):
                message = tr(
                    '"{word}" is used nowhere else. Put a unit or a remark in brackets, or for a '
                    'variable add "{word} >= 0".',
                    word=word,
                )
                yield InputError(message, line=line)
