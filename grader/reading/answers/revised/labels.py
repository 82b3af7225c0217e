"""The fields of an iteration, and the many names that courses give them."""

from functools import lru_cache

from grader.language import tr_later
from grader.reading.patterns import regex
from grader.reading.vocabulary import mentions

Y = "y"
# Translators: the labels in this file stand before a colon on an answer sheet.
COSTS = tr_later("reduced costs")
ENTER = tr_later("enter")
D = "d"
RATIO = tr_later("ratio")
LEAVE = tr_later("leave")
VALUES = "x_B"
ETA = tr_later("eta")
INVERSE = "B^-1"
BASIS = tr_later("basis")
# Never asked for, but a student may name the inverse of the eta matrix outright.
ETA_INVERSE = "eta^-1"

FIELDS = (Y, COSTS, ENTER, D, RATIO, LEAVE, BASIS, VALUES, ETA, INVERSE)
USUAL = tuple(label for label in FIELDS if label != BASIS)
ETAS = (ETA, ETA_INVERSE)
CHOICES = (ENTER, LEAVE)
MATRICES = (INVERSE, *ETAS)
OF_THE_BASIS = (BASIS, INVERSE, VALUES)

_INVERTED = r"(?:-1|inv(?:erse)?)"
_COLUMN = r"a(?:[jkqse]|x?\d+)?"
# Over label keys, which are in lower case and have no spaces, brackets or underscores.
_SPELLINGS = {
    Y: rf"(?:y|π|pi|λ|lambda|p|w|cb[t']?a?b{_INVERTED})[t']?"
    r"|(?:simplex)?multipliers?[yπp]?|duals?(?:values|variables|prices|vector)?|prices",
    COSTS: r"(?:reduced|relative)(?:costs?|profits?)?|pricing|rc|[rc]n[t']?|r"
    r"|(?:c-?bar|c\u0304|σ|ρ)[jn]?[t']?|c[jn]?-z[jn]?|z[jn]?-c[jn]?|c[jn]?-y[t']?(?:a[jn]?|n)",
    ENTER: r"enter(?:s|ing)?(?:var(?:iable)?)?|in|incoming",
    D: rf"[du]|db|δx?b?|a?b{_INVERTED}{_COLUMN}|(?:a-?bar|a\u0304)[jkq\d]*"
    r"|(?:pivot|entering|updated)column|column|direction",
    RATIO: r"(?:min(?:imum)?\.?)?ratios?(?:test)?|θb?|theta|t|step(?:length|size)",
    LEAVE: r"leav(?:es?|ing)(?:var(?:iable)?)?|out|outgoing|exit(?:s|ing)?|departing",
    BASIS: r"basis|basicvariables|bv",
    VALUES: rf"xb|basic(?:feasible)?solution|basicvalues|bfs|a?b{_INVERTED}b|b-?bar"
    r"|b\u0304|rhs",
    ETA: r"(?:eta|η|e)(?:matrix)?\d*",
    ETA_INVERSE: rf"(?:eta|η|e)\d*-?{_INVERTED}|inverse(?:of)?eta",
    INVERSE: rf"(?:a?b|basis)(?:\d*|new)-?{_INVERTED}|inverse(?:of)?(?:b|basis)?",
}
_LABELS = {
    label: regex(rf"(?:new|next|updated|current)?(?:{spellings})(?:new)?")
    for label, spellings in _SPELLINGS.items()
}
# Words that say what a value is, in the sentence before it or as its label.
_MEANINGS = {
    COSTS: "reduced costs",
    Y: "multipliers",
    D: "direction",
    RATIO: "ratio heading",
    INVERSE: "inverse",
    VALUES: "basic values",
}


@lru_cache(maxsize=1024)
def field_named(key: str) -> str | None:
    """The field that a `label_key` spells."""
    return next((label for label, pattern in _LABELS.items() if pattern.fullmatch(key)), None)


def field_told(words: str) -> str | None:
    """The field that some simplified words speak of, if they speak of just one."""
    told = [label for label, meaning in _MEANINGS.items() if mentions(words, meaning)]
    return told[0] if len(told) == 1 else None
