"""Printing question papers and booklets. A booklet is stored before its PDF leaves the service."""

import hashlib
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, islice
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile

from django.db.models import Q

from grader.course.batches import Progress
from grader.course.build.booklets import booklet_for, build_identity
from grader.course.build.dealing import deal
from grader.course.build.instances import exercise_to_json
from grader.course.build.papers import cover_for
from grader.course.roster import Student, file_stem
from grader.documents.booklet.layout import layout_to_json
from grader.documents.booklet.printing import booklet_pdf
from grader.documents.booklet.room import Room, room_for
from grader.documents.exam.paper import exam_paper
from grader.documents.papers import Cover, handout
from grader.documents.pdf import merged, to_pdf
from grader.marking.exercise import Exercise
from grader.web.coursework import results
from grader.web.models import Assignment, BookletLayout, Member, Variant

MAX_SPARES = 50

_CLASSMATES_SAMPLED = 8


class _Copy(NamedTuple):
    """What is printed for one student, or as the `spare` of that number."""

    exercises: Sequence[Exercise]
    member: Member | None = None
    variants: Sequence[Variant] = ()
    spare: int = 0

    @property
    def owner(self) -> Student:
        return self.member.student if self.member else Student(f"S{self.spare}")


def archive(assignment: Assignment, spares: int, progress: Progress) -> bytes:
    """A zip of each paper and booklet, and of them all in one PDF for the printer."""
    everyone = results.variants_by_student(assignment)
    copies = [_of_student(member, own) for member, own in everyone.items() if own]
    copies += islice(_unused_spares(assignment), spares)
    room = room_for(copy.exercises for copy in copies)
    pdfs, buffer = list[bytes](), io.BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as files:
        for done, copy in enumerate(copies, start=1):
            pdfs += [_paper(assignment, copy), _booklet(assignment, copy, room)]
            name = "spares/" * bool(copy.spare) + f"{file_stem(copy.owner.id)}.pdf"
            for folder, pdf in zip(("papers", "booklets"), pdfs[-2:]):
                files.writestr(f"{folder}/{name}", pdf)
            progress("Typesetting papers and booklets", done, len(copies))
        files.writestr("everything.pdf", merged(pdfs))
    return buffer.getvalue()


def own_booklet(assignment: Assignment, member: Member) -> bytes:
    """Some classmates' problems share in deciding its room, which so says little of its own."""
    copy = _of_student(member, list(assignment.variants_of(member)))
    sampled = assignment.current_variants()[: _CLASSMATES_SAMPLED * len(copy.exercises)]
    return _booklet(assignment, copy, room_for([copy.exercises, [v.exercise for v in sampled]]))


def _of_student(member: Member, variants: Sequence[Variant]) -> _Copy:
    return _Copy([each.exercise for each in variants], member, variants)


def _unused_spares(assignment: Assignment) -> Iterator[_Copy]:
    written_in = assignment.booklets.filter(Q(pages__isnull=False) | Q(member__isnull=False))
    used = set(written_in.values_list("spare", flat=True))
    for number in (number for number in count(1) if number not in used):
        yield _Copy(deal(assignment.plan, f"spare {number}"), spare=number)


def _cover(assignment: Assignment, copy: _Copy) -> Cover:
    plan = replace(assignment.plan, course=assignment.course.title, due=None)
    return cover_for(plan, copy.owner)


def _paper(assignment: Assignment, copy: _Copy) -> bytes:
    cover = _cover(assignment, copy)
    if copy.spare:
        paper = exam_paper(cover, copy.exercises, assignment.minutes, has_booklet=True)
        return paper.pdf("typst", None)
    return to_pdf(handout(cover, copy.exercises, has_booklet=True), "typst")


def _booklet(assignment: Assignment, copy: _Copy, room: Mapping[str, Room]) -> bytes:
    # The same file may be set in two courses, whose booklets must not pass for each other's.
    identity, paper = f"{assignment.pk} {build_identity(assignment.plan)}", assignment.plan.paper
    owner = f"spare {copy.spare}" if copy.spare else f"student {copy.owner.id}"
    made = booklet_for(
        identity, owner, copy.exercises, paper, room, is_for_version=bool(copy.spare)
    )
    stored = json.dumps(layout_to_json(made.layout), separators=(",", ":"))
    digest = hashlib.sha256(stored.encode()).hexdigest()
    BookletLayout.objects.get_or_create(pk=digest, defaults={"stored": stored})
    fields: dict[str, object] = {"build": made.build, "stored_layout_id": digest}
    fields["length"] = len(made.layout.pages)
    if copy.spare:
        exercises = json.dumps([exercise_to_json(each) for each in copy.exercises])
        fields |= {"spare": copy.spare, "spare_exercises": exercises}
    else:
        variants = json.dumps([each.pk for each in copy.variants])
        fields |= {"member": copy.member, "stored_variants": variants}
    assignment.booklets.update_or_create(token=made.token, defaults=fields)
    return booklet_pdf(made.layout, _cover(assignment, copy), made.code())
