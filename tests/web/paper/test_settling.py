"""Missing, doubled, foreign and unreadable pages; spare booklets; and two markers at once."""

import io
from zipfile import ZipFile

from grader.web.models import Booklet, ScannedPage, Submission
from grader.web.paper import cells
from tests.paper.written import model_values
from tests.web.accounts.test_access import signed_in_as_assistant
from tests.web.classroom import Classroom, words
from tests.web.paper.hall import Hall, described
from tests.web.worked import SLIP, assignment_text


def test_a_missing_page_holds_the_mark_until_it_is_scanned_or_declared(room, hall):
    booklet = hall.print()
    *pages, last = hall.pages()
    hall.scan(pages)
    overview = words(room.staff("paper"))
    assert f"Missing: page {len(pages) + 1}" in overview and "Student Two (s002)" in overview
    assert hall.mark() == (0, True)
    hall.settle(f"booklets/{booklet.pk}", absent=len(pages) + 1)
    assert hall.mark() == (10, False)
    hall.settle(f"pages/{ScannedPage.objects.get(kind='absent').pk}", action="aside")
    assert hall.mark() == (0, True)
    hall.scan([last])
    assert hall.mark() == (10, False)
    assert "no longer missing" in words(hall.settle(f"booklets/{booklet.pk}", absent=1))


def test_scans_of_one_page_that_differ_are_put_to_a_person(room, hall):
    hall.print()
    hall.scan(pages := hall.pages(unsure={"7/5": "7/5"}))
    hall.agree()
    hall.scan(pages, "again.pdf")
    assert ScannedPage.objects.count() == len(pages) and hall.mark() == (10, False)
    hall.scan([page for page in hall.pages(SLIP) if page not in pages])
    assert "Doubled: page" in words(room.staff("paper"))
    assert hall.mark() == (0, True) and list(hall.asked().values()) == ["9/5"]
    hall.agree()
    hall.settle(f"pages/{ScannedPage.objects.latest('pk').pk}", action="aside")
    assert list(hall.asked().values()) == ["7/5"]


def test_the_same_assignments_booklet_from_another_course_is_foreign(room, hall):
    other = Hall(Classroom())
    other.print()
    hall.print()
    hall.scan(other.pages()[:1])
    assert not Submission.objects.exists()
    assert "from another booklet or assignment" in words(room.staff("paper/pages"))
    path = f"pages/{ScannedPage.objects.get().pk}"
    assert other.room.teacher.get(other.path(path)).status_code == 404
    hall.settle("pages", aside=[ScannedPage.objects.get().pk])
    assert "scans.pdf" in words(room.staff("paper/pages?rest"))
    assert "There are none" in words(room.staff("paper/pages"))


def test_a_page_without_a_code_is_read_once_a_person_names_it(hall):
    booklet = hall.print()
    first, *rest = hall.pages()
    hall.scan([first | {"code": None}, *rest])
    path = f"pages/{ScannedPage.objects.get(booklet=None).pk}"
    assert "has pages 1 to" in words(
        hall.settle(path, action="name", booklet=booklet.pk, number=99)
    )
    hall.settle(path, action="name", booklet=booklet.pk, number=1)
    assert hall.mark() == (10, False)


def test_a_torn_page_and_a_loose_sheet_are_marked_from_their_images(room, hall):
    booklet = hall.print()
    first, *rest = hall.pages()
    hall.scan([first | {"is_torn": True}, *rest, {"code": None}])
    torn, loose = ScannedPage.objects.filter(kind="unreadable").order_by("pk")
    assert "Unreadable: page 1" in words(room.staff("paper"))
    assert hall.path(f"pages/{torn.pk}") in room.teacher.get(f"/problems/{room.problem().pk}").text
    hall.scan([first])
    assert hall.mark() == (10, False)
    hall.settle(f"pages/{loose.pk}", action="extra", booklet=booklet.pk)
    assert hall.mark() == (0, True)
    assert hall.path(f"pages/{loose.pk}") in room.teacher.get(f"/problems/{room.problem().pk}").text
    hall.settle(f"pages/{loose.pk}", action="out")
    assert hall.mark() == (10, False)


def test_a_spare_gives_its_problems_to_whoever_wrote_in_it(room, hall):
    hall.print(assignment_text("tableau", lp=None), spares=1)
    assert "booklets/spares/S1.pdf" in ZipFile(io.BytesIO(hall.job.file)).namelist()
    spare, own, other = Booklet.objects.get(spare=1), room.problem(), room.course.students()[1]
    hall.scan(described(spare, model_values(spare.layout, spare.own_exercises())))
    assert "Whose is it?" in words(room.staff("paper")) and not Submission.objects.exists()
    path = f"booklets/{spare.pk}"
    hall.settle(path, member=room.member.pk)
    assert hall.mark() == (10, False) and room.problem() != own
    assert "already the booklet of Student One" in words(hall.settle(path, member=other.pk))
    hall.settle(path, unmatch="")
    assert hall.mark() == (None, False) and room.problem() == own
    hall.settle(path, member=other.pk)
    assert hall.mark(other) == (10, False)
    hall.print_again(spares=1)
    assert "booklets/spares/S2.pdf" in ZipFile(io.BytesIO(hall.job.file)).namelist()


def test_two_markers_get_different_cells(room, hall, monkeypatch):
    monkeypatch.setattr(cells, "CELLS_HELD", 1)
    hall.print()
    hall.scan(hall.pages(unsure={"7/5": "7/5", "5/2": "5/2"}))
    assistant, _ = signed_in_as_assistant(room)
    assert [*hall.asked().values(), *hall.asked(assistant).values()] == ["5/2", "7/5"]


def test_one_marker_cannot_undo_another_unawares(room, hall):
    booklet = hall.print()
    hall.scan(hall.pages(unsure={"7/5": "1/5"}))
    (cell,), (assistant, _) = hall.asked(), signed_in_as_assistant(room)
    assert not hall.asked(assistant) and cell in hall.asked(assistant, "?all")
    hall.answer(confirmed={cell: "7/5"})
    refusal = hall.answer(assistant, confirmed={cell: "1/5"})[cell]
    assert refusal.startswith("Instructor has already confirmed this as “7/5”.")
    assert hall.answer(assistant, confirmed={cell: "7/5"}) == {}
    hall.answer(assistant, withdrawn=[cell])
    assert hall.mark() == (10, False)
    hall.answer(withdrawn=[cell])
    assert hall.mark() == (0, True)
    hall.answer(assistant, confirmed={cell: "7/5"})
    hall.settle(f"booklets/{booklet.pk}", cell=cell)
    assert hall.asked() == {cell: "1/5"}


def test_a_bad_answer_is_refused_and_another_course_confirms_nothing(room, hall):
    hall.print()
    hall.scan(hall.pages(unsure={"7/5": "1/5"}))
    (cell,), other = hall.asked(), Hall(Classroom())
    other.print()
    assert "is not a number" in hall.answer(confirmed={cell: "7//5"})[cell]
    assert cell in other.answer(confirmed={cell: "7/5"})
    for body in ("[", '{"confirmed": {"a": "1"}}', f'{{"withdrawn": [{10**30}]}}'):
        assert room.teacher.post(hall.path("confirm"), body, "application/json").status_code == 400
    assert hall.asked() == {cell: "1/5"}
