"""The service and an LMS together, set up through the same requests that people make."""

import html
import re
from urllib.parse import parse_qsl, urlsplit

from django.test import Client
from django.utils import timezone

from grader.web.lti import sync, tickets
from grader.web.models import Assignment, LmsCourse, Variant
from tests.web.classroom import AgreeingClient, run_jobs, words
from tests.web.lti.lms import CLIENT, DEPLOYMENT, TEACHER
from tests.web.worked import assignment_text


def field(response, name):
    return html.unescape(re.search(rf'name="{name}" value="([^"]*)"', response.text)[1])


def secret(response):
    return re.search(r'class="secret">([^<]*)', response.text)[1]


class Tab(AgreeingClient):
    """A browser's tab. After a launch, `page` is where it led, and `at` takes paths inside it."""

    def __init__(self):
        super().__init__(headers={"Sec-Fetch-Dest": "iframe"})

    def at(self, path, data=None, **options):
        address = re.match(r"/lms/\d+", self.page.wsgi_request.path)[0] + path
        ask = self.get if data is None else self.post
        return ask(address, data, **{"follow": True, **options})


class Campus:
    def __init__(self, lms):
        self.lms, self.platforms = lms, tickets.platforms_link()
        self.register(lms)

    def register(self, lms, **changes):
        fields = {"name": "Moodle", "hosts": lms.url, "kind": "moodle", "client_id": CLIENT}
        fields |= {"deployments": DEPLOYMENT, "action": "save", **changes}
        return Client().post(self.platforms, fields)

    def publish_keys(self):
        """The tool has no port in these tests, so the LMS is handed its keys."""
        self.lms.registration.set_tool_key_set(Client().get("/lti/jwks").json())

    def begin(self, who, item=None, tab=None, **options):
        """A tab that has been to the LMS, and the form that it is about to post."""
        tab = tab or Tab()
        asked = tab.get(tab.get(self.lms.login_url(who, item, **options)).url).url
        assert asked.startswith(f"{self.lms.url}/mod/lti/auth.php?")
        return tab, self.lms.authorize(dict(parse_qsl(urlsplit(asked).query)))

    def launch(self, who, item=None, **options):
        tab, form = self.begin(who, item, **options)
        tab.page = tab.post(form["launch_url"], form, follow=True)
        return tab

    def start(self, course="c1", **fields):
        self.publish_keys()
        self.teacher = tab = self.launch(TEACHER, course=course)
        tab.at("/lti/start", {"way": "new", "title": "LP", "time_zone": "UTC", **fields})
        self.course = LmsCourse.objects.get(id_in_lms=course).course
        self.url = f"/courses/{self.course.pk}"
        return self

    def set(self, text=None, **terms):
        """Write and publish an assignment, and add it to the LMS as `item`."""
        tab = self.launch(TEACHER, choosing=True, course=self.course.lms.id_in_lms)
        written = {"way": "yaml", "text": text or assignment_text("tableau")}
        tab.at(f"{self.url}/assignments/new", written)
        self.assignment = Assignment.objects.latest("pk")
        self.terms = {"mode": "homework", "attempts": 3, "feedback": "hint"}
        self.change_terms(publish="", **terms)
        reply = tab.at("/lti/choose", {"assignment": self.assignment.pk})
        self.item = self.lms.take(field(reply, "JWT"))
        return self

    def staff(self, page, fields=None):
        return self.teacher.at(f"/assignments/{self.assignment.pk}/{page}".rstrip("/"), fields)

    def change_terms(self, **terms):
        self.terms |= terms
        assert self.staff("publish", self.terms).redirect_chain
        run_jobs()

    def problem(self, who, position=0):
        own = Variant.objects.filter(member__account__sub=who["user_id"], current=True)
        return own.get(assignment=self.assignment, position=position)

    def submit(self, who, text, position=0, **more):
        tab = self.launch(who, self.item)
        path = f"/my/problems/{self.problem(who, position).pk}/submit"
        return words(tab.at(path, {"text": text, **more}))

    def sync(self):
        """The round that the worker would make next."""
        LmsCourse.objects.update(sync_at=timezone.now())
        sync.run_due()

    def read_roster(self, *members):
        self.lms.members = list(members)
        self.teacher.at(f"{self.url}/lms/roster", {})
        sync.run_due()
        return words(self.teacher.at(f"{self.url}/lms"))

    def students(self):
        return [(each.student_id, each.name) for each in self.course.students()]
