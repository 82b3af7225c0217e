"""Roles, and telling who is on the roster already."""

import pytest
from django.test import Client

from grader.web.lti import roles
from grader.web.models import LmsAccount, Member
from tests.web.classroom import run_jobs, upload, words
from tests.web.lti.lms import ONE, TEACHER, TWO, user
from tests.web.worked import RIGHT, ROSTER

INSTITUTION = "http://purl.imsglobal.org/vocab/lis/v2/institution/person#"
TEST_USER = "http://purl.imsglobal.org/vocab/lti/system/person#TestUser"
NUMBERED = (
    "id,SIS User ID,name,email\n7,A1,Student One,s001@example.edu\n8,A2,Student Two,b@x.edu\n"
)


def add_roster(campus, text=ROSTER):
    return words(campus.teacher.at(f"{campus.url}/students", {"roster": upload("r.csv", text)}))


def linked():
    return dict(LmsAccount.objects.filter(is_staff=False).values_list("sub", "member__student_id"))


@pytest.mark.parametrize(
    ("sent", "role"),
    [
        (["#Instructor"], "instructor"),
        (["Instructor"], "instructor"),
        (["/Instructor#Lecturer"], "instructor"),
        (["#Instructor", "/Instructor#TeachingAssistant"], "assistant"),
        (["#Learner", f"{INSTITUTION}Instructor", f"{INSTITUTION}Administrator"], "student"),
        (["/Learner#Instructor"], "student"),
        (["#Mentor", f"{INSTITUTION}Student"], None),
        ([f"{INSTITUTION}Observer"], None),
        (["#ContentDeveloper"], None),
        (["#Administrator", f"{INSTITUTION}Administrator"], None),
        ([], None),
    ],
)
def test_only_a_role_in_the_course_counts(sent, role):
    assert roles.role_of(user("u", *sent)["roles"]) == role


def test_only_an_instructor_sets_a_course_up(registered):
    for who in (ONE, user("a", "#Instructor", "/Instructor#TeachingAssistant")):
        assert "has not finished setting it up" in words(registered.launch(who).page)
    assert not Member.objects.exists()


def test_a_change_of_role_takes_the_old_one_away_and_keeps_the_work(campus):
    campus.set().submit(ONE, RIGHT)
    student = campus.launch(ONE)
    assistant = campus.launch(ONE | {"roles": user("", "/Instructor#TeachingAssistant")["roles"]})
    assert assistant.at(f"{campus.url}/gradebook").status_code == 200
    assert assistant.at(f"{campus.url}/lms/disconnect", {}).status_code == 404
    assert (student.at("/").status_code, campus.students()) == (401, [])
    student = campus.launch(ONE)
    assert "10 / 10" in words(student.page)
    assert assistant.at(campus.url).status_code == 401
    page = campus.launch(ONE | {"roles": user("", "#Mentor")["roles"]}).page
    assert "Only this course’s students" in words(page)
    assert student.at("/").status_code == 401


def test_an_instructor_who_becomes_an_assistant_loses_an_instructors_rights(campus):
    campus.launch(user("t", "#Instructor", "/Instructor#TeachingAssistant"))
    assert campus.teacher.at(f"{campus.url}/lms/disconnect", {}).status_code == 404


def test_a_student_on_the_roster_is_linked_by_sis_id_or_by_email(campus):
    add_roster(campus, NUMBERED)
    campus.launch(ONE | {"email": "S001@Example.edu"})
    campus.launch(TWO | {"lis_person_sourcedid": "a2"})
    assert (linked(), len(campus.students())) == ({"u1": "7", "u2": "8"}, 2)


def test_identity_is_the_sub_and_not_the_email_address(campus):
    add_roster(campus)
    campus.launch(ONE)
    assert campus.launch(ONE | {"user_id": "other"}).page.status_code == 403
    assert "Student One" in words(campus.launch(ONE | {"email": TWO["email"]}).page)
    assert linked() == {"u1": "s001", "other": None}


def test_staff_are_never_matched_by_email(campus):
    tab = campus.launch(ONE | {"email": TEACHER["email"]})
    assert tab.at(campus.url).status_code == 404


