"""What reaches the LMS's gradebook, and when."""

from datetime import timedelta

import pytest
from django.utils import timezone

from grader.web.lti import sending, sync
from grader.web.models import LineItem, LmsCourse, Submission
from tests.web.classroom import run_jobs, words
from tests.web.lti.campus import Campus, field
from tests.web.lti.lms import ONE, TEACHER, TWO
from tests.web.worked import RIGHT, UNCONCLUDED, UNREADABLE, assignment_text

CANVAS = "https://canvas.instructure.com/lti/submission"


def soon(**amount):
    return f"{timezone.now() + timedelta(**amount):%Y-%m-%dT%H:%M}"


def held(campus, who=ONE):
    campus.sync()
    return campus.lms.held(who)


def override(campus, mark):
    fields = {"mark": mark, "reason": "Seen on paper"}
    campus.teacher.at(f"/problems/{campus.problem(ONE).pk}", fields)
    assert campus.problem(ONE).override is not None


def test_a_mark_is_sent_once_and_again_after_an_override_and_a_regrade(campus):
    campus.set().submit(ONE, UNCONCLUDED)
    assert held(campus) == held(campus) == ("FullyGraded", 8)
    job = campus.staff("edit", {"text": assignment_text("tableau") + "    points: 20\n"})
    run_jobs()
    campus.teacher.post(f"{job.wsgi_request.path}/regrade")
    run_jobs()
    assert held(campus) == ("FullyGraded", 16)
    override(campus, "17.5")
    assert held(campus) == ("FullyGraded", 17.5)
    sent = campus.lms.scores[0, "u1"]
    assert [each["scoreMaximum"] for each in sent] == [10, 20, 20]
    assert [each[CANVAS]["new_submission"] for each in sent] == [True, False, False]
    assert {each["activityProgress"] for each in sent} == {"Completed"}
    received = f"{Submission.objects.get().received_at:%Y-%m-%dT%H:%M:%S}"
    assert all(each["submission"]["submittedAt"].startswith(received) for each in sent)
    assert "17.5 / 20 · sent" in words(campus.staff("lms"))


@pytest.mark.parametrize("terms", [{"mode": "exam"}, {"feedback": "receipt"}])
def test_a_hidden_mark_is_pending_whatever_it_is_until_it_is_released(campus, terms):
    campus.set(**terms).submit(ONE, RIGHT)
    campus.submit(TWO, UNREADABLE, insist="yes")
    assert campus.problem(TWO).needs_review
    assert held(campus, ONE) == held(campus, TWO) == ("Pending", None)
    campus.staff("switch", {"switch": "release"})
    assert (held(campus, ONE), held(campus, TWO)) == (("FullyGraded", 10), ("PendingManual", None))
    campus.staff("switch", {"switch": "withhold"})
    assert held(campus) == ("Pending", None)


def test_work_that_used_no_attempt_gives_no_mark_away(campus):
    campus.set().submit(ONE, UNREADABLE)
    assert campus.problem(ONE).attempts_used == 0
    assert held(campus) == ("Pending", None)
    override(campus, "9")
    assert held(campus) == ("FullyGraded", 9)


def test_missing_work_is_0_only_once_it_is_closed_and_an_extension_takes_the_0_back(campus, wait):
    campus.set(due_at=soon(hours=1))
    campus.read_roster(TEACHER, ONE, TWO)
    assert campus.lms.scores == {}
    wait(hours=2)
    assert held(campus) == ("FullyGraded", 0)
    member = campus.course.students()[0]
    campus.staff(f"students/{member.pk}", {"due_at": soon(hours=1), "extra_attempts": 0})
    assert (held(campus, ONE), held(campus, TWO)) == (("NotReady", None), ("FullyGraded", 0))


def test_a_booklet_that_has_not_been_scanned_is_not_a_0(campus):
    campus.set(mode="exam").launch(ONE, campus.item)
    campus.staff("switch", {"switch": "paper"})
    campus.staff("switch", {"switch": "release"})
    assert held(campus) is None


