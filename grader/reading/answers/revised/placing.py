"""Finding which quantity each written value is, from its numbers.

A student uses a name in one sense throughout. So all the values under one name are compared with
the true quantities, and the name gets the role that fits most of them. A slip is then still known
for what it is. A label that we know only breaks a tie.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from grader.notation.numbers import Written, write_number
from grader.reading.answers.prose.stated import bare_name
from grader.reading.answers.revised import labels
from grader.reading.answers.revised.inverse_tables import split_tables
from grader.reading.answers.revised.known import NONBASIC, ON_THE_WAY, Known, ValueMatch
from grader.reading.answers.revised.statements import FieldStatement
from grader.reading.answers.revised.written import WrittenValue
from grader.reading.patterns import regex
from grader.reading.syntax.expressions import NAME
from grader.reading.syntax.labels import label_key
from grader.reading.syntax.names import name_key
from grader.simplex.matrices import ZERO, Column, identity, transposed

# Courses disagree about a single letter, so one exact value outweighs it. Other labels take two.
_LETTER_WEIGHT, _LABEL_WEIGHT = 3, 5
# As much as one exact value and one near to it, or one exact value under a label that we know.
_SURE = 6
_MARKED = (*labels.FIELDS, labels.ETA_INVERSE)
# Letters that may as well name something that is not marked.
_LOOSE = regex(r"(?:[pwutreλ]|cn)\d*'?t?")
_LETTER = regex(r"[A-Za-z](?![A-Za-z]|_B|\^\(?-|\u0304).*")
_ONE_COST = regex(r"(?:c\u0304|[σδρr]|rc)[a-z]?#t?|[cz]#'|[cz]#-[^\d#].*|.+-c#")
_SIMPLE_RATIOS = regex(r"min ?[{(\[](?:[-\d/ ()]+[,;] )*[-\d/ ()]+[})\]]")


@dataclass(frozen=True, slots=True)
class Placer:
    """`names` gives each variable's column."""

    known: Known
    names: Mapping[str, Column]

    def statements(self, items: Sequence[WrittenValue]) -> dict[int, list[FieldStatement] | None]:
        """By each item's id: what it states; nothing if it is harmless; None if it is unplaced."""
        placed: dict[int, list[FieldStatement] | None] = {}
        families: dict[object, list[WrittenValue]] = defaultdict(list)
        for item in items:
            families[self._family(item)].append(item)
        hints = [next(filter(None, map(self._label, each)), None) for each in families.values()]
        for members, hint in zip(families.values(), hints):
            # Beside λ for the multipliers, y may be the direction.
            is_shared = hint in (labels.Y, labels.D) and hints.count(hint) > 1
            is_letter = _LETTER.fullmatch(members[0].name) and len(members[0].sides) == 1
            placed.update(self._placed(members, None if is_shared and is_letter else hint))
        rest = [item for item in items if placed[id(item)] is None]
        for item, parts in split_tables(rest, self.known):
            placed[id(item)] = [self._statement(*part) for part in parts]
        is_inverted = any(s.label == labels.INVERSE for each in placed.values() for s in each or ())
        for item in rest:
            is_known = self._matches(item).get(labels.BASIS, ValueMatch()).bases
            if placed[id(item)] is None and not is_known and self._is_eta(item):
                role = labels.ETA_INVERSE if is_inverted else labels.ETA
                placed[id(item)] = [self._statement(item, role, ValueMatch())]
        return placed

    def _family(self, item: WrittenValue) -> tuple[object, ...]:
        name = re.sub(r"(?<!\^-)\d+", "#", item.name if "^-" in item.name else bare_name(item.name))
        height, width = item.shape
        return label_key(name) or item.lead, height, width > 1, 0 if height else len(item.columns)

    def _index(self, item: WrittenValue) -> int | None:
        """The column or row that the name of a single number is about: 2 for `z3 - c3`."""
        if item.shape != (1, 1) or item.name.startswith(("min", "max")):
            return None
        name = next(filter(_is_one_cost, reversed(item.sides)), item.name)
        words = re.findall(NAME, name.replace("_", " ").replace("\u0304", " "))
        for key in map(name_key, words[1:]):
            if key in self.names:
                return self.names[key]
        number = re.search(r"(?<![\^(-])\d{1,3}", name)
        return int(number[0]) - 1 if number and not name[0].isdigit() else None

    def _matches(self, item: WrittenValue) -> dict[str, ValueMatch]:
        if not item.rows:
            return self.known.list_matches(item.columns)
        first = item.rows[0][0]
        if first is not None and (index := self._index(item)) is not None:
            return self.known.entry_matches(index, first)
        return self.known.matches(item.rows)

    def _is_result(self, item: WrittenValue) -> bool:
        """Whether it is the value of a variable or of P, and so not of the multipliers y or p."""
        name = bare_name(item.name)
        return item.shape == (1, 1) and (name == "P" or name_key(name) in self.names)

    def _label(self, item: WrittenValue) -> str | None:
        """The field that an item's name, its formula or the words before it suggest."""
        if not item.rows:
            is_outside = re.search(r"[NRD]|non|no ", f"{item.name} {item.lead} ")
            return NONBASIC if is_outside else labels.BASIS
        if self._is_result(item) and self._index(item) is None:
            return None
        if self._index(item) is not None:
            if any(map(_is_one_cost, item.sides)):
                return labels.COSTS
            return labels.Y if re.fullmatch(r"[yπλ]#", str(self._family(item)[0])) else item.told
        keys = (label_key(re.sub(r"\^\(\d+\)", "", side)) for side in reversed(item.sides))
        named = (
            labels.field_named(key) or labels.field_named(re.sub(r"(?<![-\d])\d+", "", key))
            for key in keys
        )
        is_matrix = item.shape[0] > 1
        suggested = filter(None, (*named, item.told))
        return next((each for each in suggested if is_matrix == (each in labels.MATRICES)), None)

    def _placed(
        self, items: Sequence[WrittenValue], label: str | None
    ) -> Iterator[tuple[int, list[FieldStatement] | None]]:
        first, matches = items[0], [self._matches(item) for item in items]
        is_transposed = first.shape[0] > 1 and re.search(r"[T']\)?$", first.name)
        is_data = re.fullmatch(r"(?:[Abc]|[cC]_?B)(?:\^[Tt]|')?", first.name)
        if self._is_result(first) or is_transposed or is_data:
            yield from ((id(item), []) for item in items)
            return
        if label == labels.ETA:  # The marker knows which of the two the course calls eta.
            for fits in matches:
                both = (fits.pop(each, ValueMatch()) for each in labels.ETAS)
                fits[labels.ETA] = max(both, key=lambda match: match.weight)
        role, votes = self._role(first, label, matches)
        for item, fits in zip(items, matches):
            match, on_the_way = (fits.get(each, ValueMatch()) for each in (role, ON_THE_WAY))
            is_vector = item.shape != (1, 1)
            is_on_the_way = is_vector and not match.bases and on_the_way.bases
            if role not in _MARKED or is_on_the_way:
                is_known = is_on_the_way or match.bases or not is_vector
                yield id(item), [] if is_known and role != "tie" else None
            elif self._has_shape(item, role):
                # Single numbers agree by chance more often than vectors do.
                is_sure = votes >= _SURE * (1 if is_vector else 2) or (
                    role == label and not _LOOSE.fullmatch(name_key(item.name))
                )
                statement = self._statement(item, role, match, not is_sure)
                is_named = role == label and votes > _SURE + _LABEL_WEIGHT
                yield id(item), [statement._replace(is_unnamed=not is_named)]
            else:
                yield id(item), [] if match.bases else None

    def _role(
        self, first: WrittenValue, label: str | None, matches: Sequence[dict[str, ValueMatch]]
    ) -> tuple[str, int]:
        votes: dict[str, int] = defaultdict(int)
        for fits in matches:
            for role, match in fits.items():
                votes[role] += match.weight
        is_exact = {role for fits in matches for role, match in fits.items() if match.bases}
        is_loose = first.shape == (1, 1) or bool(_LOOSE.fullmatch(label_key(first.name)))
        is_loose |= bool(first.rows) and label != self._label(first._replace(told=None))
        if label == labels.Y and first.cells == [Written(ZERO)] and not first.name[:1].isupper():
            return labels.Y, _SURE
        if first.shape == (1, 1) and not label and len(matches) < 2:
            return "", 0  # A lone number fits something too easily.
        candidates = [role for role in is_exact if role in _MARKED or not label or is_loose]
        if any(role in _MARKED for role in candidates):
            candidates = [role for role in candidates if role != ON_THE_WAY]
        if label and (votes[label] or not is_loose or first.name.startswith("θ")):
            is_letter = is_loose or (len(first.sides) < 2 and _LETTER.fullmatch(first.name))
            votes[label] += _LETTER_WEIGHT if is_letter else _LABEL_WEIGHT
            candidates.append(label)
        # What might be either is left unmarked, so that a wrong guess costs no marks.
        order = [labels.BASIS, labels.INVERSE, labels.VALUES, *_MARKED]
        ranked = sorted(
            candidates, key=lambda r: (-votes[r], r in _MARKED, r in _MARKED and order.index(r), r)
        )
        if not ranked or (votes[ranked[0]] < 2 * len(matches) and ranked[0] != label):
            return "", 0
        is_tie = any(votes[r] == votes[ranked[0]] and r in _MARKED for r in ranked[1:])
        return ("tie" if is_tie and ranked[0] not in _MARKED else ranked[0]), votes[ranked[0]]

    def _has_shape(self, item: WrittenValue, role: str) -> bool:
        size, width = len(self.known.system.rhs), len(self.known.system.columns)
        height, count = item.shape
        if role == labels.BASIS:
            return len(self._basis_in(item)) == size
        if role in labels.MATRICES:
            return (height, count) == (size, size) and all(item.cells)
        if (index := self._index(item)) is not None:
            return index in range({labels.COSTS: width, labels.Y: size}.get(role, 0))
        if role == labels.RATIO or (role == labels.Y and item.cells == [Written(ZERO)]):
            return height == 1 and count <= size
        counts = {labels.COSTS: (width - size, width), labels.Y: (size,)}.get(role, (size, width))
        return height == 1 and count in counts and all(item.cells)

    def _basis_in(self, item: WrittenValue) -> list[Column]:
        """The variables that are listed, or numbered; or whose columns a matrix holds."""
        system = self.known.system
        if item.columns or not all(item.cells):
            return list(item.columns)
        values = item.values
        if len(values) == 1:
            return [j for value in values[0] for j in range(len(system.columns)) if value == j + 1]
        columns = list(transposed(system.matrix))
        is_unique = len(set(columns)) == len(columns)
        return [columns.index(each) for each in zip(*values) if is_unique and each in columns]

    def _is_eta(self, item: WrittenValue) -> bool:
        """Whether a matrix is the identity but for one column."""
        size = len(self.known.system.rhs)
        if item.shape != (size, size) or size < 3 or not all(item.cells):
            return False
        return sum(column != unit for column, unit in zip(zip(*item.values), identity(size))) == 1

    def _statement(
        self, item: WrittenValue, role: str, match: ValueMatch, is_guessed: bool = False
    ) -> FieldStatement:
        columns, index, part = self.known.system.columns, self._index(item), ""
        text = "\n".join("; ".join(map(_cell_text, row)) for row in item.rows)
        if role == labels.BASIS:
            text = ", ".join(columns[column] for column in self._basis_in(item))
        elif index is not None:
            part = columns[index] if role == labels.COSTS else f"y{index + 1}"
            text = f"{part} = {text}"
        elif role == labels.RATIO and item.sides and _SIMPLE_RATIOS.fullmatch(item.sides[-1]):
            text = f"{item.sides[-1]} = {text}"
        return FieldStatement(role, item.line, text, True, is_guessed, match.bases, part, True)


def _is_one_cost(name: str) -> bool:
    """Whether a name or a formula is that of one variable's reduced cost."""
    return bool(_ONE_COST.fullmatch(re.sub(r"\d+", "#", label_key(name))))


def _cell_text(cell: Written | None) -> str:
    """A rounded decimal keeps its places, which say how exact it claims to be."""
    if cell is None:
        return "-"
    text = write_number(cell.value, "decimals" if cell.places else "fractions")
    return text + "0" * (cell.places - len(text.partition(".")[2])) if "." in text else text
