// What a person may type for a box, and the browser's copy of it. The three scripts of this folder
// are not modules, because a page that is opened from a file cannot import any.
"use strict";

const confirmData = JSON.parse(document.getElementById("confirm-data").textContent);
const FROM_IMAGE = "?";

const typedValues = (() => {
  const number = new RegExp(`^(?:${confirmData.number})$`);
  const same = (one, other) => one.toLowerCase() === other.toLowerCase();

  function asNumber(text) {
    const value = text.toUpperCase().replaceAll("−", "-").replaceAll(",", ".").replace(/ ?([-+/M]) ?/g, "$1");
    return number.test(value) ? { value } : { error: `"${text}" is not a number such as -3, 5/4, 0.25 or 2M-1.` };
  }

  function asName(text, { names, stem }) {
    const value = names.includes(text) ? text : names.find((name) => same(name, text) || same(name, stem + text));
    return value ? { value } : { error: `"${text}" is not one of ${names.join(", ")}.` };
  }

  function asStudent(text) {
    const { students } = confirmData;
    if (!students.length || students.some(([id]) => id === text)) return { value: text };
    const found = students.filter(([id, name]) => same(id, text) || same(name, text));
    if (found.length === 1) return { value: found[0][0] };
    return { error: found.length ? `Several students are called "${text}". Give the id.` : `"${text}" is not on the roster.` };
  }

  // Gives {value} or {error}. The server, or `scan`, checks the value again.
  function checked(item, typed) {
    const text = typed.trim();
    if (text === "" || text === FROM_IMAGE) return { value: text };
    const reader = { number: asNumber, name: asName, student: asStudent }[item.kind];
    return reader ? reader(text, item) : { value: text };
  }

  // Each box has an entry of its own, so that two tabs do not overwrite each other's work. A page
  // that was scanned again and read differently does not inherit the old entry.
  const keyOf = (item) => JSON.stringify(["confirm", confirmData.key, item.id, item.page, item.reading]);
  const entries = new Map();
  let isStored = true;

  // Gives {typed}, with the number of its `screen` once it is confirmed; or nothing.
  function recall(item) {
    try {
      return entries.has(item.id) ? entries.get(item.id) : JSON.parse(localStorage.getItem(keyOf(item)));
    } catch {
      return null;
    }
  }

  function keep(item, entry) {
    entries.set(item.id, entry);
    try {
      if (entry) localStorage.setItem(keyOf(item), JSON.stringify(entry));
      else localStorage.removeItem(keyOf(item));
    } catch {
      isStored = false;
    }
  }

  // Once `scan` has read an answer, the browser's copy must not answer the question a second time.
  function forgetRows(rows) {
    const applied = new Map(rows.map(([script, box, value]) => [JSON.stringify([script, box]), value]));
    try {
      for (const key of Object.keys(localStorage).filter((each) => each.startsWith('["confirm",'))) {
        const [, view, id] = JSON.parse(key);
        const { typed, screen } = JSON.parse(localStorage.getItem(key));
        if (view === confirmData.key && screen && applied.get(JSON.stringify(JSON.parse(id))) === typed) {
          localStorage.removeItem(key);
        }
      }
    } catch {
      isStored = false;
    }
  }

  // The square brackets stop a spreadsheet from making a date of 3/4.
  function csv(rows) {
    const lines = rows.map((row) => row.map((cell) => `"[${cell.replaceAll('"', '""')}]"`).join(","));
    return `\ufeff${['"script","box","value"', ...lines].join("\r\n")}\r\n`;
  }

  return { checked, recall, keep, forgetRows, csv, isStored: () => isStored };
})();
