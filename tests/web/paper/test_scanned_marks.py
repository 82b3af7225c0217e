"""Scanned work earns marks as typed work does, and its student sees it only when they may."""

from django.test import Client

from grader.web.models import Booklet, Cell, ScannedPage, Submission
from grader.web.runtime import backups
from tests.paper.written import model_values
from tests.web.accounts.test_access import signed_in_as_assistant
from tests.web.classroom import confirmation, rows, run_jobs, words
from tests.web.paper.hall import EXAM, Hall, described
from tests.web.worked import RIGHT, SLIP, UNCONCLUDED, assignment_text

LATE = "due: 2020-01-01 17:00\ntimezone: UTC\nlate: {per_day: 10}\n"


def test_a_doubt_holds_the_mark_back_and_confirming_uses_no_attempt(room, hall):
    hall.print()
    hall.scan(hall.pages(unsure={"7/5": "1/5"}))
    assert hall.mark() == (0, True)
    assert "Student One" in words(room.staff("review"))
    assert rows(room.teacher.get(f"{room.url}/gradebook.csv"))[0]["total (status)"] == "provisional"
    (cell,) = hall.asked()
    assistant, _ = signed_in_as_assistant(room)
    assert hall.answer(assistant, confirmed={cell: "7/5"}) == {}
    assert hall.mark() == (10, False)
    assert (room.problem().attempts_used, Submission.objects.count()) == (1, 1)
    log = words(room.staff("log"))
    assert "Handed in on paper" in log and "Cells confirmed: 1" in log and "is “7/5”" in log


def test_a_slip_costs_what_it_costs_when_typed_and_only_once_it_is_confirmed(room, hall):
    room.set()
    room.submit(SLIP)
    typed = room.problem().mark
    hall.print()
    hall.scan(hall.pages(SLIP))
    assert hall.mark() == (0, True) and "9/5" in hall.asked().values()
    hall.agree()
    assert hall.mark() == (typed, False) and typed < 10


def test_it_is_neither_late_nor_refused_when_the_attempts_are_spent(room, hall):
    room.set(assignment_text("tableau", head=LATE), attempts=1)
    room.submit(UNCONCLUDED)
    room.change_terms(due_at="2020-01-01T17:00")
    hall.print_again()
    hall.scan(hall.pages())
    assert hall.mark() == (10, False) and room.problem().attempts_used == 1
    receipt = Submission.objects.latest("pk").receipt
    assert "for lateness" not in words(room.student.get(f"/my/receipts/{receipt}"))


def test_in_an_exam_paper_does_not_replace_better_typed_work_unseen(room, hall):
    room.set(mode="exam")
    room.submit(RIGHT)
    hall.print_again()
    hall.scan(described(hall.booklet, {}))
    assert hall.mark() == (10, False)
    hall.scan(hall.pages(UNCONCLUDED))
    while asked := hall.asked():
        hall.answer(confirmed=asked)
    assert hall.mark() == (8, True)


def test_an_empty_booklet_earns_a_settled_zero_once_someone_has_looked(hall):
    hall.scan(described(hall.print(), {}))
    assert hall.mark() == (0, True)
    hall.agree()
    assert hall.mark() == (0, False)


def test_an_exam_on_paper_shows_nothing_until_it_is_released(room, hall):
    hall.print()
    hall.scan(hall.pages())
    asked = signed_in_plainly(room).post(
        f"/assignments/{room.assignment.pk}/publish", room.terms | {"publish": ""}
    )
    assert confirmation(asked) and "2 students will be able to read and type" in words(asked)
    room.staff("switch", {"switch": "paper"})
    room.change_terms(publish="")
    receipt, scan = Submission.objects.get().receipt, ScannedPage.objects.earliest("pk")
    mine = f"/my/assignments/{room.assignment.pk}"
    paths = [f"/my/problems/{room.problem().pk}", f"/my/receipts/{receipt}"]
    paths.append(f"{mine}/pages/{scan.pk}")
    room.student.post(f"{mine}/start")
    assert [room.student.get(path).status_code for path in paths] == [302] * 3
    assert "This exam is sat on paper." in words(room.submit(RIGHT))
    assert Submission.objects.count() == 1
    room.release()
    assert [room.student.get(path).status_code for path in paths] == [200] * 3
    assert paths[2] in room.student.get(paths[1]).text
    assert room.classmate.get(paths[2]).status_code == 404


def signed_in_plainly(room):
    client = Client()
    client.cookies = room.teacher.cookies
    return client


def test_while_marks_are_withheld_a_student_learns_nothing_from_the_scan(room, hall):
    room.set(feedback="receipt")
    hall.print_again()
    hall.scan(hall.pages(SLIP))
    receipt, scan = Submission.objects.get().receipt, ScannedPage.objects.earliest("pk")
    page = words(room.student.get(f"/my/receipts/{receipt}"))
    assert "handed this in on paper" in page and "9/5" not in page
    image = room.student.get(f"/my/assignments/{room.assignment.pk}/pages/{scan.pk}")
    assert image.status_code == 404
    assert room.student.post(f"/my/receipts/{receipt}/insist").status_code == 404


