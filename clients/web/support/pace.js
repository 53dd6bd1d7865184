/** Waiting, and keeping the page's own work from crowding out its user. */

/**
 * Rejects once the signal fires.
 * @param {number} milliseconds
 * @param {AbortSignal} [signal]
 * @returns {Promise<void>}
 */
export async function sleep(milliseconds, signal) {
  await new Promise((resolve) => setTimeout(resolve, milliseconds));
  signal?.throwIfAborted();
}

/** @param {AbortSignal} signal */
export async function whenVisible(signal) {
  while (document.hidden) await sleep(250, signal);
}

/**
 * Makes a function that asks for `draw` to run soon. However often it is called, drawing takes at most a third of
 * the time.
 * @param {() => void} draw
 * @param {AbortSignal} signal
 */
export function coalesced(draw, signal) {
  let isDue = false;
  let earliest = 0;
  const run = () => {
    isDue = false;
    if (signal.aborted) return;
    const began = performance.now();
    draw();
    earliest = performance.now() + Math.max(80, 2 * (performance.now() - began));
  };
  return () => {
    if (!isDue) setTimeout(run, earliest - performance.now());
    isDue = true;
  };
}
