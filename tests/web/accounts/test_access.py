"""Every route, walked by everyone who should be refused it."""

import pytest
from django.test import Client
from django.urls import reverse

from grader.web import urls
from grader.web.accounts import links
from grader.web.models import Member, PageJpeg, Submission
from tests.web.classroom import Classroom, signed_in, words
from tests.web.worked import RIGHT, assignment_text

PUBLIC = {"home", "stylesheet", "enter", "join", "leave"}
# These need an LMS, so tests/web/lti says who may open them.
PUBLIC |= {route.name for route in urls.urlpatterns if route.name.startswith("lti-")}
OF_ANY_STAFF = {"new-course", "own-link", "invite-colleague"}
OF_ANYONE = {"explore", "explore-latex"}
FIELDS = {"text": RIGHT, "content": "{}", "version": 0, "writer": "a", "switch": "release"}


@pytest.fixture
def paths(room):
    """A real address for each route that is not public, all in one student's practice work."""
    by_machine = room.set(assignment_text("tableau") + "    options: {arithmetic: machine}\n")
    variant = room.set(mode="practice")
    room.submit(RIGHT)
    job = room.finish(room.staff("edit", {"text": assignment_text("tableau")}))
    handouts = room.finish(room.staff("files", {"make": "handouts"}))
    assistant = signed_in_as_assistant(room)[1]
    receipt = Submission.objects.get().receipt
    Submission.objects.update(content=b"\x89PNG")  # so that it has a picture
    room.student.get(f"/my/assignments/{room.assignment.pk}/booklet.pdf")
    booklet = room.assignment.booklets.get()
    scan = booklet.pages.create(assignment=room.assignment, number=1, kind="read", has_image=True)
    PageJpeg.objects.create(page=scan, content=b"JPEG")
    ids = {"courses": room.course.pk, "assignments": room.assignment.pk, "problems": variant.pk}
    ids |= {"receipts": receipt, "submissions": receipt, "jobs": job.pk}
    found = {}
    for route in urls.urlpatterns:
        noun = str(route.pattern).lstrip("^").removeprefix("my/").split("/")[0]
        known = {"id": ids.get(noun), "member": room.member.pk, "form": "xlsx", "number": 1}
        known |= {"job-file": {"id": handouts.pk}, "remove-staff": {"member": assistant.pk}}.get(
            route.name, {}
        )
        known |= {"booklet": booklet.pk, "page": scan.pk}
        known |= {"id": by_machine.pk} if route.name == "pivot" else {}
        if route.name not in PUBLIC:
            arguments = {name: known[name] for name in route.pattern.regex.groupindex}
            found[route.name] = reverse(route.name, kwargs=arguments)
    return found


def signed_in_as_assistant(room):
    client = Client()
    client.post(links.invite(room.course, "assistant"), {"name": "Assistant", "email": "a@x.edu"})
    return client, Member.objects.filter(role="assistant").latest("pk")


def answers(client, path):
    """The replies to a GET and a POST, leaving out a method that the route does not have."""
    replies = (client.get(path), client.post(path, FIELDS))
    return [reply for reply in replies if reply.status_code != 405]


def reached(client, paths):
    return {
        name
        for name, path in paths.items()
        if any(reply.status_code != 404 for reply in answers(client, path))
    }


def test_a_stranger_is_sent_to_sign_in_from_every_route(paths):
    for name, path in paths.items():
        replies = {(reply.status_code, reply.get("Location")) for reply in answers(Client(), path)}
        assert replies == {(302, "/")}, name


def test_a_classmate_reaches_only_their_own_side_of_the_assignment(room, paths):
    assert reached(room.classmate, paths) == OF_ANYONE | {
        "my-assignment",
        "blank-sheet",
        "my-booklet",
        "my-photos",
        "submit-sheet",
        "sheet-reading",
        "start",
        "clock",
        "read",
    }
    assert "s001" not in room.classmate.get(paths["blank-sheet"].replace("xlsx", "txt")).text
    assert Submission.objects.filter(variant__member=room.member).count() == 1


def test_another_courses_student_and_instructor_reach_nothing_of_this_one(paths):
    other = Classroom()
    assert reached(other.student, paths) == OF_ANYONE | {"read"}
    assert reached(other.teacher, paths) == OF_ANY_STAFF | OF_ANYONE | {"read"}


def test_the_owners_do_reach_every_route_that_the_others_were_refused(room, paths):
    mine = {name for name, path in paths.items() if path.startswith("/my/")}
    assert reached(room.student, paths) == mine | OF_ANYONE
    last = {name: paths.pop(name) for name in ("remove",)}
    assert reached(room.teacher, paths | last) == (paths | last).keys() - mine | {"read"}


def test_an_assistant_does_everything_but_change_the_staff(room, paths):
    assistant, _ = signed_in_as_assistant(room)
    staff = {k: path for k, path in paths.items() if k != "remove" and not path.startswith("/my/")}
    assert staff.keys() - reached(assistant, staff) == {
        *("invite", "remove-staff", "invite-colleague", "new-course", "copy-course"),
        *("lms-code", "lms-disconnect"),
    }


def test_a_removed_assistant_loses_the_course(room):
    assistant, member = signed_in_as_assistant(room)
    room.teacher.post(f"{room.url}/staff/{member.pk}/remove")
    assert assistant.get(room.url).status_code == 404


def test_ones_own_course_opens_no_door_to_another_courses_student(room):
    other = Classroom()
    other.set()
    for action in ("link", "revoke", "remove"):
        path = f"{other.url}/students/{room.member.pk}/{action}"
        assert other.teacher.post(path).status_code == 404
    assert other.staff(f"students/{room.member.pk}").status_code == 404


def test_a_link_made_in_one_course_does_not_open_the_same_students_other_course(room):
    variant = room.set()
    namesake = signed_in(Classroom().links[0])
    assert "Student One" in words(namesake.get("/"))
    assert namesake.get(f"/my/problems/{variant.pk}").status_code == 404


def test_every_route_refuses_a_post_without_the_csrf_token(room, paths):
    client = Client(enforce_csrf_checks=True)
    client.cookies = room.teacher.cookies
    for path in (*paths.values(), room.links[0], "/sign-out"):
        assert client.post(path).status_code == 403, path


@pytest.mark.parametrize("hidden", [{"opens_at": "2999-01-01T09:00"}, {"switch": "unpublish"}])
def test_an_assignment_that_is_not_open_cannot_be_reached(room, hidden):
    variant = room.set(**hidden)
    room.staff("switch", hidden)
    assert "Week 1" not in words(room.student.get("/"))
    for path in (f"assignments/{room.assignment.pk}", f"problems/{variant.pk}"):
        assert room.student.get(f"/my/{path}").status_code == 404
    assert room.submit(RIGHT).status_code == 404


def test_an_id_too_large_for_the_database_is_only_not_found(room):
    assert room.student.get(f"/my/problems/{10**30}").status_code == 404
