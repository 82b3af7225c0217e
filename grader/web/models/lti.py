"""What the service knows of each LMS: its registration, courses, people, activities and scores."""

from typing import ClassVar

from django.db import models
from django.db.models import CASCADE, PROTECT, SET_NULL
from django.utils import timezone

from grader.course.roster import MAX_NAME
from grader.web.models.courses import Assignment, Course, Link, Member

# LTI allows this many characters in an id.
ID_LENGTH = 255


class SigningKey(models.Model):
    """The service's own RSA key. A retired one signs nothing, but stays published for a while."""

    private_pem = models.TextField()
    public_pem = models.TextField()
    made_at = models.DateTimeField(default=timezone.now)
    retired_at = models.DateTimeField(null=True)


class Platform(models.Model):
    """One registration with an LMS. Hosted Canvas schools differ only in `client_id`.

    `hosts` has one origin on each line. Only those may frame the service, or be called by it.
    """

    name = models.CharField(max_length=MAX_NAME)
    issuer = models.CharField(max_length=ID_LENGTH)
    client_id = models.CharField(max_length=ID_LENGTH)
    login_url = models.TextField()
    token_url = models.TextField()
    keys_url = models.TextField()
    audience = models.TextField(blank=True)
    hosts = models.TextField()
    is_active = models.BooleanField(default=True)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["issuer", "client_id"], name="one_registration")
        ]

    @property
    def origins(self) -> list[str]:
        return self.hosts.split()


class Deployment(models.Model):
    """One installation of the tool in a platform. An unknown one waits here to be allowed."""

    platform = models.ForeignKey(Platform, CASCADE, related_name="deployments")
    id_in_lms = models.CharField(max_length=ID_LENGTH)
    is_allowed = models.BooleanField(default=False)
    first_seen_in = models.CharField(max_length=MAX_NAME, blank=True)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["platform", "id_in_lms"], name="one_deployment")
        ]


class Ticket(models.Model):
    """A secret that lets its holder do one thing, for a short time. Only its hash is stored."""

    class Purpose(models.TextChoices):
        MANAGE = "manage"
        REGISTER = "register"
        CONNECT = "connect"

    digest = models.CharField(max_length=64, unique=True)
    purpose = models.CharField(max_length=16, choices=Purpose)
    subject = models.TextField(blank=True)
    expires_at = models.DateTimeField()


class PendingLogin(models.Model):
    """A launch that has begun. The launch that completes it deletes it, so none works twice."""

    state = models.CharField(max_length=64, primary_key=True)
    nonce = models.CharField(max_length=64)
    platform = models.ForeignKey(Platform, CASCADE)
    query = models.TextField()
    expires_at = models.DateTimeField(db_index=True)


class LmsCourse(models.Model):
    """What LTI calls a context. It has no `course` until an instructor sets it up.

    A worker holds it until `busy_until`. `failures` counts the rounds in a row in which the LMS
    could not be reached.
    """

    platform = models.ForeignKey(Platform, PROTECT, related_name="courses")
    id_in_lms = models.CharField(max_length=ID_LENGTH, db_index=True)
    deployment_ids = models.JSONField(default=list)
    title = models.CharField(max_length=MAX_NAME, blank=True)
    course = models.OneToOneField(Course, PROTECT, null=True, related_name="lms")
    roster_url = models.TextField(blank=True)
    line_items_url = models.TextField(blank=True)
    may_add_line_items = models.BooleanField(default=False)
    used_at = models.DateTimeField(default=timezone.now)
    sync_at = models.DateTimeField(default=timezone.now)
    busy_until = models.DateTimeField(default=timezone.now)
    failures = models.PositiveIntegerField(default=0)
    roster_due_at = models.DateTimeField(default=timezone.now)
    roster_read_at = models.DateTimeField(null=True)
    roster_fault = models.TextField(blank=True)
    line_items_fault = models.TextField(blank=True)


class LmsAccount(models.Model):
    """One of the LMS's users in one course, either as staff or as a student.

    It has no `member` while staff have yet to say which student it is. Its sessions rest on `link`,
    whose token nobody has, so revoking a person's links ends these sessions too.
    """

    lms = models.ForeignKey(LmsCourse, CASCADE, related_name="accounts")
    sub = models.CharField(max_length=ID_LENGTH)
    is_staff = models.BooleanField()
    is_test = models.BooleanField(default=False)
    member = models.OneToOneField(Member, PROTECT, null=True, related_name="account")
    link = models.OneToOneField(Link, SET_NULL, null=True, related_name="account")
    name = models.CharField(max_length=MAX_NAME, blank=True)
    email = models.CharField(max_length=MAX_NAME, blank=True)
    sis_id = models.CharField(max_length=MAX_NAME, blank=True)
    launched_at = models.DateTimeField(null=True)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["lms", "sub", "is_staff"], name="one_account")
        ]


class AssignmentKey(models.Model):
    """The name by which an LMS's links know an assignment. It survives a copy of their course."""

    lms = models.ForeignKey(LmsCourse, CASCADE, related_name="keys")
    key = models.CharField(max_length=32)
    assignment = models.ForeignKey(Assignment, CASCADE)

    class Meta:
        constraints: ClassVar = [models.UniqueConstraint(fields=["lms", "key"], name="one_key")]


class Activity(models.Model):
    """What LTI calls a resource link: something that a student clicks in the LMS."""

    lms = models.ForeignKey(LmsCourse, CASCADE, related_name="activities")
    id_in_lms = models.CharField(max_length=ID_LENGTH)
    title = models.CharField(max_length=MAX_NAME, blank=True)
    key = models.CharField(max_length=MAX_NAME, blank=True)
    line_item_url = models.TextField(blank=True)
    assignment = models.ForeignKey(Assignment, SET_NULL, null=True)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["lms", "id_in_lms"], name="one_activity")
        ]


class LineItem(models.Model):
    """A column of the LMS's gradebook, which takes one assignment's marks."""

    lms = models.ForeignKey(LmsCourse, CASCADE, related_name="line_items")
    assignment = models.ForeignKey(Assignment, CASCADE, related_name="line_items")
    url = models.TextField()
    label = models.CharField(max_length=MAX_NAME, blank=True)
    is_paused = models.BooleanField(default=False)


class SentScore(models.Model):
    """The score that the LMS last `accepted` for one student, and the last that was `tried`.

    Both are JSON. While `tries` is above 0, it is not known which of them the LMS holds.
    """

    line_item = models.ForeignKey(LineItem, CASCADE, related_name="scores")
    account = models.ForeignKey(LmsAccount, CASCADE, related_name="scores")
    accepted = models.TextField(blank=True)
    accepted_at = models.DateTimeField(null=True)
    tried = models.TextField(blank=True)
    timestamp = models.DateTimeField(null=True)
    tries = models.PositiveIntegerField(default=0)
    refusals = models.PositiveIntegerField(default=0)
    retry_at = models.DateTimeField(null=True)
    fault = models.TextField(blank=True)

    class Meta:
        constraints: ClassVar = [
            models.UniqueConstraint(fields=["line_item", "account"], name="one_score")
        ]
