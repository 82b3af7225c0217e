// The confirmation view: one screen of tiles after another, by keyboard. grader/paper/confirming.py
// describes its data, and what it sends to the service.
"use strict";

(() => {
  const { Tile, dialog, isWide, loadCrops, make, nameOf, showPage } = confirmTiles;
  const MOST_TILES = 60;
  const MOST_WIDE_TILES = 8;
  const FEWEST_TILES = 12;
  // A second press of Enter that comes sooner than this, in milliseconds, was not meant.
  const SHORTEST_LOOK = 350;
  const HELP = {
    cells: "Each input should say what the student wrote, right or wrong. Type to correct it. Arrows or Tab move, "
      + "Delete empties a box, Space ticks one, and ? leaves it to be marked from the image.",
    writing: "Type out what the student wrote, or ? to mark it from the image. Delete says that there is nothing "
      + "to mark. Tab moves, and Ctrl+Enter confirms.",
    student: "Type each student's id, or choose it from the list. Type ? to leave a booklet unmatched.",
  };

  const part = (name) => document.getElementById(`confirm-${name}`);
  const root = document.getElementById("confirm");
  const isOffline = !confirmData.post;
  const items = [...confirmData.items];
  const confirmed = new Map(); // values, by the item's id
  const putOff = new Set();
  const refusals = new Map();
  const screens = []; // the items of each confirmed screen, for undoing
  let tiles = [];
  let current = null;
  let isBusy = false;
  let isSaved = true;
  let readyTimer;

  const sortOf = (item) => (isWide(item) ? item.kind : "cells");
  const pending = () => items.filter(({ id }) => !confirmed.has(id) && !putOff.has(id));

  function say(text, isError = false) {
    part("status").textContent = text;
    part("status").classList.toggle("error", isError);
  }

  function describe(tile) {
    current = tile;
    say(tile.error || `${nameOf(tile.item)}. ${tile.item.note}`, Boolean(tile.error));
  }

  function focus(tile) {
    if (!tile) return;
    tile.input.focus({ preventScroll: true });
    if (tile.item.kind !== "writing") tile.input.select();
    tile.element.scrollIntoView({ block: "nearest" });
    describe(tile);
  }

  // Checking

  const valueOf = (tile) => typedValues.checked(tile.item, tile.typed ?? "");

  function otherBooklet(tile, student) {
    const values = new Map([...confirmed, ...tiles.map((each) => [each.item.id, valueOf(each).value])]);
    const other = items.find((item) => item.kind === "student" && item !== tile.item && values.get(item.id) === student);
    return other ? confirmData.pages[other.page].title : new Map(confirmData.taken).get(student);
  }

  function check(tile) {
    const { value, error } = valueOf(tile);
    const other = tile.item.kind === "student" && value && value !== FROM_IMAGE && otherBooklet(tile, value);
    tile.flag(refusals.get(tile.item.id) || error || (other ? `${value} has another booklet too: ${other}.` : ""));
  }

  function changed(tile) {
    refusals.delete(tile.item.id);
    // A number that is half typed is not yet wrong, so a new error waits until the input is left.
    for (const each of tiles) if (each.error) check(each);
    describe(tile);
  }

  // Showing a screen

  function noteIfReady() {
    clearTimeout(readyTimer);
    if (tiles.every((tile) => tile.picture !== "loading")) {
      readyTimer = setTimeout(() => root.toggleAttribute("data-ready", true), SHORTEST_LOOK);
    }
  }

  const watcher = new IntersectionObserver((entries) => {
    for (const { target, intersectionRatio, intersectionRect } of entries) {
      const tile = tiles.find((each) => each.crop === target);
      if (tile) tile.isInView ||= intersectionRatio > 0.9 || intersectionRect.height > innerHeight / 2;
    }
  }, { threshold: [0.25, 0.5, 0.75, 0.95] });

  function layOut(chosen, isFitted) {
    tiles = chosen.map((item) => new Tile(item, changed));
    part("tiles").replaceChildren(...tiles.map((tile) => tile.element));
    if (!isFitted) return;
    const fits = (tile) => tile.element.getBoundingClientRect().bottom + scrollY <= innerHeight;
    const count = Math.max(tiles.filter(fits).length, FEWEST_TILES);
    for (const tile of tiles.splice(count)) tile.element.remove();
  }

  function show(again = null) {
    const left = pending();
    const sort = left.length ? sortOf((again ?? left)[0]) : "";
    const next = left.filter((item) => sortOf(item) === sort).slice(0, sort === "cells" ? MOST_TILES : MOST_WIDE_TILES);
    root.toggleAttribute("data-ready", false);
    watcher.disconnect();
    part("help").textContent = HELP[sort] ?? "";
    part("tiles").className = sort === "cells" ? "cells" : "wide";
    showProgress(left);
    layOut(again ?? next, !again && sort === "cells");
    loadCrops([...new Set([...tiles.map((tile) => tile.item), ...left.slice(0, 2 * next.length)])]);
    for (const tile of tiles) {
      check(tile);
      tile.draw().then(() => {
        watcher.observe(tile.crop);
        noteIfReady();
      });
    }
    scrollTo(0, 0);
    if (tiles.length) focus(tiles.find((tile) => tile.error) ?? tiles[0]);
    else showEnd();
  }

  function showProgress(left) {
    const total = items.length + confirmData.waiting;
    Object.assign(part("progress"), { max: total || 1, value: total ? confirmed.size : 1 });
    part("count").textContent = `${confirmed.size} of ${total} confirmed`;
    part("end").hidden = left.length > 0;
    part("screen").hidden = part("whole").hidden = !left.length;
    part("undo").setAttribute("aria-disabled", !screens.length);
    part("save").hidden = !isOffline || !left.length;
  }

  function showEnd() {
    const rest = putOff.size ? `${putOff.size} left for later. ` : "";
    const advice = isOffline
      ? `Save ${confirmData.file} into the folder of this page, and run scan again. It may ask about a few more boxes.`
      : "The work is marked again with your answers, which may raise a few more questions.";
    const isEmpty = !items.length;
    part("end").firstElementChild.textContent = isEmpty ? "Nothing is waiting to be confirmed." : rest + advice;
    Object.assign(part("next"), { textContent: isOffline ? "Save the file" : "Look for more", hidden: isOffline && isEmpty });
    current = null;
    say("");
    part("end").focus();
  }

  // Confirming, undoing and saving

  async function send(message) {
    if (isOffline) return {};
    isBusy = true;
    try {
      const response = await fetch(confirmData.post, {
        method: "POST",
        redirect: "error",
        headers: { "Content-Type": "application/json", "X-CSRFToken": confirmData.csrf },
        body: JSON.stringify({ confirmed: {}, withdrawn: [], ...message }),
      });
      if (!response.ok) throw new Error(response.statusText);
      return await response.json();
    } catch {
      say("This was not saved. Try again, or reload the page: what you typed is kept.", true);
      return null;
    } finally {
      isBusy = false;
    }
  }

  function takeMore({ items: more = [], pages = {}, waiting = confirmData.waiting }) {
    const known = new Set(items.map(({ id }) => id));
    items.push(...more.filter(({ id }) => !known.has(id)));
    Object.assign(confirmData.pages, pages);
    confirmData.waiting = waiting;
  }

  // Whether the screen can be confirmed. If not, this goes to the tile that stands in the way.
  function isComplete(shown) {
    shown.forEach(check);
    const wrong = shown.find((tile) => tile.error);
    const open = shown.find((tile) => tile.typed === null);
    const unseen = shown.find((tile) => !tile.isInView);
    focus(wrong ?? open ?? unseen);
    if (!wrong && open) say(`${nameOf(open.item)}. This has no reading yet: type what it says.`);
    if (!wrong && !open && unseen) {
      unseen.element.scrollIntoView({ block: "start" });
      say("Look at these too, then confirm.");
    }
    return !(wrong ?? open ?? unseen);
  }

  async function confirmScreen() {
    if (isBusy || !tiles.length) return;
    if (!root.hasAttribute("data-ready")) return say("Nothing was confirmed, since the crops had not all been shown yet.");
    const shown = tiles.filter((tile) => tile.picture === "drawn");
    if (!isComplete(shown)) return;
    const answered = shown.filter((tile) => tile.item.kind !== "student" || valueOf(tile).value !== FROM_IMAGE);
    const values = new Map(answered.map((tile) => [tile.item, valueOf(tile).value]));
    const reply = await send({ confirmed: Object.fromEntries([...values].map(([{ id }, value]) => [id, value])) });
    if (!reply) return;
    for (const [id, error] of Object.entries(reply.errors ?? {})) refusals.set(id, error);
    const screen = Date.now();
    for (const { item } of tiles.filter((tile) => !refusals.has(tile.item.id))) {
      if (values.has(item)) {
        confirmed.set(item.id, values.get(item));
        typedValues.keep(item, isOffline ? { typed: values.get(item), screen } : null);
      } else {
        putOff.add(item.id);
      }
    }
    const failed = tiles.length - shown.length;
    screens.push(tiles.map((tile) => tile.item));
    isSaved = false;
    takeMore(reply);
    show();
    if (failed) say(`${failed} of those had no image, and were not confirmed. Reload the page to try them again.`, true);
  }

  async function undo() {
    if (isBusy || !screens.length) return;
    const undone = screens.at(-1).filter(({ id }) => confirmed.has(id));
    const reply = await send({ withdrawn: undone.map(({ id }) => id) });
    if (!reply) return;
    for (const item of undone) {
      typedValues.keep(item, { typed: confirmed.get(item.id) });
      confirmed.delete(item.id);
    }
    const again = screens.pop();
    for (const { id } of again) putOff.delete(id);
    takeMore(reply);
    show(again);
  }

  function save() {
    const answers = [...confirmed].map(([id, value]) => [...JSON.parse(id), value]);
    const rows = new Map([...confirmData.earlier, ...answers].map((row) => [JSON.stringify(row.slice(0, 2)), row]));
    const href = URL.createObjectURL(new Blob([typedValues.csv([...rows.values()])], { type: "text/csv" }));
    make("a", { href, download: confirmData.file }).click();
    isSaved = true;
    say(`Your browser has saved ${confirmData.file}. Put it in the folder of this page, in place of any older one.`);
  }

  function recallScreens() {
    typedValues.forgetRows(confirmData.earlier);
    const byScreen = new Map();
    for (const item of items) {
      const { typed, screen } = typedValues.recall(item) ?? {};
      if (!screen) continue;
      confirmed.set(item.id, typed);
      byScreen.set(screen, [...(byScreen.get(screen) ?? []), item]);
    }
    screens.push(...[...byScreen].sort(([one], [other]) => one - other).map(([, each]) => each));
  }

  // Keys

  function stepFor(key, { input, item }) {
    if (isWide(item)) return 0;
    const columns = tiles.filter(({ element }) => element.offsetTop === tiles[0].element.offsetTop).length;
    const isTick = item.kind === "tick";
    return {
      ArrowUp: -columns,
      ArrowDown: columns,
      ArrowLeft: isTick || input.selectionStart === 0 ? -1 : 0,
      ArrowRight: isTick || input.selectionEnd === input.value.length ? 1 : 0,
    }[key];
  }

  function actionFor(event) {
    const { key, target } = event;
    const tile = tiles.find(({ input }) => input === target);
    if (key === "F2") return () => (dialog.open ? dialog.close() : current && showPage(current.item));
    if (dialog.open || event.isComposing || event.altKey) return null;
    if (key === "PageUp") return () => event.repeat || undo();
    if (!tile) return null;
    const isNewLine = tile.item.kind === "writing" && !event.ctrlKey && !event.metaKey && tile.typed && tile.typed !== FROM_IMAGE;
    if (key === "Enter" && !isNewLine) return () => event.repeat || confirmScreen();
    const isTick = tile.item.kind === "tick";
    if ((key === "Delete" || key === "Backspace") && (isTick || !target.value)) return () => tile.set("");
    if (key === FROM_IMAGE && isTick) return () => tile.set(FROM_IMAGE);
    const step = !event.shiftKey && stepFor(key, tile);
    return step ? () => focus(tiles[tiles.indexOf(tile) + step]) : null;
  }

  root.addEventListener("keydown", (event) => {
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  for (const [name, handle] of [["focusin", describe], ["focusout", check]]) {
    part("tiles").addEventListener(name, ({ target }) => tiles.filter(({ input }) => input === target).forEach(handle));
  }
  part("screen").addEventListener("click", confirmScreen);
  part("whole").addEventListener("click", () => current && showPage(current.item));
  part("undo").addEventListener("click", undo);
  part("save").addEventListener("click", save);
  part("next").addEventListener("click", () => (isOffline ? save() : location.reload()));
  addEventListener("beforeunload", (event) => {
    const isAtRisk = (isOffline && !isSaved) || tiles.some(({ element }) => element.matches(".changed"));
    if (isAtRisk && !typedValues.isStored()) event.preventDefault();
  });

  part("students").append(...confirmData.students.map(([value, name]) => make("option", { value }, name)));
  if (isOffline) recallScreens();
  show();
})();
