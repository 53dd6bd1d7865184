/** Building elements. Strings become text nodes and attributes, and never markup. */

/** @typedef {Node | string | number | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => unknown)>} Attributes */

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
  const all = document.createDocumentFragment();
  for (const child of children.flat())
    if (child || child === 0) all.append(child instanceof Node ? child : String(child));
  element.replaceChildren(all);
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes a function listens to the event of that name
 * @param {(Child | Child[])[]} children
 * @returns {E}
 */
function equip(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[T]}
 */
export function h(tag, attributes = {}, ...children) {
  return equip(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {SVGElementTagNameMap[T]}
 */
export function svg(tag, attributes = {}, ...children) {
  return equip(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id of an element of index.html */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Fills an element only when what it shows has changed, so that focus and selected text stay.
 * @param {Element} element
 * @returns {(state: unknown, make: () => Child | Child[]) => void}
 */
export function filler(element) {
  /** @type {string | undefined} */
  let shown;
  return (state, make) => {
    const key = JSON.stringify(state ?? null);
    if (key === shown) return;
    shown = key;
    const focused = element.contains(document.activeElement) ? document.activeElement : null;
    fill(element, make());
    if (focused && !focused.isConnected) refocus(element, focused);
  };
}

/**
 * Focuses the successor of a control that was replaced, or else the first control.
 * @param {Element} container
 * @param {Element} old
 */
function refocus(container, old) {
  const keyOf = (/** @type {Element} */ each) =>
    each.getAttribute("data-key") ?? each.getAttribute("href") ?? each.textContent;
  const controls = [...container.querySelectorAll("a, button, [tabindex]")];
  const next = controls.find((each) => keyOf(each) === keyOf(old)) ?? controls[0];
  if (next instanceof HTMLElement || next instanceof SVGElement) next.focus({ preventScroll: true });
}

/** @param {unknown} error */
export function isAbort(error) {
  return error instanceof DOMException && error.name === "AbortError";
}

/** @param {unknown} error */
export function errorNote(error) {
  const text = error instanceof Error ? error.message : String(error);
  return h("p", { class: "note bad", role: "alert" }, text.charAt(0).toUpperCase() + text.slice(1));
}

/**
 * Makes listeners that run one at a time, and show their failure in `place`.
 * @param {Element} place
 * @returns {(work: () => Promise<unknown>) => (event?: Event) => Promise<void>}
 */
export function actions(place) {
  let isBusy = false;
  return (work) => async (event) => {
    event?.preventDefault();
    if (isBusy) return;
    isBusy = true;
    const source = event?.currentTarget instanceof Element ? event.currentTarget : null;
    source?.setAttribute("aria-busy", "true");
    fill(place);
    try {
      await work();
    } catch (error) {
      if (!isAbort(error)) fill(place, errorNote(error));
    } finally {
      isBusy = false;
      source?.removeAttribute("aria-busy");
    }
  };
}
