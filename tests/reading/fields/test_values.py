from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from grader.errors import InputError
from grader.notation.numbers import write_end
from grader.reading.fields.intervals import read_interval
from grader.reading.fields.members import MAX_VECTORS, read_members, read_vectors
from grader.reading.fields.regions import MAX_TERMS, read_combination
from grader.reading.fields.tokens import MAX_FIELD_CHARACTERS
from grader.reading.fields.values import (
    names_in,
    read_matrix,
    read_point,
    read_scalar,
    read_vector,
)
from grader.reading.files.uploads import text_lines
from grader.simplex.matrices import Rational

NAMES = ["x1", "x2", "x3"]


def typed(text):
    return "\n".join(line.text for line in text_lines(text))


def spelt(numbers):
    return " ".join(write_end(number.value) for number in numbers)


@pytest.mark.parametrize(
    "text",
    [
        "3/2",
        "1,5",
        "1 1/2.",
        "θ* = min(6/4, 2) = 1.5",
        "$1.50",
        "1.5 dollars",
        "\\frac{3}{2} ≈ 1.5",
    ],
)
def test_a_number_is_read_from_the_end_of_its_working(text):
    assert read_scalar(typed(text)).value == Rational(3, 2)


@pytest.mark.parametrize(
    "text",
    [
        *("(3/2, -2)", "[1.5; −2]^T", "1,5 -2", "1,5; -2", "3/2,-2", "3/2\t-2", "| 3/2 | -2 |"),
        *("1 1/2 -2", "(1 1/2, -2)", "3 / 2  - 2", "[[3/2], [-2]]", "3/2\n-2", "1/2 (3, -4)ᵀ"),
        "y = \\begin{pmatrix} \\frac{3}{2} \\\\ - 2 \\end{pmatrix}",
        "(3/2, -2)\n\nbecause the second row is tight",
    ],
)
def test_a_vector_is_read_however_it_is_written(text):
    assert spelt(read_vector(typed(text), 2)) == "3/2 -2"


@pytest.mark.parametrize(
    ("text", "reason"),
    [("1,5,2", "has 3 numbers"), ("1,5 1/2", "two ways"), ("2-Jan\t3", "date"), ("a b", "number")],
)
def test_a_doubtful_vector_is_never_guessed(text, reason):
    with pytest.raises(InputError, match=reason):
        read_vector(text, 2)


@pytest.mark.parametrize(
    "text",
    [
        *("1 2\n3 4", "[[1,2],[3,4]]", "[1 3; 2 4]^T", "1;2\n3;4", "1,2,3,4", "{{1,2},{3,4}}"),
        *("| 1 | 2 |\n|--|--|\n|3|4|", "[1 2]\n[3 4]", "x1 x2\nx3 1 2\nx4 3 4", "⎡1 2⎤\n⎣3 4⎦"),
        "\\frac{1}{2}\\begin{bmatrix}2&4\\\\6&8\\end{bmatrix}",
        "B = \\left[\\begin{array}{cc}1&2\\\\3&4\\end{array}\\right]",
    ],
)
def test_a_matrix_is_read_however_it_is_written(text):
    assert [spelt(row) for row in read_matrix(typed(text), 2, 2)] == ["1 2", "3 4"]


@pytest.mark.parametrize(
    "text",
    [
        *("x1 = 2, x2 = 1/2", "X_2=0,5;x₁=2", "(x1, x2) = (2, 1/2)", "x = (2, ½, 0)"),
        *("x1: 2\nx2: .5", "x1* = 2 and x2* = 1/2", "d1 = 2, d2 = 1/2, d3 = 0"),
    ],
)
def test_a_point_is_read_by_name_or_in_order(text):
    assert spelt(read_point(text, NAMES)) == "2 1/2 0"


@pytest.mark.parametrize("text", ["x1 = 2, x9 = 1", "x1 = 2, x1 = 3", "x1 = 2, x2 ="])
def test_a_point_with_a_strange_doubled_or_empty_name_is_refused(text):
    with pytest.raises(InputError):
        read_point(text, NAMES)


@pytest.mark.parametrize(
    "text", ["x3, x1", "{X_3; x_{1}}", "B = (x3 x1)", "x3 = x1 = 0", "3 and 1"]
)
def test_a_list_of_names_is_read_however_it_is_written(text):
    found = read_members(text, NAMES, "", lambda item: names_in(item.text, NAMES))
    assert found == {"x1", "x3"}


@pytest.mark.parametrize(
    "text",
    [
        *("(0,0), (1/2, 3)", "A = (0, 0), B = (\\frac12, 3) z = 5", "0 0\n.5 3", "0 0; 1/2 3"),
        *("{(0,0),(1/2,3)}", "[[0,0],[0.5,3]]", "1. (0; 0)\n2. (0,5; 3)", "- (0, 0)\n- (½, 3)"),
    ],
)
def test_a_list_of_vectors_may_have_any_length(text):
    assert [spelt(each) for each in read_vectors(typed(text), 2)] == ["0 0", "1/2 3"]


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        *((text, "2 10") for text in ("[2, 10]", "10 >= b1 >= 2", "from 2 to 10", "b_1 ∈ [2;10]")),
        *((text, "2 10") for text in ("b1 ≥ 2 and b1 ≤ 10", "-2 <= Δb1 <= 6", "2..10")),
        ("-2 ≤ Δ ≤ 6, so 2 ≤ b1 ≤ 10", "2 10"),
        ("2 \\le b_1 < \\infty", "2 inf"),
        ("]-∞, 7/2]", "-inf 7/2"),
        ("c1 <= 3,5", "-inf 7/2"),
    ],
)
def test_a_range_is_read_as_ends_or_as_inequalities(text, ends):
    assert spelt(read_interval(typed(text), Rational(4))[:2]) == ends


def test_the_limits_hold_from_both_sides():
    assert spelt(read_vector("1 2".ljust(MAX_FIELD_CHARACTERS), 2)) == "1 2"
    assert len(read_combination(" + ".join(["(1, 2)"] * MAX_TERMS), 2)) == MAX_TERMS
    assert len(read_vectors("(1, 2)" * MAX_VECTORS, 2)) == MAX_VECTORS
    with pytest.raises(InputError, match="at most"):
        read_vectors("(1, 2)" * (MAX_VECTORS + 1), 2)
    with pytest.raises(InputError, match="limit"):
        read_vector("1 2".ljust(MAX_FIELD_CHARACTERS + 1), 2)
    with pytest.raises(InputError, match="at most"):
        read_combination(" + ".join(["(1, 2)"] * (MAX_TERMS + 1)), 2)


@given(st.lists(st.sampled_from([*"()[]{},;=<+-/ \n\t|&019M", "x1", "\\frac", "^T", "inf"])))
def test_any_text_is_read_in_the_right_shape_or_refused(pieces):
    text = "".join(pieces)
    with suppress(InputError):
        assert [len(row) for row in read_matrix(text, 2, 3)] == [3, 3]
    with suppress(InputError):
        assert len(read_point(text, NAMES)) == 3
    with suppress(InputError):
        assert all(len(each) == 2 for each in read_vectors(text, 2))
    with suppress(InputError):
        assert len(read_interval(text, Rational(1))) == 3
