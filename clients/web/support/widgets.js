/** The parts that several views are made of. */
import { fill, h } from "./dom.js";

/** @typedef {import("./dom.js").Child} Child */

/**
 * @param {string} label
 * @param {(event: Event) => unknown} click
 * @param {import("./dom.js").Attributes} [attributes]
 */
export function button(label, click, attributes = {}) {
  return h("button", { type: "button", click, ...attributes }, label);
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  return h("label", { class: "field" }, h("span", {}, label), control);
}

/**
 * @param {[string, string][]} options each a value and its label
 * @param {import("./dom.js").Attributes} [attributes]
 */
export function choice(options, attributes = {}) {
  return h(
    "select",
    attributes,
    options.map(([value, label]) => h("option", { value }, label)),
  );
}

/**
 * @param {string} title
 * @param {...(Child | Child[])} children
 */
export function card(title, ...children) {
  return h("section", { class: "card", "aria-label": title }, h("h2", {}, title), ...children);
}

/** @param {string} word a state or a status */
export function badge(word) {
  return h("span", { class: "badge", "data-word": word }, word);
}

/** @param {Child | Child[]} text */
export function quiet(text) {
  return h("p", { class: "quiet" }, text);
}

/**
 * @param {string[]} headings
 * @param {Child[][]} rows
 */
export function table(headings, rows) {
  const head = headings.map((heading) => h("th", { scope: "col" }, heading));
  const body = rows.map((cells) => h("tr", {}, ...cells.map((cell) => h("td", {}, cell))));
  return h("div", { class: "table" }, h("table", {}, h("thead", {}, h("tr", {}, head)), h("tbody", {}, body)));
}

/**
 * Labelled figures. Those with no value are left out.
 * @param {[string, Child][]} pairs
 * @param {string} [style] its class
 */
export function figures(pairs, style = "figures") {
  const known = pairs.filter(([, value]) => value || value === 0);
  return h(
    "dl",
    { class: style },
    known.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
  );
}

/**
 * The page's heading, which names the tab too.
 * @param {string} text
 */
export function heading(text) {
  document.title = `${text.slice(0, 100)} · Proviso`;
  return h("h1", {}, text);
}

/**
 * Asks in a modal dialog. Gives whether the form was submitted.
 * @param {{title: string, body: Child[], accept: string, mayCancel?: boolean}} question
 * @returns {Promise<boolean>}
 */
export function ask({ title, body, accept, mayCancel = true }) {
  const dialog = h("dialog", { "aria-label": title, closedby: mayCancel ? undefined : "none" });
  const submit = (/** @type {Event} */ event) => {
    event.preventDefault();
    dialog.close("yes");
  };
  const buttons = [h("button", { class: "primary" }, accept), mayCancel && button("Cancel", () => dialog.close())];
  fill(dialog, h("form", { class: "stack", submit }, h("h2", {}, title), body, h("div", { class: "row" }, buttons)));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}

/**
 * @param {string} name
 * @param {Blob} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(content);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/**
 * Records part of a view's state in the URL, without showing the view afresh. Empty text removes the key.
 * @param {string} key
 * @param {string} value
 */
export function noteInUrl(key, value) {
  const [path = "", query = ""] = location.hash.split("?");
  const parameters = new URLSearchParams(query);
  if (value) parameters.set(key, value);
  else parameters.delete(key);
  history.replaceState(null, "", `${path || "#/"}${parameters.size ? `?${parameters}` : ""}`);
}
