// The page on which a student answers one problem.

import { CellChecker } from "./cells.js";
import { answerData, post, tr } from "../dom.js";
import { Drafts } from "./drafts.js";
import { blankValues, drawEntries, sheetLines, sheetParts } from "./entries.js";
import { addKeypad } from "./keypad.js";
import { CheckNotes } from "./notes.js";
import { outlineUnsure, photoReading, valuesFromPhoto } from "./photo.js";
import { STOPS } from "./table.js";

const READ_AFTER = 1200;
const DRAFT_FORMAT = 1;

const byId = (id) => document.getElementById(id);
const { entries, urls } = answerData;
const root = byId("entries");
const cells = new CellChecker(root, urls.read);
const notes = new CheckNotes(root, byId("checked"), () => sheetParts(entries, values));
const history = { undo: [], redo: [] };
let values = blankValues(entries);
let typingIn, readTimer;

const sheet = () => sheetLines(entries, values).join("\n");
const snapshot = () => JSON.stringify({ format: DRAFT_FORMAT, values, sheet: sheet() });

const editor = {
  /** A keystroke. Undo takes back all that was typed since the cell got the focus. */
  type(input, apply) {
    if (typingIn !== input) remember();
    typingIn = input;
    apply();
    delete values.unsure?.[input.closest("[data-unsure]")?.dataset.unsure];
    outlineUnsure(root, values);
    drafts.change(snapshot());
    clearTimeout(readTimer);
    readTimer = setTimeout(() => cells.check(), READ_AFTER);
    if (input.hasAttribute("aria-invalid")) cells.check(input);
  },

  /** Any other change. `apply` may return the key of what should have the focus next. */
  change(apply) {
    remember();
    editor.warn("");
    redraw(apply());
    drafts.change(snapshot());
  },

  warn(words) {
    byId("warning").textContent = words;
  },
};

function remember() {
  history.undo.push(snapshot());
  history.redo = [];
  showHistory();
}

function showHistory() {
  for (const way of ["undo", "redo"]) byId(way).setAttribute("aria-disabled", !history[way].length);
}

function restore(from, to) {
  if (!from.length) return;
  to.push(snapshot());
  values = JSON.parse(from.pop()).values;
  redraw();
  showHistory();
  drafts.change(snapshot());
}

function redraw(focusKey = document.activeElement?.dataset.key) {
  const find = (key) => root.querySelector(`[data-key="${CSS.escape(key)}"]`);
  const open = [...root.querySelectorAll("details[open]")].map((details) => details.dataset.key);
  root.replaceChildren(...drawEntries(entries, values, editor));
  open.forEach((key) => find(key)?.setAttribute("open", ""));
  const target = focusKey && find(focusKey);
  const first = target?.matches("section") && (target.querySelector(`${STOPS}[data-reads]`) ?? target.querySelector("input"));
  (first || target)?.focus();
  if (first) first.select();
  notes.draw();
  outlineUnsure(root, values);
  cells.check();
}

const drafts = new Drafts(
  { url: urls.draft, key: answerData.key, saved: answerData.draft },
  {
    show(content) {
      if (root.hasChildNodes()) remember();
      if (content) values = JSON.parse(content).values;
      redraw();
    },
    status: (words) => (byId("saved").textContent = words),
    offer: (hasConflict) => (byId("conflict").hidden = !hasConflict),
  },
);

/** Run a request of the student's, and say why if it fails. */
async function send(request) {
  editor.warn("");
  try {
    await request();
  } catch (error) {
    editor.warn(error.isRefusal ? error.message : [error.message, tr("Your work is still here: try again.")].join(" "));
  }
}

async function show(url) {
  const { html } = await post(url, { text: sheet() });
  byId("feedback").innerHTML = html; // written and escaped by the server's templates
  byId("feedback").focus();
}

/** The notes go on the student's own cells, and neither the page nor the focus moves. */
async function check(level) {
  const sent = sheetParts(entries, values);
  const reply = await post(urls.check, { text: sheet(), level });
  const held = root.contains(document.activeElement) ? document.activeElement : root;
  const top = held.getBoundingClientRect().top;
  if (byId("feedback").contains(document.activeElement)) byId("feedback").focus({ preventScroll: true });
  byId("feedback").innerHTML = reply.html; // written and escaped by the server's templates
  notes.show(reply, sent, level === "hint" && actions.explain);
  if (held.isConnected) scrollBy(0, held.getBoundingClientRect().top - top);
  else root.querySelector(`#${held.closest(".check-note")?.firstChild.id}`)?.parentElement.focus({ preventScroll: true });
}

async function submit(button) {
  const unread = await cells.check();
  const warned = button.dataset.warned === sheet();
  if (unread.length && !warned) {
    button.dataset.warned = sheet();
    editor.warn(tr("Not submitted: a cell cannot be read. Mend it, or submit again to send it as it is."));
    return unread[0].focus();
  }
  if (button.dataset.confirm && !confirm(button.dataset.confirm)) return;
  drafts.sync();
  location.assign((await post(urls.submit, { text: sheet() })).location);
}

/** It asks before it replaces any work, and Undo brings that work back. */
function usePhoto() {
  if (sheet() && !confirm(tr("Replace what is in the form with the reading of your photos? Undo will bring it back."))) return;
  editor.change(() => void (values = valuesFromPhoto(entries)));
}

const actions = {
  "use-photo": usePhoto,
  undo: () => restore(history.undo, history.redo),
  redo: () => restore(history.redo, history.undo),
  "keep-mine": () => drafts.choose(false),
  "take-other": () => drafts.choose(true),
  check: () => send(() => check("hint")),
  explain: () => send(() => check("full")),
  reading: () => send(() => show(urls.reading)),
  submit: (button) => send(() => submit(button)),
};

document.addEventListener("click", ({ target }) => actions[target.id]?.(target));
root.addEventListener("focusout", () => {
  typingIn = null;
  cells.check();
});
// A click on the bar leaves the caret in its cell, and a phone's keyboard open.
document.querySelector(".bar").addEventListener("mousedown", (event) => event.target.matches("button") && event.preventDefault());
addKeypad(root);
drafts.resume();
if (photoReading && !drafts.content) usePhoto();
