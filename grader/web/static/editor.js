// The editor. The server draws the form and the sample; this sends the form without leaving the
// page, so that a request that fails loses nothing.

import { csrfToken } from "./csrf.js";

const SAMPLE_AFTER = 600;

const form = document.getElementById("editor");
const byId = (id) => document.getElementById(id);
const settings = byId("settings");
const paper = byId("paper");
let isUnsaved = "unsaved" in form.dataset;
let beforeRemoving = null;
let timer, followed;
let isSampling = false;
let changes = 0;

/** Blank controls are left out, which the server reads as blank, to keep a long form small. */
function fields() {
  return [...new FormData(form)].filter(([, value]) => value !== "");
}

async function send(action, sent = fields()) {
  // The token changes when someone signs in again in another tab.
  const token = csrfToken();
  const body = new URLSearchParams([...sent, ["action", action]]);
  if (token) body.set("csrfmiddlewaretoken", token);
  const request = { method: "POST", headers: { Accept: "application/json" }, body };
  const response = await fetch(location.pathname, request).catch(() => {
    throw new Error("There is no connection to the server.");
  });
  const reply = await response.json().catch(() => null);
  if (!response.ok || !reply) throw new Error(reply?.error ?? "The server did not answer properly.");
  return reply;
}

/** Open the folds that hold an error, and return the places of the errors. */
function revealErrors() {
  const places = [...settings.querySelectorAll(".errorlist")];
  for (const place of places) {
    const control = place.closest(".field")?.querySelector("input, select, textarea");
    control?.setAttribute("aria-invalid", Boolean(place.textContent));
    if (place.textContent) place.closest("details")?.setAttribute("open", "");
  }
  return places.filter((place) => place.textContent);
}

/** On reaching another problem's settings, scroll the sample to that problem. */
function followProblem() {
  const number = document.activeElement.closest("[data-problem]")?.dataset.problem;
  if (!number || number === followed) return;
  const isIt = (heading) => heading.textContent.match(/\d+/)?.[0] === number;
  const heading = [...paper.querySelectorAll("h3")].find(isIt);
  if (!heading) return;
  followed = number;
  const pane = byId("sample");
  pane.scrollTop += heading.getBoundingClientRect().top - pane.getBoundingClientRect().top - 80;
}

function sampleSoon(delay = SAMPLE_AFTER) {
  changes += 1;
  paper.setAttribute("aria-busy", "true");
  clearTimeout(timer);
  timer = setTimeout(sample, delay);
}

async function sample() {
  if (isSampling) return sampleSoon();
  isSampling = true;
  const asked = changes;
  try {
    const reply = await send("sample");
    if (asked !== changes) return;
    paper.innerHTML = reply.paper;
    followProblem();
    for (const place of settings.querySelectorAll(".errorlist")) {
      place.textContent = reply.errors[place.id.slice("error-".length)] ?? "";
    }
    const { length } = revealErrors();
    byId("state").textContent = length ? `${length} to correct` : isUnsaved ? "Not saved yet" : "";
  } catch (error) {
    byId("state").textContent = `The sample is out of date. ${error.message}`;
  } finally {
    isSampling = false;
    if (asked === changes) paper.setAttribute("aria-busy", "false");
  }
}

async function act(action, sent = fields()) {
  const focused = document.activeElement.id;
  const open = [...settings.querySelectorAll("details[id][open]")].map((fold) => fold.id);
  settings.inert = true; // anything typed now would be lost when the form is drawn again
  changes += 1;
  try {
    const reply = await send(action, sent);
    if (reply.location) {
      isUnsaved = false;
      return location.assign(reply.location);
    }
    settings.innerHTML = reply.form;
    settings.inert = false;
    open.forEach((id) => byId(id)?.setAttribute("open", ""));
    isUnsaved ||= !["form", "yaml"].includes(action);
    beforeRemoving = action.startsWith("remove") ? sent : null;
    byId("undo").hidden = !beforeRemoving;
    const [error] = revealErrors();
    const wrong = error?.parentElement.querySelector("input, select, textarea, button");
    const usual = action === "redraw" ? byId(focused) : byId(`at-${reply.focus}`);
    (wrong ?? (action === "save" ? settings.querySelector("[value=save]") : usual))?.focus();
  } catch (error) {
    settings.inert = false;
    byId("refusal").textContent = `${error.message} Your changes are still here: try again.`;
  }
  sampleSoon(0);
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.submitter.value === "sample") sampleSoon(0);
  else act(event.submitter.value);
});

form.addEventListener("input", ({ target }) => {
  if (settings.contains(target)) {
    isUnsaved = true;
    byId("undo").hidden = true; // undoing would now take this change back too
  }
  if ("redraws" in target.dataset) act("redraw");
  else sampleSoon();
});

form.addEventListener("click", ({ target }) => target.id === "undo" && act("redraw", beforeRemoving));
settings.addEventListener("focusin", followProblem);
addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
addEventListener("pageshow", () => (settings.inert = false));

revealErrors();
if (settings.querySelector("[name^='problems.'], [name=text]")) sampleSoon(0);
