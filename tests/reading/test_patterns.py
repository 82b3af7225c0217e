import re

import pytest

from grader.reading.patterns import regex


def test_a_pattern_is_compiled_only_when_it_is_used():
    unclosed = regex("(x")
    assert unclosed.pattern == "(x"
    with pytest.raises(re.error):
        unclosed.match("x")


def test_a_pattern_keeps_its_flags():
    assert regex(r"x\d", re.IGNORECASE).findall("X1 + x2") == ["X1", "x2"]
