"""Sending people their sign-in links."""

from smtplib import SMTPRecipientsRefused

from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.core.validators import validate_email
from django_tasks import task

from grader.course.batches import Progress
from grader.errors import InputError
from grader.language import in_language, tr
from grader.web.accounts import links
from grader.web.models import Course, Member, Person


def send_class_links(course: Course, progress: Progress) -> list[Member]:
    """Returns those whose address is missing or was refused."""
    students, missed = list(course.students()), []
    for done, member in enumerate(students, start=1):
        try:
            _send(member.person, course.title)
        except (ValidationError, SMTPRecipientsRefused):
            missed.append(member)
        except OSError as error:
            raise InputError(
                f"The mail server failed after {done - 1} of {len(students)} students: {error}. "
                "Ask whoever runs this service to check its SMTP settings."
            ) from None
        progress("Sending", done, len(students))
    return missed


@task(priority=10)
def send_own_links(email: str) -> None:
    """The worker looks the address up, so that the page's timing cannot tell who has an account."""
    # Staff from an LMS get no link, which would outlast their role there.
    people = Person.objects.exclude(memberships__account__is_staff=True)
    for person in people.filter(email__iexact=email):
        titles = (
            person.memberships.filter(active=True, course__assignments__trial_of=None)
            .distinct()
            .values_list("course__title", flat=True)
        )
        if person.is_staff or titles:
            _send(person, ", ".join(titles) or "Simplex Grader")


def _send(person: Person, title: str) -> None:
    with in_language(person.language):
        _write(person, title)


def _write(person: Person, title: str) -> None:
    validate_email(person.email)
    subject = tr("Your sign-in link for {course}", course=title)
    paragraphs = (
        tr("Hello {name},", name=person.name) if person.name else tr("Hello,"),
        tr("This is your personal sign-in link for {course}:", course=title),
        links.issue(person),
        tr(
            "You can use it as often as you like. Do not share it: anyone who has it can act as "
            "you."
        ),
    )
    send_mail(" ".join(subject.split()), "\n\n".join(paragraphs) + "\n", None, [person.email])
