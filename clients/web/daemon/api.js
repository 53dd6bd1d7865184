/** Requests to the API. Paths are relative, so the page works under any prefix that a proxy gives it. */
import { sleep } from "../support/pace.js";
import { whenDaemonAnswers } from "./connection.js";
import { currentToken, replaceToken } from "./token.js";

/** An RFC 9457 error from the daemon. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{detail?: string, pointer?: string, line?: number, column?: number}} problem
   */
  constructor(status, problem) {
    super(problem.detail ?? `the daemon answered with the status ${status}`);
    this.status = status;
    this.place = { pointer: problem.pointer, line: problem.line, column: problem.column };
  }
}

/**
 * @param {unknown} error
 * @param {number} status
 */
export function isRefusal(error, status) {
  return error instanceof Refusal && error.status === status;
}

/**
 * @typedef {object} Request
 * @property {string} [method]
 * @property {Blob | string} [body]
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 */

/** An objective or a bound, or a list of them. No string can hold this, since its quotes would be escaped. */
const SCORE = /"(?:objective|bound)":(?:\[[-+.,\w]*\]|[-+.\w]+)/g;

/**
 * Reads the daemon's JSON. Only an objective or a bound can be an integer that a double would round: that becomes text.
 * @param {string} text
 */
export function parse(text) {
  const exact = (/** @type {string} */ digits) => (Number.isSafeInteger(Number(digits)) ? digits : `"${digits}"`);
  return JSON.parse(text.replace(SCORE, (score) => score.replace(/(?<=[:[,])-?\d{16,}(?=[,\]]|$)/g, exact)));
}

/** Statuses with which a daemon, or a proxy before it, asks for patience. */
const PASSING = [429, 502, 503, 504];

/**
 * Gives null if the daemon was not reached.
 * @param {string} path
 * @param {Request} request
 * @param {string} token
 */
async function attempt(path, request, token) {
  const headers = token ? { ...request.headers, Authorization: `Bearer ${token}` } : request.headers;
  try {
    return await fetch(`v1/${path}`, { ...request, headers });
  } catch {
    request.signal?.throwIfAborted();
    return null;
  }
}

/**
 * A read is repeated until the daemon answers. A write is not, since it may have been done.
 * @param {string} path below /v1/
 * @param {Request} [request]
 * @returns {Promise<Response>}
 */
export async function send(path, request = {}) {
  for (;;) {
    const token = currentToken();
    const reply = await attempt(path, request, token);
    if (reply?.ok) return reply;
    if (reply?.status === 401) {
      await replaceToken(token);
    } else if (reply && (request.method || !PASSING.includes(reply.status))) {
      throw new Refusal(reply.status, await reply.json().catch(() => ({})));
    } else if (request.method) {
      void whenDaemonAnswers();
      throw new Error("The daemon did not answer, so this may not have been done. Look before you try again.");
    } else {
      await whenDaemonAnswers();
      await sleep(reply ? 1000 : 200, request.signal);
    }
  }
}

/**
 * @template T
 * @param {string} path
 * @param {AbortSignal} signal
 * @param {Record<string, string>} [headers]
 * @returns {Promise<T>}
 */
export async function read(path, signal, headers = {}) {
  for (;;) {
    const reply = await send(path, { signal, headers });
    try {
      return parse(await reply.text());
    } catch (error) {
      /* Only a body that was cut off is worth asking for again. */
      if (!(error instanceof TypeError)) throw error;
    }
  }
}

/**
 * @template T
 * @param {string} path
 * @param {unknown} [value] the body
 * @param {Request} [request]
 * @returns {Promise<T>}
 */
export async function post(path, value, request = {}) {
  const body = value instanceof Blob ? value : JSON.stringify(value);
  return parse(await (await send(path, { method: "POST", body, ...request })).text());
}

/**
 * A tag for templates that escapes each value, as in path`jobs/${id}`. It serves for the page's own URLs too.
 * @param {TemplateStringsArray} parts
 * @param {...(string | number)} values
 */
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}
