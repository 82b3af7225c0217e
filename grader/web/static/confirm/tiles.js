// A tile is the crop of one box, beside the input that holds its reading.
"use strict";

const confirmTiles = (() => {
  const PIXELS_PER_MM = 8;
  const LOADS_AT_ONCE = 4;
  const crops = new Map();
  const dialog = document.getElementById("confirm-page");

  function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  const pageOf = (item) => confirmData.pages[item.page];
  const nameOf = (item) => [pageOf(item).title, item.place].filter(Boolean).join(", ");
  const isWide = (item) => item.kind === "writing" || item.kind === "student";

  const loaded = (src) => new Promise((resolve) => {
    const image = make("img", { onload: () => resolve(image), onerror: () => resolve(null), src });
  });

  function cut(item, image) {
    const [x, y, width, height] = item.rect;
    const canvas = make("canvas", { width: width * PIXELS_PER_MM, height: height * PIXELS_PER_MM });
    const scale = image.naturalWidth / pageOf(item).width;
    const source = item.crop ? [] : [x * scale, y * scale, width * scale, height * scale];
    canvas.getContext("2d").drawImage(image, ...source, 0, 0, canvas.width, canvas.height);
    return canvas;
  }

  // A screen may draw on sixty pages, so few are loaded at once and only their crops are kept.
  const lanes = Array.from({ length: LOADS_AT_ONCE }, () => Promise.resolve());

  function loadCrops(items) {
    const ids = new Set(items.map((item) => item.id));
    for (const id of crops.keys()) if (!ids.has(id)) crops.delete(id);
    const bySource = new Map();
    for (const item of items.filter(({ id }) => !crops.has(id))) {
      const source = item.crop || pageOf(item).image;
      bySource.set(source, [...(bySource.get(source) ?? []), item]);
    }
    for (const [source, group] of bySource) {
      const canvases = lanes.shift().then(() => loaded(source))
        .then((image) => group.map((item) => image && cut(item, image))).catch(() => []);
      lanes.push(canvases.then(() => {}));
      group.forEach((item, index) => crops.set(item.id, canvases.then((each) => each[index])));
    }
  }

  function inputFor(item) {
    if (item.kind === "tick") return make("input", { type: "checkbox" });
    const input = make(item.kind === "writing" ? "textarea" : "input", {
      maxLength: confirmData.longest, spellcheck: false, autocomplete: "off", autocapitalize: "off",
    });
    if (item.kind === "student") input.setAttribute("list", "confirm-students");
    return input;
  }

  class Tile {
    // `typed` is null until a box with no reading is given a value.
    constructor(item, onChange) {
      Object.assign(this, { item, onChange, input: inputFor(item), crop: make("div", { className: "crop" }) });
      this.picture = "loading";
      this.isInView = false;
      this.isEdited = false;
      this.input.setAttribute("aria-label", nameOf(item));
      this.input.addEventListener("input", () => {
        this.isEdited = true;
        this.set(item.kind === "tick" ? (this.input.checked ? "x" : "") : this.input.value);
      });
      // A click selects the machine's reading, so that typing replaces it as it does after a key.
      this.input.addEventListener("mousedown", (event) => {
        if (item.kind === "tick" || isWide(item) || this.isEdited) return;
        event.preventDefault();
        this.input.focus();
        this.input.select();
      });
      this.crop.addEventListener("click", () => {
        this.input.focus();
        showPage(item);
      });
      this.element = make("li", { className: item.kind }, this.crop, isWide(item) ? this.form() : this.input);
      this.show(typedValues.recall(item)?.typed ?? (item.unread ? null : item.reading));
    }

    form() {
      const choices = this.item.kind === "student"
        ? [["Leave unmatched", FROM_IMAGE]]
        : [["Nothing to mark", ""], ["Mark from the image", FROM_IMAGE]];
      const buttons = choices.map(([label, typed]) =>
        make("button", { type: "button", className: "small", tabIndex: -1, onclick: () => {
          this.set(typed);
          this.input.focus();
        } }, label));
      const caption = make("p", { className: "help" }, `${nameOf(this.item)}. ${this.item.note}`);
      return make("div", {}, caption, this.input, make("div", { className: "actions" }, ...buttons));
    }

    async draw() {
      const canvas = await crops.get(this.item.id);
      canvas?.setAttribute("aria-hidden", "true");
      this.crop.replaceChildren(canvas || "No image");
      this.picture = canvas ? "drawn" : "failed";
    }

    show(typed) {
      const { input, item } = this;
      this.typed = item.kind === "student" && !typed ? null : typed;
      if (item.kind === "tick") {
        Object.assign(input, { checked: typed === "x", indeterminate: typed === null || typed === FROM_IMAGE });
      } else {
        if (input.value !== (typed ?? "")) input.value = typed ?? "";
        input.placeholder = this.typed === null ? "type" : "empty";
      }
      this.element.classList.toggle("open", this.typed === null);
      this.element.classList.toggle("changed", this.typed !== null && (item.unread || typed !== item.reading));
    }

    set(typed) {
      this.show(typed);
      typedValues.keep(this.item, { typed });
      this.onChange(this);
    }

    flag(error) {
      this.error = error;
      this.input.setAttribute("aria-invalid", Boolean(error));
    }
  }

  function showPage(item) {
    const image = (page) => make("img", { src: page.image, alt: page.title });
    const page = pageOf(item);
    const outline = make("div", { className: "outline" });
    const [left, top, width, height] = item.rect.map((mm, k) => `${100 * mm / (k % 2 ? page.height : page.width)}%`);
    Object.assign(outline.style, { left, top, width, height });
    const sheet = make("div", { className: "sheet" }, image(page), outline);
    sheet.style.aspectRatio = `${page.width} / ${page.height}`;
    const others = item.otherPages.map((key) => image(confirmData.pages[key]));
    dialog.querySelector("h2").textContent = nameOf(item);
    dialog.lastElementChild.replaceChildren(sheet, ...others);
    dialog.showModal();
    dialog.lastElementChild.focus();
    outline.scrollIntoView({ block: "center", inline: "center" });
  }

  return { Tile, dialog, isWide, loadCrops, make, nameOf, showPage };
})();