def test_a_student_is_not_told_of_a_mistake_that_may_be_a_misreading(room, hall):
    room.set()
    hall.print_again()
    hall.scan(hall.pages(SLIP))
    receipt = f"/my/receipts/{Submission.objects.get().receipt}"
    page = words(room.student.get(receipt))
    assert "Not marked yet" in page and "arithmetic" not in page and "9/5" not in page
    hall.agree()
    assert "arithmetic" in words(room.student.get(receipt))


def test_an_old_booklet_is_never_marked_against_a_new_problem(room, hall):
    old = hall.print(assignment_text("tableau", "tableau", lp=None))
    work = model_values(old.layout, [each.exercise for each in old.variants()])
    room.teacher.post(f"/problems/{room.problem().pk}/reroll")
    assert hall.print_again() != old
    hall.scan(described(old, work))
    assert (room.problem(0).mark, room.problem(1).mark) == (None, 10)
    assert "Replaced problems: 1" in words(room.staff("paper"))
    assert "not marked against the new one" in words(room.staff(f"paper/booklets/{old.pk}"))


def test_a_regrade_keeps_what_was_confirmed(room, hall):
    hall.print()
    hall.scan(hall.pages(UNCONCLUDED, unsure={"7/5": "1/5"}))
    hall.answer(confirmed={id: "7/5" for id, read in hall.asked().items() if read == "1/5"})
    hall.agree()
    preview = room.finish(room.staff("edit", {"text": EXAM + "    points: 20\n"}))
    assert not room.finish(room.teacher.post(f"/jobs/{preview.pk}/regrade")).error
    assert hall.mark() == (16, False) and not hall.asked()


def test_a_correction_by_staff_outlasts_later_confirmations(room, hall):
    hall.print()
    hall.scan(hall.pages(unsure={"7/5": "7/5"}))
    room.teacher.post(f"/problems/{room.problem().pk}", {"action": "correct", "text": UNCONCLUDED})
    hall.agree()
    assert hall.mark() == (8, False)


def test_a_later_part_follows_the_confirmed_pages(room, hall):
    text = "title: T\nseed: s\nproblems:\n- id: p1\n  generate: {variables: 2, constraints: 2}\n"
    booklet = hall.print(text + "  parts: [{kind: standard-form}, {kind: tableau}]\n")
    exercises = [each.exercise for each in booklet.variants()]
    hall.scan(described(booklet, model_values(booklet.layout, exercises)))
    hall.agree()
    assert [room.problem(k).mark for k in (0, 1)] == [each.rubric.points for each in exercises]


def test_a_backup_keeps_scans_that_were_read_and_scans_that_were_not(
    committed_room, described, tmp_path
):
    room, hall = committed_room, Hall(committed_room)
    hall.print()
    first, *rest = hall.pages(unsure={"2": "2"})
    hall.scan([first])
    hall.agree()
    hall.upload(rest)
    backups.back_up(tmp_path / "backup")
    run_jobs()
    backups.restore(tmp_path / "backup", replace=True)
    assert (ScannedPage.objects.count(), Cell.objects.get().value) == (1, "2")
    assert "have not been read or marked yet" in words(room.staff("paper"))
    hall.settle("", action="resume")
    assert hall.mark() == (10, False)


def test_a_printed_assignment_can_still_be_deleted(room, hall):
    hall.print(spares=1)
    room.staff("delete", {})
    assert not Booklet.objects.exists()


def test_an_exam_on_paper_is_provisional_while_a_replaced_problem_has_no_mark(room, hall):
    old = hall.print(assignment_text("tableau", "tableau", lp=None, head="mode: exam\n"))
    room.staff("switch", {"switch": "paper"})
    work = model_values(old.layout, [each.exercise for each in old.variants()])
    room.teacher.post(f"/problems/{room.problem().pk}/reroll")
    hall.scan(described(old, work))

    def total():
        row = rows(room.teacher.get(f"{room.url}/gradebook.csv"))[0]
        return row["total (out of 20)"], row["total (status)"]

    assert total() == ("", "provisional")
    room.teacher.post(f"/problems/{room.problem().pk}", {"mark": "6", "reason": "By eye"})
    assert total() == ("16", "graded")


def test_staff_are_told_what_a_reroll_or_a_deletion_does_to_printed_booklets(room, hall):
    hall.print(assignment_text("tableau", lp=None))
    hall.scan([{"code": None}])
    teacher = signed_in_plainly(room)
    assert "booklet has been printed" in words(
        teacher.post(f"/problems/{room.problem().pk}/reroll")
    )
    asked = words(teacher.post(f"/assignments/{room.assignment.pk}/delete"))
    assert "can never be marked. Booklets printed: 2. Pages scanned: 1." in asked
