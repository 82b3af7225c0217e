// Messages, building elements, and talking to the server.

import { csrfToken } from "./csrf.js";

export const answerData = JSON.parse(document.getElementById("answer-data").textContent);

/** A message in the student's language. Babel finds only a literal one, outside template strings. */
export function tr(message, places = {}) {
  return (answerData.translations[message] ?? message).replace(/\{(\w+)\}/g, (_, name) => places[name]);
}

/** An element. Strings among `children` become text, never markup. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

/** `key` names a control across redraws, so that it can be given the focus again. */
export function button(text, key, onclick, attributes = {}) {
  return el("button", { type: "button", class: "small", "data-key": key, onclick, ...attributes }, text);
}

export function textInput(value, attributes) {
  const quiet = { autocomplete: "off", autocapitalize: "off", autocorrect: "off", spellcheck: "false" };
  return el("input", { type: "text", value, ...quiet, ...attributes });
}

const TIMEOUT = 20000;

/** POST `fields` and return the JSON reply. Rejects with words fit to show to a student.
 *  If the error `isRefusal`, trying again would not help. */
export async function post(url, fields) {
  const response = await fetch(url, {
    method: "POST",
    headers: { "X-CSRFToken": csrfToken(), Accept: "application/json" },
    body: new URLSearchParams(fields),
    signal: AbortSignal.timeout(TIMEOUT),
  }).catch(() => {
    throw new Error(tr("There is no connection to the server."));
  });
  const reply = await response.json().catch(() => null);
  if (response.ok && reply) return reply;
  const error = new Error(reply?.error ?? tr("The server did not answer properly."));
  throw Object.assign(error, { isRefusal: response.status === 409 });
}
