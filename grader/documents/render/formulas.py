"""Answer-sheet notation, read once into the few shapes that every renderer can set.

Any string is a formula: whatever is not understood stays as upright text.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from grader.documents.render.characters import printable
from grader.language import tr
from grader.notation.blocks import Inline, Math, Prose

Role: TypeAlias = Literal[
    "number", "letter", "word", "operator", "sign", "relation", "punctuation", "symbol", "space"
]


class Atom(NamedTuple):
    """A `sign` is a unary plus or minus. A `space` of two characters is a wide one."""

    role: Role
    text: str


class Scripted(NamedTuple):
    base: Atom
    below: "Formula" = ()
    above: "Formula" = ()


class Fraction(NamedTuple):
    top: "Formula"
    bottom: "Formula"


Node: TypeAlias = Atom | Scripted | Fraction
Formula: TypeAlias = tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class FormulaMarkup:
    """How one output format writes a formula.

    `fraction` has a `%s` for the top and one for the bottom. `scripted` is given the markup of the
    base, the subscript and the superscript.
    """

    atom: Callable[[Atom], str]
    fraction: str
    scripted: Callable[[str, str, str], str]
    row: Callable[[Iterable[str]], str] = "".join

    @lru_cache(maxsize=16384)  # noqa: B019 (each instance is a constant)
    def write(self, source: str) -> str:
        return self._of(formula(source))

    def _of(self, nodes: Formula) -> str:
        return self.row(map(self._node, nodes))

    def _node(self, node: Node) -> str:
        if isinstance(node, Atom):
            return self.atom(node)
        if isinstance(node, Fraction):
            return self.fraction % (self._of(node.top), self._of(node.bottom))
        below, above = (self._of(script) if script else "" for script in (node.below, node.above))
        return self.scripted(self.atom(node.base), below, above)


def scripts(lower: str, upper: str) -> Callable[[str, str, str], str]:
    """A `scripted` that writes each script after the base, at the `%s` of its pattern."""
    return lambda base, below, above: base + (below and lower % below) + (above and upper % above)


# A comma between digits is a decimal comma, unless it is one of a list, as in `1,2,3` or `1/2,3`.
# Two small letters are a word where they follow a word or lead a term: `x1 = 0 or x2 = 0`.
_TOKEN = re.compile(
    r"""(?P<space>\s+)
    |(?P<number>(?<![0-9],)(?<![0-9]/)[0-9]+,[0-9]++(?![,./][0-9])|[0-9]+(?:\.[0-9]+)?)
    |(?P<word>(?<=[^\W\d]{3}\ )[a-z]{2}(?=$|\ \w)|(?<!\S)[a-z]{2}(?=\ [-−]?\w)(?!\ [^\W\d]{3}))
    |(?P<name>[A-Za-z]{3,}(?:_\w+)+|[^\W\d_⁰¹²³⁴-₉ᵀ]+)(?P<index>[0-9]*)
    |_(?P<below>\{[^{}]+\}|[0-9]+|[^\W_]+)
    |\^(?P<above>\{[^{}]+\}|\([^()]+\)|[-−]?[0-9]+|[-−+*]|[^\W_])
    |(?P<primes>['′]+)
    |(?P<raised>[⁻⁺⁰¹²³⁴-⁹ᵀ]+)
    |(?P<lowered>[₀-₉]+)
    |(?P<other><->|<=|>=|->|<-(?![0-9])|!=|=>|\.\.\.|.)""",
    re.VERBOSE | re.DOTALL,
)
_LEVELLED = str.maketrans("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹ᵀ₀₁₂₃₄₅₆₇₈₉", "-+0123456789T0123456789")
_SPELLINGS = {
    "<=": "≤", ">=": "≥", "->": "→", "<-": "←", "<->": "↔", "!=": "≠", "=>": "⇒",
    "...": "…", "-": "−", "–": "−", "*": "·", "⋅": "·", "inf": "∞", "infinity": "∞",
    "theta": "θ", "lambda": "λ", "zeta": "ζ", "Delta": "Δ", "delta": "δ",
}  # fmt: skip
_ROLES: tuple[tuple[str, Role], ...] = (
    ("+−±·×÷", "operator"),
    ("=<>≤≥≠≈→←↔⇒∈", "relation"),
    (",;:", "punctuation"),
    ("()[]{}|/.!…∞", "symbol"),
)
_OPERATORS_IN_LETTERS = ("max", "min")
_LETTERS = re.compile("[A-Za-zΑ-ΡΣ-Ωα-ω]{1,2}|[A-Z]{3}")
_LONGEST_TERM = 40
_SIGNS = tuple(Atom("operator", text) for text in "+−±")
_SLASH, _OPEN, _CLOSE = (Atom("symbol", text) for text in "/()")


@lru_cache(maxsize=8192)
def formula(source: str) -> Formula:
    return _spaced(_stacked(_tokens(printable(source).strip())))


def _tokens(source: str) -> list[Node]:
    nodes: list[Node] = []
    for token in _TOKEN.finditer(source):
        kind = token.lastgroup
        if kind == "space":
            nodes.append(Atom("space", "  " if len(token[0]) > 1 else " "))
        elif kind == "number":
            nodes.append(Atom("number", token[0]))
        elif kind == "word":
            nodes.append(Atom("word", token[0]))
        elif kind == "index":
            nodes += _name(token["name"], token["index"])
        elif kind == "other":
            nodes.append(_symbol(token[0]))
        elif nodes and _role(nodes[-1]) in ("number", "letter", "word", "symbol"):
            nodes.append(_with_script(nodes.pop(), token))
        else:
            nodes.append(Atom("word", token[0]))
    return nodes


def _name(name: str, index: str) -> list[Node]:
    """Short runs of letters are products, as in `yB` and `PLU`; longer ones are words."""
    name = _SPELLINGS.get(name, name)
    if _LETTERS.fullmatch(name) and name != "RHS":
        *rest, last = (Atom("letter", letter) for letter in name)
    else:
        rest, last = [], _symbol(name)
    return [*rest, Scripted(last, (Atom("number", index),)) if index else last]


@lru_cache(maxsize=256)
def _symbol(text: str) -> Atom:
    text = _SPELLINGS.get(text, text)
    roles = (role for members, role in _ROLES if len(text) == 1 and text in members)
    return Atom(next(roles, "word"), text)


def _with_script(node: Node, token: re.Match[str]) -> Scripted:
    assert not isinstance(node, Fraction)
    node = node if isinstance(node, Scripted) else Scripted(node)
    if token["primes"]:
        return node._replace(above=(*node.above, *(Atom("symbol", "′") for _ in token[0])))
    text = token["below"] or token["above"] or token[0].translate(_LEVELLED)
    inner = text[1:-1] if text.startswith("{") else text
    # A script inside a script stays as text, which limits the depth of the recursion.
    if "^" in inner or inner.count("_") > 1:
        script: Formula = (Atom("word", inner),)
    else:
        script = (Atom("symbol", "∗"),) if inner == "*" else formula(inner)
    if token["below"] or token["lowered"]:
        comma = (Atom("punctuation", ","),) if node.below else ()
        return node._replace(below=(*node.below, *comma, *script))
    return node._replace(above=(*node.above, *script))


def _role(node: Node) -> Role:
    if isinstance(node, Fraction):
        return "number"
    return node.role if isinstance(node, Atom) else node.base.role


def _stacked(nodes: list[Node]) -> list[Node]:
    """Stack `5M/3` and `(a + b)/2`. A spaced slash, or one between fractions, stays a slash."""
    done: list[Node] = []
    index = 0
    while index < len(nodes):
        node = nodes[index]
        index += 1
        if node == _SLASH and _SLASH not in done[-2:]:
            top, bottom = _numerator(done), _denominator(nodes, index)
            is_nested = any(n == _SLASH or isinstance(n, Fraction) for n in top + bottom)
            if top and bottom and not is_nested:
                done[-len(top) :] = [Fraction(_unbracketed(top), _unbracketed(bottom))]
                index += len(bottom)
                continue
        done.append(node)
    return done


def _numerator(before: list[Node]) -> list[Node]:
    recent = before[: -_LONGEST_TERM - 1 : -1]
    if recent[:1] == [_CLOSE]:
        return _group(recent, _OPEN)[::-1]
    size = next((i for i, n in enumerate(recent) if _role(n) not in ("number", "letter")), None)
    return recent[:size][::-1]


def _denominator(nodes: list[Node], start: int) -> list[Node]:
    following = nodes[start : start + _LONGEST_TERM]
    if following[:1] == [_OPEN]:
        return _group(following, _CLOSE)
    return [node for node in following[:1] if _role(node) in ("number", "letter")]


def _group(nodes: list[Node], end: Atom) -> list[Node]:
    """From the bracket that starts `nodes` to its partner, unless other brackets lie between."""
    for size, node in enumerate(nodes[1:], start=2):
        if node == end:
            return nodes[:size] if size > 2 else []
        if _role(node) == "symbol":
            break
    return []


def _unbracketed(nodes: list[Node]) -> Formula:
    return _spaced(nodes[1:-1] if nodes[0] == _OPEN else nodes)


def _spaced(nodes: list[Node]) -> Formula:
    """Tell signs from operators, and keep only those spaces that a typesetter would not supply."""
    done: list[Node] = []
    for index, (node, after) in enumerate(zip(nodes, [*nodes[1:], None])):
        if isinstance(node, Atom) and node.role == "space":
            is_needed = done and after and (len(node.text) > 1 or _needs_space(done[-1], after))
            if is_needed or _is_sign_after_word(nodes, index + 1):
                done.append(node)
        elif node in _SIGNS and (_is_sign_after_word(nodes, index) or _expects_term(done, after)):
            assert isinstance(node, Atom)
            done.append(Atom("sign", node.text))
        else:
            done.append(node)
    return tuple(done)


def _is_sign_after_word(nodes: list[Node], index: int) -> bool:
    """In `maximize -x1` the minus is a sign, and in `cost - x1` it is an operator."""
    match nodes[max(index - 2, 0) : index + 2]:
        case [Atom("word", word), Atom("space"), sign, after] if sign in _SIGNS:
            return _role(after) != "space" or word in _OPERATORS_IN_LETTERS
    return False


def _needs_space(left: Node, right: Node) -> bool:
    roles = _role(left), _role(right)
    if _SLASH in (left, right) or {"operator", "sign", "relation", "punctuation"} & set(roles):
        return False
    is_product = left == _CLOSE or roles[0] == "number"
    return "word" in roles or roles[1] == "number" or (right == _OPEN and not is_product)


def _expects_term(before: list[Node], after: Node | None) -> bool:
    last = next((node for node in reversed(before) if _role(node) != "space"), None)
    if last is None or after is None:
        return True
    if isinstance(last, Atom) and last.text in ("(", "[", "{", "/"):
        return True
    return _role(last) in ("operator", "sign", "relation", "punctuation")


@lru_cache(maxsize=16)
def _name_in_words(problem: str) -> re.Pattern[str]:
    """A variable's name, unless it is quoted or is the id that follows the word for "problem"."""
    return re.compile(
        rf"(?<![\w\"'^„“«»])(?<!(?i:{re.escape(problem)}) )"
        r"([a-zA-Z](?:(?:[1-9]?[0-9]|[₀-₉]+|_[A-Za-z])(?:⁻¹|\^-1|'*)|(?:⁻¹|\^-1)b?))"
        r"(?![\w\"“”«»])"
    )


def with_names_set(content: Prose) -> Prose:
    """Turns names such as x4 in a finding's text into mathematics, to match the tableau."""
    parts: list[Inline] = []
    for part in content:
        if isinstance(part, str):
            pieces = enumerate(_name_in_words(tr("problem")).split(part))
            parts += [Math(piece) if index % 2 else piece for index, piece in pieces]
        else:
            parts.append(part)
    return tuple(parts)
