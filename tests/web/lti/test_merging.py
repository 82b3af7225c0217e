"""One student who is here twice: once from a roster file, and once from the LMS."""

from functools import partial

import pytest
from django.test import Client

from grader.web.accounts import links
from grader.web.coursework import merging
from grader.web.models import Allowance, Member, Submission
from tests.web.classroom import run_jobs, signed_in, words
from tests.web.lti.lms import TWO, user
from tests.web.lti.test_people import add_roster, linked
from tests.web.lti.test_scores import held, soon
from tests.web.worked import RIGHT, UNCONCLUDED

NAMELESS = user("u1", "#Learner")


@pytest.fixture
def twice(campus):
    add_roster(campus)
    campus.launch(NAMELESS)
    campus.listed, _, campus.double = campus.course.students()
    return campus


def merge(campus, post=None, **fields):
    fields = {"from_lms": campus.double.pk, "from_roster": campus.listed.pk, **fields}
    path = f"/lms/{campus.course.lms.pk}{campus.url}/lms/merge"
    return (post or campus.teacher.post)(path, fields, follow=True)


def question(campus):
    """The page that asks first, which the lecturer's tab would agree to by itself."""
    return words(merge(campus, partial(Client.post, campus.teacher)))


def submit_by_link(campus, text):
    variant = campus.assignment.variants_of(campus.listed).get()
    signed_in(links.issue(campus.listed.person)).post(
        f"/my/problems/{variant.pk}/submit", {"text": text}
    )


def test_each_assignment_keeps_its_work_whichever_of_the_two_did_it(twice):
    submit_by_link(twice.set(), UNCONCLUDED)
    twice.launch(NAMELESS, twice.item)
    twice.set().submit(NAMELESS, RIGHT)
    tab = twice.launch(NAMELESS, twice.item)
    assert "Is a student here twice?" in words(twice.teacher.at(f"{twice.url}/lms"))
    merge(twice)
    assert twice.students() == [("s001", "Student One"), ("s002", "Student Two")]
    assert linked() == {"u1": "s001"}
    assert (held(twice, NAMELESS), twice.lms.held(NAMELESS, 1)) == (
        ("FullyGraded", 8),
        ("FullyGraded", 10),
    )
    page = words(tab.at(f"/my/problems/{twice.problem(NAMELESS).pk}"))
    assert "Student One" in page
    assert "10 / 10" in page
    assert "is the same student" in words(twice.staff("log"))


def test_staff_are_asked_first_and_told_whose_work_stops_counting(twice):
    submit_by_link(twice.set(), UNCONCLUDED)
    twice.submit(NAMELESS, RIGHT)
    asked = question(twice)
    assert "Both have begun “Week 1”. The work of lms-" in asked
    assert len(twice.students()) == 3
    merge(twice)
    assert held(twice, NAMELESS) == ("FullyGraded", 10)
    assert Submission.objects.filter(variant__member=twice.listed).count() == 2
    assert [each.roll for each in twice.problem(NAMELESS).rolls()] == [1, 0]


def test_an_extension_of_one_covers_the_late_work_of_the_other(twice, wait):
    twice.set(due_at=soon(hours=1))
    extension = {"due_at": soon(hours=5), "extra_attempts": 2}
    twice.staff(f"students/{twice.listed.pk}", extension)
    twice.launch(NAMELESS, twice.item)
    wait(hours=2)
    assert held(twice, NAMELESS) == ("FullyGraded", 0)
    merge(twice)
    assert held(twice, NAMELESS) == ("NotReady", None)
    assert "10 / 10" in twice.submit(NAMELESS, RIGHT)


def test_a_clock_that_has_started_goes_on_with_the_same_problems(twice):
    twice.set(mode="exam", minutes=30)
    twice.staff(f"students/{twice.listed.pk}", {"extra_attempts": 0, "extra_minutes": 10})
    twice.launch(NAMELESS, twice.item).at(f"/my/assignments/{twice.assignment.pk}/start", {})
    began, problem = Allowance.objects.get(member=twice.double).started_at, twice.problem(NAMELESS)
    merge(twice)
    now = Allowance.objects.get()
    assert began
    assert (now.started_at, now.extra_minutes, twice.problem(NAMELESS)) == (began, 10, problem)


def test_the_problems_of_a_printed_booklet_stay_the_students(twice):
    twice.set()
    signed_in(links.issue(twice.listed.person)).get(
        f"/my/assignments/{twice.assignment.pk}/booklet.pdf"
    )
    merge(twice)
    run_jobs()
    assert twice.assignment.booklets.get().variant_ids == [twice.problem(NAMELESS).pk]


def test_only_a_student_from_the_lms_and_one_who_is_not_in_it_can_be_merged(twice, room):
    twice.launch(TWO)
    taken, before = Member.objects.get(account__sub="u2"), Member.objects.count()
    lecturer = Member.objects.get(account__sub="t")
    for fields in (
        {"from_roster": taken.pk},
        {"from_roster": room.member.pk},
        {"from_lms": twice.listed.pk},
        {"from_lms": lecturer.pk},
        {"from_lms": ""},
    ):
        assert "Choose one student from each list" in words(merge(twice, **fields))
    assert Member.objects.count() == before


def test_merging_moves_every_kind_of_row_that_names_a_student():
    named = {each.related_model.__name__ for each in Member._meta.related_objects}
    moved = {model.__name__ for model, _ in merging.OWNED}
    assert named == moved | {"Allowance", "LmsAccount"}


def test_staff_are_told_of_a_booklet_that_could_no_longer_be_marked(twice):
    path = f"/my/assignments/{twice.set().assignment.pk}/booklet.pdf"
    signed_in(links.issue(twice.listed.person)).get(path)
    twice.submit(NAMELESS, RIGHT)
    assert "booklet of s001 for “Week 1” can no longer be marked" in question(twice)