def test_a_mark_that_waits_for_an_extension_to_end_is_sent_when_it_does(campus, wait):
    campus.set(mode="exam", due_at=soon(minutes=5)).submit(ONE, RIGHT)
    member = campus.course.students()[0]
    campus.staff(f"students/{member.pk}", {"due_at": soon(hours=1), "extra_attempts": 0})
    campus.staff("switch", {"switch": "release"})
    assert held(campus) == ("Pending", None)
    wait(hours=2)
    assert held(campus) == ("FullyGraded", 10)


def test_part_of_an_assignment_is_in_progress_and_is_never_a_0(campus):
    campus.set(assignment_text("tableau", "tableau")).submit(ONE, RIGHT)
    override(campus, "0")
    assert held(campus) == ("Pending", None)
    override(campus, "10")
    assert held(campus) == ("FullyGraded", 10)
    assert campus.lms.scores[0, "u1"][-1]["activityProgress"] == "InProgress"


def test_hiding_an_assignment_or_pausing_leaves_the_lms_as_it_is(campus):
    campus.set().submit(ONE, RIGHT)
    campus.sync()
    override(campus, "3")
    campus.staff("lms", {"action": f"pause {LineItem.objects.get().pk}"})
    assert held(campus) == ("FullyGraded", 10)
    campus.staff("switch", {"switch": "unpublish"})
    campus.staff("lms", {"action": f"resume {LineItem.objects.get().pk}"})
    assert held(campus) == ("FullyGraded", 10)
    campus.change_terms(publish="")
    assert held(campus) == ("FullyGraded", 3)


def test_an_lms_that_is_down_is_asked_less_and_less_often_and_never_given_up(campus, wait):
    campus.set().submit(ONE, RIGHT)
    campus.lms.is_down, minutes = True, []
    campus.sync()
    assert "answered 503. Down for maintenance" in words(campus.staff("lms"))
    for minute in range(1, 64):
        wait(minutes=1)
        before = len(campus.lms.requests)
        sync.run_due()
        minutes += [minute] * (len(campus.lms.requests) > before)
    assert minutes == [1, 2, 4, 8, 16, 32, 62]
    for _ in range(sending.MAX_REFUSALS):
        wait(minutes=30)
        sync.run_due()
    campus.lms.is_down = False
    wait(minutes=30)
    sync.run_due()
    assert campus.lms.held(ONE) == ("FullyGraded", 10)


def test_a_refused_score_holds_up_no_other_and_is_left_for_staff_in_the_end(campus, wait):
    campus.set().submit(ONE, RIGHT)
    campus.submit(TWO, RIGHT)
    campus.lms.refused = {"u1"}
    assert held(campus, TWO) == ("FullyGraded", 10)
    for _ in range(10):
        wait(minutes=31)
        campus.sync()
    assert sum(each.path.endswith("/scores") for each in campus.lms.requests) == 1 + 8
    page = words(campus.staff("lms"))
    assert "1 failed 1 sent" in page
    assert f"No longer tried. {campus.lms.url} answered 403" in page
    assert "not reached the LMS : 1" in words(campus.teacher.at(campus.url))
    campus.lms.refused = set()
    campus.staff("lms", {"action": "retry"})
    sync.run_due()
    assert campus.lms.held(ONE) == ("FullyGraded", 10)


def test_a_score_whose_answer_was_lost_is_put_right(campus):
    campus.set().submit(ONE, UNCONCLUDED)
    campus.sync()
    override(campus, "3")
    campus.lms.replies["/items/0/scores"] = lambda asked: campus.lms.answer(asked) and (504, "")
    assert held(campus) == ("FullyGraded", 3)
    campus.lms.replies.clear()
    override(campus, "8")
    assert held(campus) == ("FullyGraded", 8)
    campus.staff("lms", {"action": "resend"})
    campus.sync()
    assert len(campus.lms.scores[0, "u1"]) == 4


def test_one_platform_that_is_down_holds_up_no_other(campus, make_lms):
    campus.set().submit(ONE, RIGHT)
    other = Campus(make_lms()).start("c2").set()
    other.launch(TEACHER, other.item, course="c2")
    tab = other.launch(ONE, other.item, course="c2")
    tab.at(f"/my/problems/{other.problem(ONE).pk}/submit", {"text": RIGHT})
    campus.lms.is_down = True
    assert held(other) == ("FullyGraded", 10)


