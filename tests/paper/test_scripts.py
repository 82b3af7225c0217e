import pytest

from grader.documents.booklet.boxes import PageCode
from grader.paper.readings import Reading
from grader.paper.scripts import differing, group_pages, merged


def grouped(pile, **options):
    """`pile` is such as "A1 A2 B1", with any copy's number after a slash."""
    codes = [PageCode("", word[0], int(word[3:] or 0), int(word[1])) for word in pile.split()]
    scripts = group_pages(zip(codes, range(len(codes))), lambda token: 3, **options)
    return {script.name(script.booklet): script for script in scripts}


def test_missing_and_doubled_pages_are_named_in_any_order():
    scripts = grouped("B2 A3 B1 A1 B2 B3")
    assert (scripts["A"].missing, scripts["A"].doubled) == ((2,), ())
    assert (scripts["B"].missing, scripts["B"].doubled) == ((), (2,))
    assert scripts["B"].scans[2] == [0, 4]


@pytest.mark.parametrize(
    ("pile", "pages"),
    [
        ("A1/7 A1/2 A2/7", {"A-007": [1, 2], "A-002": [1]}),
        ("A1 A2 A3 B1 A1 A3", {"A-p001": [1, 2, 3], "B-p001": [1], "A-p002": [1, 3]}),
        ("A3 A2 A1 A3 A2 A1", {"A-p001": [1, 2, 3], "A-p002": [1, 2, 3]}),
        ("A2 A3 A1 A2 A3", {"A-p001": [2, 3], "A-p002": [1, 2, 3]}),
        ("A2 A3 B1 A1", {"A-p001": [1, 2, 3], "B-p001": [1]}),
    ],
)
def test_copies_are_grouped_by_number_and_photocopies_by_order(pile, pages):
    scripts = grouped(pile, has_versions=True)
    assert {name: sorted(script.scans) for name, script in scripts.items()} == pages


def test_scans_that_differ_leave_no_confidence():
    first = {"same": Reading("3", 0.6), "other": Reading("1", 1), "gone": Reading("5", 1)}
    second = {"same": Reading("3", 0.9), "other": Reading("7", 1), "gone": Reading("", 1)}
    assert merged([first, second]) == {"same": ("3", 0.9), "other": ("7", 0), "gone": ("5", 0)}


def test_ink_that_was_not_read_differs_from_an_empty_box():
    assert differing([{"a": Reading("", 1)}, {"a": Reading("", 0)}]) == ["a"]