@pytest.mark.parametrize(
    ("roster", "said"),
    [
        ("id,name,email\n1,A,s001@example.edu\n2,B,s001@example.edu\n", {}),
        (NUMBERED, {"lis_person_sourcedid": "A2"}),
        (NUMBERED, {"lis_person_sourcedid": "A9"}),
        ('id,name\n1,"One, Student"\n2,B\n', {}),
        ("id,name,email\n1,A,a@x.edu\n2,B,b@x.edu\n", {"lis_person_sourcedid": "1"}),
    ],
    ids=["shared email", "id and email disagree", "other id", "name only", "id only by chance"],
)
def test_a_doubtful_match_waits_for_staff(campus, roster, said):
    add_roster(campus, roster)
    assert "must first confirm who you are" in words(campus.launch(ONE | said).page)
    assert "confirm who they are : 1" in words(campus.teacher.at(campus.url))
    assert "Is a new student" in words(campus.teacher.at(f"{campus.url}/lms"))
    member, account = campus.course.students()[0], LmsAccount.objects.get(member=None)
    campus.teacher.at(f"{campus.url}/lms/confirm", {"account": account.pk, "member": member.pk})
    assert campus.launch(ONE | said).page.status_code == 200
    assert (linked(), len(campus.students())) == ({"u1": member.student_id}, 2)


def test_staff_can_move_a_student_to_their_new_account_or_enrol_a_namesake(campus, room):
    old = campus.launch(ONE)
    for sub in ("new", "namesake"):
        campus.launch(ONE | {"user_id": sub})
    new, namesake = LmsAccount.objects.filter(member=None).order_by("pk")
    path, member = f"{campus.url}/lms/confirm", campus.course.students().get()
    assert campus.teacher.at(path, {"account": new.pk, "member": room.member.pk}).status_code == 404
    campus.teacher.at(path, {"account": new.pk, "member": member.pk})
    campus.teacher.at(path, {"account": namesake.pk})
    assert (linked()["new"], linked().keys()) == (member.student_id, {"new", "namesake"})
    assert (old.at("/").status_code, len(campus.students())) == (401, 2)


def test_a_later_roster_file_doubles_nobody(campus):
    campus.launch(ONE)
    campus.launch(TWO | {"lis_person_sourcedid": "A2"})
    assert "0 added, 2 already here" in add_roster(campus, NUMBERED)
    assert linked() == {"u1": "7", "u2": "8"}


def test_a_later_roster_file_with_only_a_name_in_common_is_refused_with_the_remedy(campus):
    campus.launch(ONE)
    assert "give that row the id s001@example.edu" in add_roster(campus, "id,name\n1,Student One\n")
    assert len(campus.students()) == 1
    assert "1 added" in add_roster(campus, "id,name\n1,Student One\ns001@example.edu,Student One\n")


def test_a_student_who_arrives_has_problems_at_once_and_the_rest_follow(campus):
    first = campus.set().assignment
    page = campus.set().launch(user("anonymous", "#Learner"), campus.item).page
    assert "Not submitted" in words(page)
    run_jobs()
    assert first.variants.count() == 1


def test_canvass_test_student_matches_nobody_and_leaves_the_gradebook_later(campus, wait):
    add_roster(campus)
    page = campus.launch(ONE | user("test", "#Learner", TEST_USER)).page
    assert page.status_code == 200
    assert campus.course.sections() == ["Test students"]
    campus.read_roster(ONE, TWO, user("test", "#Learner", TEST_USER))
    assert len(campus.students()) == 3
    wait(hours=13)
    campus.sync()
    assert [id for id, _ in campus.students()] == ["s001", "s002"]


def test_staff_are_told_that_removing_a_student_here_does_not_keep_them_out(campus):
    tab = campus.launch(ONE)
    path = f"/lms/{campus.course.lms.pk}{campus.url}/students/{campus.course.students()[0].pk}"
    assert "Remove them in the LMS" in words(Client.post(campus.teacher, f"{path}/remove"))
    campus.teacher.post(f"{path}/remove")
    assert (tab.at("/").status_code, campus.students()) == (401, [])
    campus.launch(ONE)
    assert len(campus.students()) == 1
