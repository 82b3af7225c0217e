"""Timed exams: 60 minutes each, with a deadline at noon."""

import pytest
from django.urls import reverse

from grader.web import urls
from grader.web.models import Draft, Submission
from tests.web.classroom import JSON, signed_in, words
from tests.web.sitting import LATE
from tests.web.worked import RIGHT, UNCONCLUDED, assignment_text


def test_no_route_shows_or_takes_a_problem_before_the_clock_starts(exam):
    ids = {"problems": exam.set().pk, "assignments": exam.room.assignment.pk}
    fields = {"text": RIGHT, "content": "{}", "version": 0, "writer": "a"}
    tried = set()
    for route in urls.urlpatterns:
        parts = str(route.pattern).lstrip("^").split("/")
        if parts[0] != "my" or parts[1] not in ids:
            continue
        if route.name in ("my-assignment", "start", "clock"):
            continue
        known = {"id": ids[parts[1]], "page": 1, "form": "txt"}
        path = reverse(route.name, kwargs={k: known[k] for k in route.pattern.regex.groupindex})
        assert exam.room.student.post(path, fields).url == exam.path, route.name
        assert exam.room.student.post(path, fields, headers=JSON).status_code == 409
        tried.add(route.name)
    assert {"problem", "blank-sheet", "draft", "reading", "submit-sheet", "solution"} <= tried
    assert not Draft.objects.exists() and not Submission.objects.exists()
    assert "You have 60 minutes." in exam.page()
    assert "Problem 1" not in exam.page()
    exam.start()
    assert "Problem 1" in exam.page()


def test_the_clock_is_the_same_on_a_second_device_and_starts_only_once(exam):
    exam.set()
    exam.at("09:00").start()
    exam.at("09:20").room.student = signed_in(exam.room.links[0])
    exam.start()
    assert exam.seconds() == 40 * 60


def test_work_is_taken_until_the_last_second(exam):
    exam.set(attempts=2)
    exam.at("09:00").start()
    assert "Receipt" in words(exam.at("09:59:59").room.submit(UNCONCLUDED))
    refused = words(exam.at("10:00").room.submit(RIGHT))
    assert "Not submitted. Your time is up. No more work is taken." in refused
    assert exam.room.problem().mark == 8


@pytest.mark.parametrize("head", ["", LATE])
def test_the_deadline_stops_a_late_starter_who_is_told_so_first(exam, head):
    exam.set(assignment_text("tableau", head=head))
    assert "You have 21 minutes. That is less than the full time" in exam.at("11:40").page()
    exam.start()
    assert exam.seconds() == 21 * 60  # the deadline includes its own minute
    assert "Not submitted" in words(exam.at("12:01").room.submit(RIGHT))


def test_a_student_who_missed_the_exam_sees_no_problem_until_release(exam):
    variant = exam.set()
    exam.at("12:01").start()
    assert "The deadline has passed." in exam.page()
    assert exam.room.student.get(f"/my/problems/{variant.pk}").url == exam.path
    exam.room.release()
    assert exam.room.student.get(f"/my/problems/{variant.pk}/solution").status_code == 200


def test_the_deadline_never_takes_extra_time_away(exam):
    exam.set()
    exam.room.allow(extra_minutes=30)
    assert "You have 90 minutes." in exam.at("11:00").page()
    exam.start()
    assert exam.seconds() == 90 * 60
    exam.at("12:29").room.submit(RIGHT)
    assert exam.room.problem().mark == 10


def test_extra_time_moves_the_deadline_of_an_exam_with_no_clock(exam):
    exam.set(minutes="")
    exam.room.allow(extra_minutes=30)
    exam.at("12:10").room.release()
    exam.at("12:30").room.submit(RIGHT)
    assert exam.room.problem().mark == 10


def test_extra_time_during_the_sitting_is_added_to_the_clock(exam):
    exam.set()
    exam.at("09:00").start()
    exam.at("09:50").room.allow(extra_minutes=15)
    assert exam.seconds() == 25 * 60


@pytest.mark.parametrize("given", ["10:02", "16:00"])
def test_extra_time_after_the_sitting_is_a_new_sitting_of_that_length(exam, given):
    exam.set(hands_in_drafts="on")
    exam.at("09:00").start()
    exam.at("09:30").save(UNCONCLUDED)
    exam.at(given).room.allow(extra_minutes=15)
    assert exam.room.problem().mark == 8
    assert "You have 15 minutes." in exam.at("08:00", day=6).page()
    exam.start()
    assert exam.seconds() == 15 * 60
    assert "Submit (1 of 1)" in exam.problem_page()
    assert "could not be read" not in exam.page()
    exam.room.submit(RIGHT)
    assert exam.room.problem().mark == 10


@pytest.mark.parametrize("who", ["student", "class"])
def test_a_later_deadline_gives_back_the_minutes_that_the_old_one_cut_off(exam, who):
    exam.set()
    exam.at("11:41").start()
    exam.at("14:00")
    (exam.room.allow if who == "student" else exam.room.change_terms)(due_at="2027-02-05T18:00")
    assert "You have 40 minutes." in exam.page()


def test_a_later_deadline_gives_nothing_to_a_student_who_had_all_their_time(exam):
    exam.set()
    exam.at("09:00").start()
    exam.at("14:00").room.change_terms(due_at="2027-02-05T18:00")
    assert "Your time is up." in exam.problem_page()


def test_release_shows_nothing_to_a_student_whose_clock_is_running(exam):
    solution = f"/my/problems/{exam.set().pk}/solution"
    exam.at("09:00").start()
    exam.at("09:30").room.release()
    assert exam.room.student.get(solution).status_code == 404
    assert "Not released yet" in words(exam.room.submit(RIGHT))
    assert exam.at("10:00").room.student.get(solution).status_code == 200


def test_an_exam_cannot_become_practice_while_a_clock_is_running(exam):
    solution = f"/my/problems/{exam.set().pk}/solution"
    exam.start()
    refused = exam.room.staff("publish", exam.room.terms | {"mode": "practice"})
    assert "the clock of 1 student is running" in words(refused)
    assert exam.room.student.get(solution).status_code == 404


def test_staff_who_try_an_exam_have_a_clock_and_need_not_wait_for_it_to_see_the_release(exam):
    exam.set()
    teacher, path = exam.room.teacher, reverse("trial", args=[exam.room.assignment.pk])
    own = teacher.post(path, {"action": "start"}).url
    assert "You have 60 minutes." in words(teacher.get(own))
    assert "Time left" in words(teacher.post(f"{own}/start", follow=True))
    assert "have been released" in words(teacher.post(path, {"action": "release"}, follow=True))
