/** A page of the daemon's list of jobs or plans, kept up to date. */
import { read } from "../daemon/api.js";
import { filler, h } from "./dom.js";
import { sleep, whenVisible } from "./pace.js";
import { quiet } from "./widgets.js";

const PAGE = 25;
const REFRESH_GAP = 1000;

/**
 * Runs until the signal fires.
 * @template T
 * @param {HTMLElement} place
 * @param {object} listing
 * @param {"jobs" | "plans"} listing.route
 * @param {URLSearchParams} listing.query the view's, whose `state` and `cursor` go to the daemon
 * @param {AbortSignal} listing.signal
 * @param {string} listing.empty
 * @param {(items: T[]) => Node} listing.draw
 */
export async function showListing(place, { route, query, signal, empty, draw }) {
  const show = filler(place);
  const pageAt = (/** @type {string | null} */ cursor) =>
    new URLSearchParams([...[...query].filter(([key]) => key === "state"), ...(cursor ? [["cursor", cursor]] : [])]);
  const link = (/** @type {string} */ label, /** @type {string | null} */ cursor) =>
    h("a", { href: `#/${route}?${pageAt(cursor)}` }, label);
  for (; ; await sleep(REFRESH_GAP, signal)) {
    await whenVisible(signal);
    /** @type {Record<"jobs" | "plans", T[]> & {next: string | null}} */
    const page = await read(`${route}?limit=${PAGE}&${pageAt(query.get("cursor"))}`.replace(/&$/, ""), signal);
    show(page, () => [
      page[route].length ? draw(page[route]) : quiet(empty),
      h(
        "div",
        { class: "row" },
        query.has("cursor") && link("First page", null),
        page.next && link("Next page", page.next),
      ),
    ]);
  }
}
