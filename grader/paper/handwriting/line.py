"""Reading one line of handwriting, as a number or as one of a list of names."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import numpy as np
import onnxruntime

from grader.paper.handwriting.marks import UNSURE
from grader.paper.handwriting.model_input import NAME_SYMBOLS, NUMBER_SYMBOLS, Ink, line_picture
from grader.paper.readings import PIXELS_PER_MM, Reading

UNREAD = Reading("", 0.0)

_SMALLEST_DIGIT = 2.2 * PIXELS_PER_MM
_BEAM = 24
_NEGLIGIBLE = 1e-3

_WHOLE = r"(?:0|[1-9]\d*)"
_DIVISOR = r"(?:/[1-9]\d*)"
_PLAIN = rf"(?:{_WHOLE}{_DIVISOR}?|{_WHOLE}?\.\d+)"
_IN_M = rf"(?:{_PLAIN}?M{_DIVISOR}?)"
NUMBER = re.compile(rf"[-+]|[-+]?(?:{_PLAIN}(?:[-+]{_IN_M})?|{_IN_M}(?:[-+]{_PLAIN})?)")

# Text that a box cannot hold, such as 0/ or a name that is not on its list, is written less often
# than the model was taught. Its chance counts for this much against a reading.
_WEIGHT_OF_OTHER_TEXT = 0.25


def read_number(ink: Ink, form: re.Pattern[str] = NUMBER) -> Reading:
    texts = _texts(ink, "number", NUMBER_SYMBOLS)
    return _likeliest({text: p for text, p in texts.items() if form.fullmatch(text)}, texts)


def read_name(ink: Ink, names: Sequence[str], stem: str = "") -> Reading:
    """`stem` is printed already, though a student may write it again."""
    texts = _texts(ink, "name", NAME_SYMBOLS)
    spellings = {name: {_spelled(name), _spelled(name.removeprefix(stem))} for name in names}
    chances = {name: sum(texts.get(each, 0) for each in own) for name, own in spellings.items()}
    name, confidence = _likeliest({name: p for name, p in chances.items() if p}, texts)
    if not name:
        return UNREAD
    has_double = any(spellings[name] & own for other, own in spellings.items() if other != name)
    is_foreign = any(c.isalpha() and not _spelled(c) for c in name.removeprefix(stem))
    return Reading(name, min(confidence, UNSURE) if has_double or is_foreign else confidence)


def _spelled(name: str) -> str:
    """The name in the model's symbols, which have no capitals, no primes and few letters."""
    return "".join(character for character in name.lower() if character in NAME_SYMBOLS[2:])


def _likeliest(allowed: dict[str, float], texts: dict[str, float]) -> Reading:
    if not allowed:
        return UNREAD
    text = max(allowed, key=allowed.__getitem__)
    total = sum(allowed.values())
    other = max(0.0, sum(p for written, p in texts.items() if "?" not in written) - total)
    return Reading(text, min(1.0, allowed[text] / (1 - other * (1 - _WEIGHT_OF_OTHER_TEXT))))


def _texts(ink: Ink, output: str, symbols: str) -> dict[str, float]:
    """The likeliest texts and their chances, by a beam search over the model's CTC output."""
    picture = line_picture(ink, _SMALLEST_DIGIT)[None, None]
    steps = np.exp(_model().run([output], {"line": picture})[0][0])
    # A path is its text so far and its last symbol, which adds nothing if it is repeated.
    paths = {("", "_"): 1.0}
    for step in steps.tolist():
        likely = [(symbol, p) for symbol, p in zip(symbols, step) if p > _NEGLIGIBLE]
        kept = sum(p for _, p in likely)
        longer: dict[tuple[str, str], float] = defaultdict(float)
        for (text, last), chance in paths.items():
            for symbol, p in likely:
                longer[text if symbol in ("_", last) else text + symbol, symbol] += (
                    chance * p / kept
                )
        paths = dict(sorted(longer.items(), key=lambda path: -path[1])[:_BEAM])
    texts: dict[str, float] = defaultdict(float)
    for (text, _), chance in paths.items():
        texts[text] += chance
    return texts


@cache
def _model() -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    # A line takes under a millisecond, which is too little to share between threads.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    model = files(__package__).joinpath("line.onnx").read_bytes()
    return onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
