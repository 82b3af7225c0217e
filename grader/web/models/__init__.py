"""What the service stores. Files are here too, so that its processes need no shared disk.

JSON is kept as text, because PostgreSQL's own type would reorder its keys.
"""

from grader.web.models.courses import (
    Allowance,
    Assignment,
    Course,
    ExactField,
    Invitation,
    Link,
    Member,
    Person,
    Variant,
    plan_from_json,
    plan_to_json,
)
from grader.web.models.paper import Booklet, BookletLayout, Cell, ScannedPage, Upload, UploadPiece
from grader.web.models.service import Job, RateCount, Secret
from grader.web.models.work import (
    Change,
    Correction,
    Draft,
    Marking,
    RegradeRequest,
    Submission,
    _receipt,
)

# The first migration names `ExactField` and `_receipt` here.
__all__ = [
    "Allowance",
    "Assignment",
    "Booklet",
    "BookletLayout",
    "Cell",
    "Change",
    "Correction",
    "Course",
    "Draft",
    "ExactField",
    "Invitation",
    "Job",
    "Link",
    "Marking",
    "Member",
    "Person",
    "RateCount",
    "RegradeRequest",
    "ScannedPage",
    "Secret",
    "Submission",
    "Upload",
    "UploadPiece",
    "Variant",
    "_receipt",
    "plan_from_json",
    "plan_to_json",
]
