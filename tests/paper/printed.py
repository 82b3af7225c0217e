"""Small builds with real booklets, filled in by hand, for the tests of scanning."""

from functools import cache
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

from grader.cli import application
from grader.course.build.booklets import Booklet, load_booklets
from grader.course.build.instances import load_build
from tests.paper.degraded import rendered
from tests.paper.pen import filled
from tests.paper.written import model_values

QUIZ = """
title: Quiz
seed: 3
problems:
  - id: p1
    kind: tableau
    lp: |
      maximize 3x1 + 2x2
      subject to
      x1 + x2 <= 4
      x1 <= 3
"""
ROSTER = "id,name\ns001,Student One\ns002,Student Two\ns003,Student Three\n"

_TEMPORARY = TemporaryDirectory(prefix="printed-")


class Written(NamedTuple):
    booklet: Booklet
    values: dict
    images: list


def build_into(folder, *options, assignment=QUIZ):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "quiz.yaml").write_text(assignment)
    (folder / "roster.csv").write_text(ROSTER)
    options = options or ("--roster", folder / "roster.csv")
    words = ["build", folder / "quiz.yaml", "--out", folder / "build", "--booklets", *options]
    application(["build"])(list(map(str, words)), standalone_mode=False)
    return folder / "build"


@cache
def homework():
    return build_into(Path(_TEMPORARY.name, "homework"))


@cache
def exam():
    """Version A, in two numbered copies."""
    return build_into(Path(_TEMPORARY.name, "exam"), "--versions", "1", "--copies", "2")


@cache
def written(build, owner, copy=0):
    """A booklet with the right answers in it."""
    [booklet] = (each for each in load_booklets(build).values() if each.owner == owner)
    values = model_values(booklet.layout, load_build(build).exercises(owner))
    pages = booklet.layout.pages
    if copy:
        # Each copy starts on a new piece of paper.
        start = (copy - 1) * (len(pages) + len(pages) % 2)
        indices = range(start, start + len(pages))
        blank = rendered((build / "booklets.pdf").read_bytes(), indices)
    else:
        blank = rendered((build / "booklets" / f"{owner}.pdf").read_bytes())
    images = [filled(image, page, values, Random(1)) for image, page in zip(blank, pages)]
    return Written(booklet, values, images)


def without_codes(image, page):
    image = image.copy()
    for rect in page.codes:
        x, y, width, height = (round(8 * length) for length in rect)
        image[y : y + height, x : x + width] = 255
    return image
