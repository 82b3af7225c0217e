// Working: one tableau or dictionary after another, each with its pivot.

import { button, el, textInput } from "./dom.js";
import { Grid, drawGrid, position } from "./grid.js";

const same = (one, other) => one.trim().toLowerCase() === other.trim().toLowerCase();

export function newStep(cells) {
  return { cells: structuredClone(cells), enter: "", leave: "", phaseTwo: false };
}

export function workingLines(entry, steps) {
  return steps.flatMap((step) => {
    const grid = new Grid(entry.grid, step.cells);
    if (grid.isBlank) return [];
    const pivot = ["enter", "leave"].filter((word) => step[word].trim()).map((word) => `${word} ${step[word].trim()}`);
    return [...(step.phaseTwo ? ["phase 2", ""] : []), ...grid.lines(), "", ...(pivot.length ? [pivot.join(", "), ""] : [])];
  });
}

export function drawWorking(entry, steps, key, editor) {
  const noun = entry.grid.look;
  const add = (copy) => () =>
    editor.change(() => {
      steps.push(following(entry.grid, steps.at(-1), copy));
      return `${key}:${steps.length - 1}`;
    });
  return [
    ...steps.map((_, index) => drawStep(entry, steps, index, `${key}:${index}`, editor)),
    el(
      "div",
      { class: "actions" },
      button(`Add a ${noun}`, `${key}:add`, add(false)),
      button(`Copy the last ${noun}`, `${key}:copy`, add(true)),
    ),
  ];
}

/** The step after `step`, in which the chosen pivot has renamed a row. */
function following(layout, step, copy) {
  const grid = new Grid(layout, step.cells);
  const next = newStep(copy ? step.cells : grid.emptied());
  const row = grid.rows.find((each) => same(grid.rowName(each), step.leave));
  // A copied equation would be false under its new name.
  const renames = step.enter.trim() && row !== undefined && !(copy && layout.look === "dictionary");
  if (renames) next.cells[row][layout.nameColumn] = step.enter.trim();
  return next;
}

function drawStep(entry, steps, index, key, editor) {
  const step = steps[index];
  const grid = new Grid(entry.grid, step.cells);
  const noun = entry.grid.look;
  const name = index ? `Step ${index} ${noun}` : `First ${noun}`;
  const table = drawGrid(grid, name, key, editor);
  const remove = () =>
    editor.change(() => {
      steps.splice(index, 1);
      return `${key.replace(/\d+$/, "")}add`;
    });
  const phase = el("input", {
    type: "checkbox",
    checked: step.phaseTwo,
    "data-key": `${key}:phase`,
    onchange: () => editor.change(() => void (step.phaseTwo = !step.phaseTwo)),
  });
  return el(
    "section",
    { class: "step input", "data-key": key },
    el(
      "header",
      {},
      el("h3", {}, index ? `Step ${index}` : name, step.phaseTwo && el("span", { class: "tag" }, "Phase 2")),
      steps.length > 1 && button("Remove", `${key}:remove`, remove, { class: "small quiet", "aria-label": `Remove ${name}` }),
    ),
    table,
    el("div", { class: "faults", role: "alert" }),
    drawPivot(step, grid, table, name, key, editor),
    drawResizing(grid, key, editor, index > 0 && el("label", { class: "check" }, phase, "Phase 2 starts here")),
  );
}

function drawPivot(step, grid, table, name, key, editor) {
  const isTableau = grid.layout.look === "tableau";
  const candidates = [...table.querySelectorAll("input")].filter((input) => {
    const [row, column] = position(input);
    return isTableau && grid.rows.includes(row) && grid.columns.includes(column);
  });
  const names = (input) => [grid.columnName(position(input)[1]), grid.rowName(position(input)[0])];
  const frame = () =>
    candidates.forEach((input) => {
      const [enter, leave] = names(input);
      const chosen = same(enter, step.enter) && same(leave, step.leave);
      input.classList.toggle("pivot", chosen);
      input.title = chosen ? "The pivot" : "";
    });
  const choosing = (on) => {
    table.classList.toggle("choosing", on);
    choose.setAttribute("aria-pressed", on);
    choose.textContent = on ? "Now click a cell, or press Enter on it" : "Choose the pivot";
    candidates.forEach((input) => (input.readOnly = on));
    if (on) candidates[0].focus();
  };
  const choose = button("Choose the pivot", `${key}:pivot`, () => choosing(!table.classList.contains("choosing")), {
    "aria-pressed": "false",
  });
  const pick = (event) => {
    if (!table.classList.contains("choosing")) return;
    if (event.key === "Escape") return choosing(false);
    if (!candidates.includes(event.target) || (event.key && !["Enter", " "].includes(event.key))) return;
    event.preventDefault();
    event.stopPropagation();
    editor.change(() => {
      [step.enter, step.leave] = names(event.target);
      return `${key}:enter`;
    });
  };
  table.addEventListener("click", pick);
  table.addEventListener("keydown", pick, { capture: true });
  const field = (word, title) => {
    const oninput = ({ target }) => {
      editor.type(target, () => (step[word] = target.value));
      frame();
    };
    const attributes = { size: 3, "data-key": `${key}:${word}`, "aria-label": `${title}, after ${name}`, oninput };
    return el("label", {}, title, textInput(step[word], attributes));
  };
  frame();
  return el("div", { class: "pivot-line" }, field("enter", "Entering"), field("leave", "Leaving"), isTableau && choose);
}

/** Controls that add and remove rows and columns: for artificial variables, and for phase two. */
export function drawResizing(grid, key, editor, phase = null) {
  const controls = (noun, indices, nameOf, add, remove) => {
    const options = indices.map((index) => el("option", { value: index, selected: index === indices.at(-1) }, nameOf(index)));
    const which = el("select", { "aria-label": `The ${noun} to remove` }, options);
    const removing = () => editor.change(() => void (indices.length > 1 && remove(Number(which.value))));
    return el(
      "div",
      { class: "actions" },
      button(`Add a ${noun}`, `${key}:add-${noun}`, () => editor.change(() => `${key}:${add().join(":")}`)),
      button(`Remove ${noun}`, `${key}:remove-${noun}`, removing),
      which,
    );
  };
  const dropColumn = (column) => grid.cells.forEach((line) => line.splice(column, 1));
  const hasColumns = grid.layout.look === "tableau";
  return el(
    "details",
    { class: "resizing", "data-key": `${key}:resizing` },
    el("summary", {}, hasColumns ? "Rows and columns" : "Rows", phase && ", and phase two"),
    hasColumns && controls("column", grid.columns, (column) => grid.columnName(column), () => grid.addColumn(), dropColumn),
    controls("row", grid.rows, (row) => grid.rowName(row), () => grid.addRow(), (row) => grid.cells.splice(row, 1)),
    phase,
  );
}
