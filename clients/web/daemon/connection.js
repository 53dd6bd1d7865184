/** Whether the daemon is there, and whether it is the same one as before. */
import { fill, h } from "../support/dom.js";
import { sleep } from "../support/pace.js";
import { button } from "../support/widgets.js";
import { replaceToken } from "./token.js";

const CHECK_GAP = 3000;
const RETRY_GAP = 500;
const PATIENCE = 10000;

/** @type {HTMLElement} */
let banner;
let startedAt = "";
/** @type {Promise<void> | null} */
let checking = null;

/** @returns {Promise<{started_at: string, needs_token: boolean} | null>} */
async function readHealth() {
  try {
    const reply = await fetch("healthz", { signal: AbortSignal.timeout(PATIENCE) });
    return reply.ok ? await reply.json() : null;
  } catch {
    return null;
  }
}

async function check() {
  let health = await readHealth();
  const wasAway = !health;
  if (wasAway) fill(banner, h("p", { class: "note warn" }, "The daemon is not answering. This page keeps trying."));
  while (!health) {
    await sleep(RETRY_GAP);
    health = await readHealth();
  }
  const hasRestarted = startedAt !== "" && health.started_at !== startedAt;
  startedAt = health.started_at;
  if (wasAway || hasRestarted) {
    const news = hasRestarted ? "The daemon has restarted" : "The daemon is back";
    const dismiss = button("Dismiss", () => fill(banner));
    fill(banner, h("p", { class: "note good row" }, h("span", {}, `${news}, and this page has resumed.`), dismiss));
  }
  if (health.needs_token) await replaceToken("");
  checking = null;
}

/** Resolves once the daemon answers, and the page has a token if it needs one. */
export function whenDaemonAnswers() {
  return (checking ??= check());
}

/** @param {HTMLElement} place for the news */
export function watchDaemon(place) {
  banner = place;
  setInterval(() => document.hidden || whenDaemonAnswers(), CHECK_GAP);
  return whenDaemonAnswers();
}
