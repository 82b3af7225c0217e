// The reading of a student's photos: its values for the form, and outlines on the cells that are unsure.
//
// The draft keeps the keys of those cells in `values.unsure`, and typing in one takes its outline away.

import { tr } from "../dom.js";
import { blankValues } from "./entries.js";

export const photoReading = JSON.parse(document.getElementById("photo-data")?.textContent ?? "null");

export function valuesFromPhoto(entries) {
  const values = { ...blankValues(entries), ...structuredClone(photoReading.values) };
  for (const { label, fields } of entries.filter((entry) => entry.shape === "iterations")) {
    values[label] = values[label].map((round) => ({ ...blankValues(fields), ...round }));
  }
  return { ...values, unsure: Object.fromEntries(photoReading.unsure.map((key) => [key, true])) };
}

export function outlineUnsure(root, values) {
  for (const element of root.querySelectorAll("[data-unsure]")) {
    element.removeAttribute("data-unsure");
    element.removeAttribute("aria-description");
  }
  for (const key of Object.keys(values.unsure ?? {})) {
    // A choice has no one input, so its whole group is outlined.
    const [input, group] = ["key", "entry"].map((name) => root.querySelector(`[data-${name}="${CSS.escape(key)}"]`));
    (input ?? group)?.setAttribute("data-unsure", key);
    (input ?? group)?.setAttribute("aria-description", tr("Check this against your photo."));
  }
}
