"""An assignment that is done on paper.

Most tests upload a description of each page in place of its picture, since typesetting and reading
handwriting are slow and have their own tests. Everything else from the request to the mark is the
service's own.
"""

import json
import re
from random import Random

from grader.documents.booklet.boxes import PageCode
from grader.paper.readings import Reading, ReadPage, RejectedPage
from grader.web.models import Variant
from grader.web.paper import printing
from tests.paper.written import values_for
from tests.web.classroom import run_jobs, upload
from tests.web.worked import RIGHT, assignment_text

EXAM = assignment_text("tableau", head="mode: exam\n")


def read_described_pages(monkeypatch):
    from grader.paper import images, pages

    def read_page(source, content, index, layout_for, code=None):
        page = json.loads(content if code else content.read_bytes())
        page = page if code else page[index]
        image, code = json.dumps(page).encode(), code or (page["code"] and PageCode(*page["code"]))
        if not code:
            return [RejectedPage(source, "unreadable", "It has no code.", image)]
        if isinstance(refusal := pages._page_for(code, layout_for), pages.Refusal):
            return [RejectedPage(source, refusal.kind, refusal.reason, image, code)]
        if page.get("is_torn"):
            return [RejectedPage(source, "unreadable", "It is torn.", image, code)]
        return [ReadPage(source, code, image, {k: Reading(*r) for k, r in page["boxes"].items()})]

    monkeypatch.setattr(images, "count_pages", lambda path: len(json.loads(path.read_bytes())))
    monkeypatch.setattr(pages, "read_page", read_page)
    for typesetter in ("booklet_pdf", "to_pdf", "merged"):
        monkeypatch.setattr(printing, typesetter, lambda *_: b"%PDF-")


def described(booklet, values, unsure=None):
    """Every page of a booklet. `unsure` gives some boxes another reading, of low confidence."""
    readings = {box: (value, 1) for box, value in values.items()}
    readings |= {box: (text, 0.1) for box, text in (unsure or {}).items()}
    return [
        {
            "code": [booklet.build, booklet.token, 0, number],
            "boxes": {box.id: readings.get(box.id, ("", 1)) for box in page.boxes},
        }
        for number, page in enumerate(booklet.layout.pages, start=1)
    ]


def box_with(values, text):
    return next(box for box, value in values.items() if value == text)


def handwritten(pdf, layout, values, seed, pages=None):
    """The pages of a booklet's PDF, filled in with real handwritten digits."""
    from tests.paper.degraded import rendered
    from tests.paper.pen import filled

    indices, random = range(len(layout.pages)) if pages is None else pages, Random(seed)
    images = rendered(pdf, indices)
    return [filled(image, layout.pages[k], values, random) for k, image in zip(indices, images)]


class Hall:
    def __init__(self, room):
        self.room = room

    def print(self, text=EXAM, spares=0):
        """Write an assignment and print it, without publishing it."""
        self.room.assignment = self.room.write(text)
        self.room.terms = {"mode": "exam", "attempts": 1, "feedback": "receipt"}
        return self.print_again(spares)

    def print_again(self, spares=0):
        self.job = self.room.finish(self.room.staff("paper", {"action": "print", "spares": spares}))
        assert not self.job.error
        self.booklet = self.room.member.booklets.latest("pk")
        return self.booklet

    def values(self, text=RIGHT, booklet=None):
        return values_for((booklet or self.booklet).layout, "p1", text)

    def pages(self, text=RIGHT, unsure=None):
        """`unsure` has a reading of low confidence for the first box that holds each value."""
        values = self.values(text)
        misread = {box_with(values, value): read for value, read in (unsure or {}).items()}
        return described(self.booklet, values, misread)

    def upload(self, pages, name="scans.pdf"):
        reply = self.room.staff("paper/scans", {"sheet": upload(name, json.dumps(pages))})
        assert reply.status_code == 302

    def scan(self, pages, name="scans.pdf"):
        self.upload(pages, name)
        run_jobs()

    def path(self, page=""):
        return f"/assignments/{self.room.assignment.pk}/paper/{page}".rstrip("/")

    def asked(self, client=None, query=""):
        """The id and the reading of each cell on a marker's page."""
        html = (client or self.room.teacher).get(self.path("confirm") + query).text
        data = json.loads(re.search(r'id="confirm-data"[^>]*>(.*?)</script>', html)[1])
        return {item["id"]: item["reading"] for item in data["items"]}

    def answer(self, client=None, **message):
        client = client or self.room.teacher
        reply = client.post(self.path("confirm"), json.dumps(message), "application/json")
        run_jobs()
        return reply.json()["errors"]

    def agree(self):
        """Confirm every reading as it stands, round after round."""
        while asked := self.asked():
            assert not self.answer(confirmed=asked)

    def settle(self, page, **fields):
        reply = self.room.teacher.post(self.path(page), fields, follow=True)
        run_jobs()
        return reply

    def mark(self, member=None):
        """The first problem's mark, and whether it is provisional."""
        own = {"assignment": self.room.assignment, "member": member or self.room.member}
        variant = Variant.objects.get(position=0, current=True, **own)
        return variant.mark, variant.needs_review
