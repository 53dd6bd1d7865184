/** Trying a change as a dry run, and then making it. */
import { isRefusal, parse, path, post, send } from "../daemon/api.js";
import { errorNote, fill, h, isAbort } from "../support/dom.js";
import { button } from "../support/widgets.js";
import { counted, score } from "../support/words.js";

/** @typedef {import("../types.js").Plan} Plan */
/** @typedef {import("./changes.js").Proposal} Proposal */

const DRY_RUN_SECONDS = 3;

/**
 * @param {import("../types.js").Result | null} before
 * @param {import("../types.js").Result | null} after
 */
function forecast(before, after) {
  if (after?.status === "infeasible")
    return `There would be no schedule${after.conflict ? ", for the reasons below" : ""}.`;
  if (!after?.solution) return `No schedule was found in ${DRY_RUN_SECONDS} seconds. A longer search may find one.`;
  const [old, next] = [score(before?.objective), score(after.objective)];
  const objective = old === next ? `stay ${next}` : old ? `go from ${old} to ${next}` : `be ${next}`;
  const caveat = after.status === "optimal" ? "" : " The full search may do better.";
  return `${after.moved?.length ? counted(after.moved.length, "task") : "No task"} would move, and the objective would ${objective}.${caveat}`;
}

export class Trial {
  element = h("div", {
    class: "note trial stack",
    role: "region",
    "aria-label": "Dry run",
    "aria-live": "polite",
    tabindex: -1,
    hidden: true,
  });
  /** The plan as the dry run would leave it. @type {Plan | null} */
  outcome = null;
  #stop = new AbortController();
  #view;
  #owner;

  /**
   * @param {import("../types.js").View} view
   * @param {{changed: () => void, confirmed: () => Promise<void>, takeFocus: () => void}} owner
   */
  constructor(view, owner) {
    this.#view = view;
    this.#owner = owner;
    this.element.addEventListener("keydown", (event) => event.key === "Escape" && this.end());
  }

  get isOpen() {
    return !this.element.hidden;
  }

  /**
   * @param {Proposal} proposal
   * @param {import("../support/dom.js").Child} news
   * @param {HTMLElement} [confirm]
   */
  #say(proposal, news, confirm) {
    const buttons = h(
      "div",
      { class: "row" },
      confirm,
      button("Discard", () => this.end()),
    );
    fill(this.element, h("p", {}, h("strong", {}, "Dry run: "), `${proposal.words}.`), news, buttons);
    this.element.hidden = false;
    this.#owner.changed();
    this.element.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "nearest" });
  }

  end() {
    this.#stop.abort();
    this.outcome = null;
    if (this.element.contains(document.activeElement)) this.#owner.takeFocus();
    this.element.hidden = true;
    this.#owner.changed();
  }

  /**
   * @param {Proposal} proposal
   * @param {string} [preface] to the forecast
   */
  async begin(proposal, preface = "") {
    this.#stop.abort();
    this.#stop = new AbortController();
    this.outcome = null;
    const signal = AbortSignal.any([this.#view.signal, this.#stop.signal]);
    this.#say(proposal, h("p", {}, "Working out what would follow…"));
    try {
      /* The change is made only to the very revision that it was tried on. */
      const reply = await send(path`plans/${this.#view.id}`, { signal });
      const headers = { "If-Match": reply.headers.get("ETag")?.replace(/^W\//, "") ?? "" };
      const plan = /** @type {Plan} */ (parse(await reply.text()));
      const batch = proposal.batch(plan);
      const route = path`plans/${this.#view.id}/changes`;
      const outcome = /** @type {Plan} */ (
        await post(`${route}?dry_run=true&wait=${DRY_RUN_SECONDS}`, batch, { headers, signal })
      );
      const write = () => post(route, batch, { headers: { ...headers, Prefer: "return=minimal" } });
      const isSafe = !!outcome.result?.solution;
      const confirm = button(isSafe ? "Confirm" : "Confirm anyway", () => this.#confirm(proposal, write), {
        class: isSafe && "primary",
      });
      this.outcome = outcome;
      this.#say(
        proposal,
        h("p", {}, preface, forecast(plan.result, outcome.result), " Nothing has changed yet."),
        confirm,
      );
    } catch (error) {
      await this.#fail(proposal, error);
    }
  }

  /**
   * @param {Proposal} proposal
   * @param {() => Promise<unknown>} write
   */
  async #confirm(proposal, write) {
    fill(this.element, h("p", {}, "Saving…"));
    this.element.focus({ preventScroll: true });
    try {
      await write();
      await this.#owner.confirmed();
      this.end();
    } catch (error) {
      await this.#fail(proposal, error);
    }
  }

  /**
   * @param {Proposal} proposal
   * @param {unknown} error
   */
  async #fail(proposal, error) {
    if (isRefusal(error, 412)) await this.begin(proposal, "The plan has changed meanwhile, so this was tried again. ");
    else if (!isAbort(error))
      this.#say(
        proposal,
        errorNote(error),
        button("Try again", () => this.begin(proposal)),
      );
  }
}