def test_a_course_is_one_workers_until_its_lease_ends(campus, wait):
    campus.set().submit(ONE, RIGHT)
    LmsCourse.objects.update(busy_until=timezone.now() + sync.LEASE)
    assert held(campus) is None
    wait(minutes=3)
    assert held(campus) == ("FullyGraded", 10)


def test_a_column_is_found_though_nobody_has_launched_its_activity(campus):
    campus.set().read_roster(ONE)
    run_jobs()
    campus.launch(ONE).at(f"/my/problems/{campus.problem(ONE).pk}/submit", {"text": RIGHT})
    assert held(campus) == ("FullyGraded", 10)
    campus.launch(ONE, campus.item)
    assert LineItem.objects.count() == 1


def test_staff_can_add_a_column_once(campus):
    campus.set(mode="practice").submit(ONE, RIGHT)
    assert held(campus) is None
    for _ in range(2):
        campus.staff("lms", {"action": "add"})
    assert [(c["label"], c["scoreMaximum"]) for c in campus.lms.columns] == [("Week 1", 10)]
    assert held(campus) == ("FullyGraded", 10)


def test_no_score_goes_to_a_column_on_another_host(campus, make_lms):
    other = make_lms()
    campus.set().item["column"] = f"{other.url}/items/0"
    campus.submit(ONE, RIGHT)
    campus.sync()
    assert "not among this LMS’s registered addresses" in words(campus.staff("lms"))
    assert other.requests == []


def test_canvas_is_told_of_a_submission_when_the_deadline_ends_partial_work(campus, wait):
    """Canvas may record no submission for a score that is in progress."""
    campus.set(assignment_text("tableau", "tableau"), due_at=soon(hours=1)).submit(ONE, RIGHT)
    campus.sync()
    wait(hours=2)
    campus.sync()
    sent = [
        (s["activityProgress"], s[CANVAS]["new_submission"]) for s in campus.lms.scores[0, "u1"]
    ]
    assert sent == [("InProgress", False), ("Completed", True)]


def test_a_mark_reaches_a_canvas_assignment_that_allows_no_more_attempts(campus, wait):
    campus.set().submit(ONE, UNCONCLUDED)
    campus.sync()
    campus.lms.replies["/items/0/scores"] = lambda asked: (
        (422, "No attempts") if asked.json[CANVAS]["new_submission"] else campus.lms.answer(asked)
    )
    campus.submit(ONE, RIGHT)
    campus.sync()
    wait(minutes=1)
    assert held(campus) == ("FullyGraded", 10)


def test_a_column_that_the_lms_fails_on_holds_up_no_other_and_is_never_given_up(campus, wait):
    """Moodle answers 500 for a grade that it cannot store."""
    for _ in range(2):
        campus.set().submit(ONE, RIGHT)
    campus.lms.replies["/items/0/scores"] = (500, "")
    campus.sync()
    assert campus.lms.held(ONE, column=1) == ("FullyGraded", 10)
    assert LmsCourse.objects.get().sync_at <= timezone.now() + sync.EVERY
    for _ in range(sending.MAX_REFUSALS):
        wait(minutes=31)
        campus.sync()
    campus.lms.replies.clear()
    wait(minutes=31)
    assert held(campus) == ("FullyGraded", 10)


def test_a_paper_exam_is_pending_while_a_problem_has_no_mark(campus):
    campus.set(assignment_text("tableau", "tableau"), mode="exam").launch(ONE, campus.item)
    campus.staff("switch", {"switch": "paper"})
    override(campus, "7")
    campus.staff("switch", {"switch": "release"})
    assert held(campus) == ("PendingManual", None)
    campus.teacher.at(f"/problems/{campus.problem(ONE, 1).pk}", {"mark": "2", "reason": "By eye"})
    assert held(campus) == ("FullyGraded", 9)


def test_a_second_activity_gets_marks_unlaunched_and_staff_are_told_of_both_columns(campus):
    campus.set().submit(ONE, RIGHT)
    assert "count twice" not in words(campus.staff("lms"))
    tab = campus.launch(TEACHER, choosing=True)
    campus.lms.take(field(tab.at("/lti/choose", {"assignment": campus.assignment.pk}), "JWT"))
    campus.read_roster(TEACHER, ONE)
    assert [campus.lms.held(ONE, column) for column in (0, 1)] == [("FullyGraded", 10)] * 2
    assert "count twice" in words(campus.staff("lms"))
