"""docs/limits.md gives the figure of every limit, as the source has it."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]

# Each row's constants, in the order of its figures. A bare name is in the module before it.
ROWS = {
    "A file": "files.FILE_BYTES",
    "A number or an expression": "expressions.DIGITS EXPONENT NESTING NAME",
    "A spreadsheet or Word file, unpacked": "office.UNPACKED_BYTES PARTS TAGS",
    "A spreadsheet": "spreadsheets.CELLS TEXT",
    "A PDF": "limits.PDF_PAGES GLYPHS DRAWN CROWD STREAM_BYTES ENTRIES",
    "A submitted file": "uploads.UPLOAD_BYTES web_pages.PAGE_TAGS",
    "A sheet": "plain.SHEET_CHARACTERS sheet.SHEET_LINES LINE",
    "LaTeX in an answer or an LP": "tokens.NESTING macros.MACRO_DEPTH EXPANDED_TOKENS",
    "A solve": "working.STEPS raw_table.TABLE_ROWS TABLE_COLUMNS numbers.CELL",
    "Working out what wrong tables meant": "conventions.SEARCHED_CELLS",
    "Matching rows to constraints that are multiples of each other": "matching.ORDERS",
    "Fresh starts in one solve": "mark.FRESH_STARTS",
    "The words round a solve": "claims.CONCLUSION",
    "Revised simplex": "part.ITERATIONS iterations.VALUES",
    "Bases whose quantities are compared with unnamed values": "known.BASES",
    "Placing work that has no heading": "sheets.TRIAL_MARKINGS",
    "A field": "tokens.FIELD_CHARACTERS members.VECTORS regions.TERMS",
    "An optimal set": "point_sets.SET_VARIABLES RELATIONS PARAMETERS",
    "Conditions on unknown entries": "table.LETTERS conditions.CASES",
    "An LP written as an answer": "written.WRITTEN_ROWS WRITTEN_VARIABLES UNREADABLE_LINES",
    "An LP or MPS file": "text.PROBLEM_CHARACTERS ROWS VARIABLES STATEMENTS",
    "Pivoting": "pivoting.PIVOTS TRACE_ENTRIES",
    "`solve --json`": "trace_json.JSON_ENTRIES",
    "A worked solution": "whole.NARRATED_COLUMNS NARRATED_STEPS",
    "A plot": "painter.PLOT_CONSTRAINTS",
    "A solve in an answer booklet": "room.BOOKLET_STEPS",
    "A request": "request.SIZE contradictions.PIVOTS_ASKED COEFFICIENT BUDGET families.COUNT",
    "Draws for one problem": "families.DRAWS dealing.UNSUITABLE FAILED_SEARCHES",
    "Further draws when the answers could be guessed": "dealing.GUESSABLE",
    "Draws in a row that repeat a problem": "families.REPEATS dealing.COLLISIONS",
    "An assignment": "yaml_data.ASSIGNMENT_CHARACTERS DEPTH VALUES EXPANDED",
    "Its settings": "schema.PROBLEMS PARTS POINTS TITLE PROSE",
    "Its `wording`": "schema.REWORDED SENTENCE",
    "Your own LP": "loader.OWN_ROWS OWN_VARIABLES posing.SIZE",
    "A formula in Markdown": "texmath.FORMULA NESTING",
    "LaTeX": "templates.TEMPLATE_BYTES pdf.LATEX_SECONDS",
    "A roster or a gradebook": "tables.ROWS COLUMNS roster.ID NAME",
    "A class's submissions": "submissions.FILES ARCHIVE_BYTES",
    "One student's zip": "submissions.FILES_IN_OWN_ZIP OWN_ZIP_BYTES",
    "Versions of an exam": "versions.VERSIONS COPIES",
    "What is typed to confirm a scanned box": "confirming.TYPED",
    "Stored files": "instances.BUILD_BYTES previous_run.GRADING_BYTES",
    "Results kept for grading again": "stored_results.RESULTS_BYTES",
    "A scanned file": "images.SCAN_BYTES PAGES_IN_FILE PIXELS",
    "One run of `scan`": "scan_files.SCAN_FILES UNZIPPED_BYTES",
    "A request's size": "guards.REQUEST_BYTES STAFF_REQUEST_BYTES",
    "A draft": "answers.DRAFT_CHARACTERS",
    "One student at one problem": "submissions.SUBMISSIONS STORED_BYTES variants.ROLLS",
    "Paper in the service": "uploads.SCANS_BYTES printing.SPARES",
    "A student's photos": (
        "receiving.PHOTOS_AN_HOUR uploads.PHOTOS_WAITING scanning.PAGES_IN_PHOTO_FILE "
        "photos.BOOKLETS_A_MINUTE"
    ),
    "Regrade requests": "regrade_requests.REGRADE_REQUESTS",
    "A file shown for review": "pictures.PICTURES DRAWING_SECONDS",
    "Forms": "forms.ATTEMPTS MINUTES REASON",
    "Requests a minute": "guards.REQUESTS_A_MINUTE ANONYMOUS_REQUESTS_A_MINUTE",
    "Work a minute, for each student": (
        "answers.MARKINGS_A_MINUTE fresh.ROLLS_A_MINUTE pivots.PIVOTS_A_MINUTE"
    ),
    "An LP to explore": "address.CONSTRAINTS VARIABLES DIGITS TYPED IN_ADDRESS MOVES",
    "An LP generated to explore": "generation.GENERATED_SIZE SEARCH",
    "Explored work as LaTeX": "page.LATEX_DIGITS LATEX_ROW",
    "Exploring, for each person in a minute": (
        "explore.PAGES_A_MINUTE GENERATED_A_MINUTE EXPORTS_A_MINUTE"
    ),
    "An assignment file’s first terms": "schema.ATTEMPTS MINUTES",
    "Trying an assignment, each minute": "editor.SAMPLES_A_MINUTE trials.TRIALS_A_MINUTE",
    "Sign-ins a minute": "signin.SIGN_INS_A_MINUTE FAILED_SIGN_INS_A_MINUTE",
    "Emailed links an hour": "signin.MAILS_AN_HOUR MAIL_REQUESTS_AN_HOUR",
    "A call to an LMS": "calls.SECONDS REPLY_BYTES REDIRECTS PAGES",
    "An LMS’s roster": "rosters.MEMBERS",
    "An LMS’s login": "launches.LOGIN_CHARACTERS",
    "A score that the LMS refuses": "sending.REFUSALS",
    "A background job": "jobs.TRIES",
}
# These bound the program's own effort, and turn no input away.
UNSTATED = {"batches.WORKERS", "verify.BRANCHES", "renaming.RENAMINGS"}

CONSTANTS = {
    f"{path.stem}.{name}": int(value)
    for path in (ROOT / "grader").rglob("*.py")
    for name, value in re.findall(r"(?m)^MAX_(\w+) = ([\d_]+)", path.read_text(encoding="utf-8"))
}


def full_names(row):
    module = ""
    for word in ROWS[row].split():
        module = word.rpartition(".")[0] or module
        yield f"{module}.{word.rpartition('.')[2]}"


def figures(cell):
    found = re.findall(r"(\d[\d,]*)( MB)?", cell)
    return [int(digits.replace(",", "")) * (10**6 if mega else 1) for digits, mega in found]


def test_the_pages_figures_are_the_constants():
    page = (ROOT / "docs" / "limits.md").read_text(encoding="utf-8")
    _, *rows = re.findall(r"(?m)^\| ([^|*]+) \| ([^|]+) \|", page)
    assert {what: figures(cell) for what, cell in rows} == {
        row: [CONSTANTS[name] for name in full_names(row)] for row in ROWS
    }


def test_every_limit_is_on_the_page():
    assert set(CONSTANTS) - UNSTATED == {name for row in ROWS for name in full_names(row)}
