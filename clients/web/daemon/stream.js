/** Following a job's events, across restarts of the daemon. */
import { sleep, whenVisible } from "../support/pace.js";
import { parse, send } from "./api.js";
import { whenDaemonAnswers } from "./connection.js";

/** Milliseconds of reading, after which the page gets a turn. Unread events wait in the daemon. */
const TURN = 10;

/**
 * The whole lines of a body, in batches. It ends quietly if the body is cut off.
 * @param {Response} reply
 * @returns {AsyncGenerator<string[]>}
 */
async function* batchesOf(reply) {
  const reader = reply.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  while (reader) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined) return;
    const end = value.lastIndexOf("\n");
    if (end >= 0) yield (rest + value.slice(0, end)).split("\n");
    rest = end >= 0 ? value.slice(end + 1) : rest + value;
  }
}

/**
 * Gives each event to `take`, once and in order, and resolves after `done`. A hidden tab lets go of its connection,
 * since a browser has only six for all its tabs.
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {(event: import("../types.js").SolveEvent) => boolean} take gives whether it has had enough
 */
export async function follow(path, signal, take) {
  for (let seq = 0; ; await sleep(200, signal)) {
    await whenVisible(signal);
    const pause = new AbortController();
    const either = AbortSignal.any([signal, pause.signal]);
    const reply = await send(`${path}?after=${seq}`, { signal: either, headers: { Accept: "application/x-ndjson" } });
    document.addEventListener("visibilitychange", () => pause.abort(), { signal: either });
    let turnEnd = performance.now() + TURN;
    try {
      for await (const lines of batchesOf(reply))
        for (const line of lines) {
          const event = parse(line);
          seq = event.seq;
          if (take(event) || event.type === "done") return;
          if (performance.now() < turnEnd) continue;
          await sleep(0, signal);
          turnEnd = performance.now() + TURN;
        }
    } finally {
      pause.abort();
    }
    signal.throwIfAborted();
    await whenDaemonAnswers();
  }
}
