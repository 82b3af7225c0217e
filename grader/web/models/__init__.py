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
from grader.web.models.lti import (
    Activity,
    AssignmentKey,
    Deployment,
    LineItem,
    LmsAccount,
    LmsCourse,
    PendingLogin,
    Platform,
    SentScore,
    SigningKey,
    Ticket,
)
from grader.web.models.paper import (
    Booklet,
    BookletLayout,
    Cell,
    PageJpeg,
    ScannedPage,
    Upload,
    UploadPiece,
)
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
    "Activity",
    "Allowance",
    "Assignment",
    "AssignmentKey",
    "Booklet",
    "BookletLayout",
    "Cell",
    "Change",
    "Correction",
    "Course",
    "Deployment",
    "Draft",
    "ExactField",
    "Invitation",
    "Job",
    "LineItem",
    "Link",
    "LmsAccount",
    "LmsCourse",
    "Marking",
    "Member",
    "PageJpeg",
    "PendingLogin",
    "Person",
    "Platform",
    "RateCount",
    "RegradeRequest",
    "ScannedPage",
    "Secret",
    "SentScore",
    "SigningKey",
    "Submission",
    "Ticket",
    "Upload",
    "UploadPiece",
    "Variant",
    "_receipt",
    "plan_from_json",
    "plan_to_json",
]
