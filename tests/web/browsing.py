"""Driving the pages in Chromium, as a person would."""

import re

from axe_playwright_python.sync_playwright import Axe

from grader.reading.answers.sheet import read_answer
from grader.reading.fields.finding import read_fields

PHONE = {"width": 375, "height": 740}
PATIENCE = 60_000

_TYPE = """(values) => values.forEach(([key, text]) => {
    const input = document.querySelector(`[data-key="${key}"]`);
    input.value = text;
    input.dispatchEvent(new Event("input"));
})"""
_CELLS = """(key) =>
    [...document.querySelector(`[data-key^="${key}:"][data-row]`).closest("table").rows]
    .map((row) => [...row.cells].filter((cell) => !cell.matches(".label"))
        .map((cell) => cell.firstElementChild?.dataset.key ?? (cell.textContent && null))
        .filter((key) => key !== ""))
    .filter((keys) => keys.length)"""


def new_page(context, faults):
    """A tab that says yes to confirmations, and notes script errors and breaches of the policy."""
    page = context.new_page()
    page.set_default_timeout(PATIENCE)
    page.on("dialog", lambda dialog: dialog.accept())
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda said: "Security Policy" in said.text and faults.append(said.text))
    return page


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def follow(page, name):
    page.get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def check_accessible(page):
    page.wait_for_load_state()
    found = Axe().run(page).response["violations"]
    serious = [each for each in found if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


def fill_form(page, entries, text, prefix=""):
    """Copy an answer sheet into the form, adding steps, rows and columns as they are needed."""
    labels = tuple((entry.label, ()) for entry in entries)
    fields = {
        field.label: field.text
        for field in read_fields(read_answer(text).lines, labels)[0].values()
    }
    for entry in entries:
        key = prefix + entry.label
        if entry.shape == "working":
            _fill_working(page, key, text)
        elif entry.shape == "iterations":
            for index, part in enumerate(re.split(r"iteration \d+\n", text)[1:]):
                if index:
                    _click(page, f"{key}:add")
                part = "\n".join(_before(part, [each.label for each in entries]))
                fill_form(page, entry.fields, part, f"{key}:{index}:")
        elif (value := fields.get(entry.label)) is None:
            continue
        elif entry.shape == "choice":
            _click(page, f"{key}:{value}")
        elif entry.shape in ("vector", "matrix", "tableau"):
            _fill_grid(page, key, value.strip("()").replace(",", " ").splitlines())
        else:
            page.evaluate(_TYPE, [[key, value]])


def _click(page, key):
    page.locator(f'[data-key="{key}"]').dispatch_event("click")


def _before(text, labels):
    for line in text.splitlines():
        if line.partition(":")[0] in labels:
            return
        yield line


def _fill_working(page, key, text):
    step, phase = -1, ""
    for paragraph in text.split("\n\n"):
        if pivot := re.fullmatch(r"enter (\S+), leave (\S+)", paragraph):
            keys = (f"{key}:{step}:enter", f"{key}:{step}:leave")
            page.evaluate(_TYPE, list(map(list, zip(keys, pivot.groups()))))
        elif paragraph.startswith("phase"):
            phase = paragraph
        elif ":" not in paragraph:
            if step := step + 1:
                _click(page, f"{key}:add")
            if phase == "phase 2":
                _click(page, f"{key}:{step}:phase")
            phase = ""
            _fill_grid(page, f"{key}:{step}", paragraph.splitlines())


def _fill_grid(page, key, lines):
    lines = [re.sub(r"(_j) - (._j)", r"\1-\2", line).replace("|", " ") for line in lines]
    cells = [line.partition("=") if "=" in line else line.split() for line in lines]
    for noun, size in (("row", len), ("column", lambda grid: len(grid[0]))):
        missing = size(cells) - size(page.evaluate(_CELLS, key))
        for _ in range(abs(missing)):
            _click(page, f"{key}:{'add' if missing > 0 else 'remove'}-{noun}")
    keys = page.evaluate(_CELLS, key)
    pairs = (pair for row in zip(keys, cells, strict=True) for pair in zip(*row, strict=True))
    page.evaluate(_TYPE, [[key, text.strip()] for key, text in pairs if key])
