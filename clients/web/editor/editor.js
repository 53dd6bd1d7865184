/** The form in which a problem is picked, pasted or dropped. */
import { Refusal } from "../daemon/api.js";
import { actions, fill, h } from "../support/dom.js";
import { button, choice, field } from "../support/widgets.js";
import { number } from "../support/words.js";
import { examples } from "./examples.js";
import { excerpt, lineAt } from "./excerpt.js";
import { adviceOn, decode } from "./files.js";
import { findPlace } from "./place.js";

/** A text area is slow with more characters than this, so a longer file is sent without being shown. */
const LONGEST_SHOWN = 300000;
const LARGEST_FILE = 2 ** 28;
/** In a monospaced font, as a part of its size. */
const CHARACTER_WIDTH = 0.6;
const FORMATS = ["json", "csv", "jobshop", "fjs", "psplib", "patterson", "progen", "flatzinc"];

/** @typedef {{body: Blob, text: string, format: string, name: string}} Draft `name` is that of its file, or empty */
/** @typedef {{text: string, file: {name: string, body: Blob} | null}} Content a file's bytes, until it is edited */

/** What each form held when the user left it. @type {Map<string, Content>} */
const kept = new Map();

export class Editor {
  /** @type {HTMLTextAreaElement} */
  #area = h("textarea", {
    rows: 12,
    wrap: "off",
    spellcheck: "false",
    "aria-label": "Problem",
    input: () => this.#setContent({ text: this.#area.value, file: null }),
  });
  #format = choice([["auto", "Detect"], ...FORMATS.map((name) => /** @type {[string, string]} */ ([name, name]))]);
  #example = choice([["", "Pick an example…"]], { "aria-label": "Example" });
  #fileName = h("div", { class: "row quiet" });
  #marked = h("div");
  #errors = h("div");
  #act = actions(this.#errors);
  #verb;

  /**
   * @param {object} settings
   * @param {string} settings.verb on its button
   * @param {HTMLElement[]} [settings.fields] the form's own
   * @param {boolean} [settings.needsTasks]
   * @param {(draft: Draft) => Promise<void>} settings.submit
   * @param {AbortSignal} settings.signal until which it takes a file that is dropped anywhere on the page
   */
  constructor({ verb, fields = [], needsTasks = false, submit, signal }) {
    this.#verb = verb;
    const picker = h("input", { type: "file", hidden: true });
    picker.addEventListener(
      "change",
      this.#act(() => this.#open(picker.files?.[0]).finally(() => (picker.value = ""))),
    );
    const offered = examples.filter((each) => each.hasTasks || !needsTasks);
    const example = this.#example;
    example.append(...offered.map(({ file, title }) => h("option", { value: file }, title)));
    example.addEventListener("change", () => actions(this.#errors)(() => this.#openExample(example))());
    this.element = h(
      "form",
      { class: "editor stack", submit: this.#act(() => this.#submit(submit)) },
      h(
        "div",
        { class: "row" },
        example,
        button("Open a file…", () => picker.click()),
        picker,
      ),
      this.#fileName,
      this.#area,
      this.#errors,
      this.#marked,
      h("div", { class: "row fields" }, field("Format", this.#format), fields, h("button", { class: "primary" }, verb)),
    );
    this.#listen(signal);
    this.#show(kept.get(verb) ?? { text: "", file: null });
  }

  /** @param {AbortSignal} signal */
  #listen(signal) {
    const form = this.element;
    form.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
    });
    const drop = (/** @type {DragEvent} */ event) => {
      form.classList.remove("awaits-drop");
      const file = event.dataTransfer?.files[0];
      if (file) void this.#act(() => this.#open(file))(event);
    };
    addEventListener("dragover", () => form.classList.add("awaits-drop"), { signal });
    addEventListener("dragleave", () => form.classList.remove("awaits-drop"), { signal });
    addEventListener("drop", drop, { signal });
  }

  /** @param {Content} content */
  #setContent(content) {
    kept.set(this.#verb, content);
    const { file } = content;
    if (file?.name !== this.#example.value) this.#example.value = "";
    const clear = button("Clear", () => this.#show({ text: "", file: null }));
    fill(this.#fileName, file && [h("span", {}, `${file.name}, ${number(file.body.size)} bytes`), clear]);
    this.#area.removeAttribute("aria-invalid");
  }

  /** @param {Content} content */
  #show(content) {
    const isLong = content.file !== null && content.text.length > LONGEST_SHOWN;
    this.#area.value = isLong ? "" : content.text;
    this.#area.readOnly = isLong;
    this.#area.placeholder = isLong
      ? "This file is too long to show. It is sent as it is."
      : "Paste a problem here, or drop a file: JSON, CSV, FlatZinc, or a job-shop or project format.";
    this.#setContent(content);
    fill(this.#marked);
    fill(this.#errors);
  }

  /** @param {File | undefined} file */
  async #open(file) {
    if (!file) return;
    const advice =
      file.size > LARGEST_FILE ? "That file is too large for a browser. Use “proviso submit”." : adviceOn(file.name);
    if (advice) throw new Error(advice);
    const bytes = new Uint8Array(await file.arrayBuffer());
    this.#format.value = "auto";
    this.#show({ text: decode(bytes), file: { name: file.name, body: new Blob([bytes]) } });
  }

  /** @param {HTMLSelectElement} example */
  async #openExample(example) {
    const name = example.value;
    if (!name) return;
    const reply = await fetch(`web/examples/${name}`).catch(() => null);
    if (!reply?.ok) throw new Error("The example could not be fetched. Try again.");
    const file = new File([await reply.blob()], name);
    if (example.value === name) await this.#open(file);
  }

  /** @param {(draft: Draft) => Promise<void>} submit */
  async #submit(submit) {
    const { text, file } = kept.get(this.#verb) ?? { text: "", file: null };
    fill(this.#marked);
    if (!text.trim()) throw new Error("There is no problem yet: pick an example, paste one, or drop a file.");
    try {
      await submit({ body: file?.body ?? new Blob([text]), text, format: this.#format.value, name: file?.name ?? "" });
    } catch (error) {
      if (error instanceof Refusal) this.#mark(text, findPlace(text, error.place));
      throw error;
    }
  }

  /**
   * @param {string} text
   * @param {import("./place.js").Stretch | null} stretch
   */
  #mark(text, stretch) {
    if (!stretch) return;
    fill(this.#marked, excerpt(text, stretch));
    const area = this.#area;
    if (area.value !== text) return;
    area.setAttribute("aria-invalid", "true");
    area.focus();
    area.setSelectionRange(stretch.start, stretch.end);
    const { lineHeight, fontSize } = getComputedStyle(area);
    const column = stretch.start - text.lastIndexOf("\n", stretch.start - 1);
    area.scrollTop = parseFloat(lineHeight) * lineAt(text, stretch.start) - area.clientHeight / 2;
    area.scrollLeft = CHARACTER_WIDTH * parseFloat(fontSize) * column - area.clientWidth / 2;
  }
}
