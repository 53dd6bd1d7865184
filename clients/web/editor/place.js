/** Places in the text of a problem. Offsets count UTF-16 units. */

/** @typedef {{start: number, end: number}} Stretch */

/** A run of characters in a string, or an escape. No pattern spans a whole string, which might be very long. */
const STRING_PART = /[^"\\]+|\\[^]/y;
const BARE_TOKEN = /[\s,:]*([{}[\]"]|[^\s,:{}[\]"]+)/y;

/**
 * The next bracket, string or literal of JSON from `from` on, past any commas and colons.
 * @param {string} text
 * @param {number} from
 * @returns {Stretch}
 */
function tokenAt(text, from) {
  BARE_TOKEN.lastIndex = from;
  const token = BARE_TOKEN.exec(text)?.[1];
  if (!token) return { start: text.length, end: text.length };
  const start = BARE_TOKEN.lastIndex - token.length;
  if (token !== '"') return { start, end: start + token.length };
  let end = (STRING_PART.lastIndex = start + 1);
  while (STRING_PART.test(text)) end = STRING_PART.lastIndex;
  return { start, end: end + 1 };
}

/**
 * @param {string} text
 * @param {number} from
 * @returns {Stretch}
 */
function valueAt(text, from) {
  const first = tokenAt(text, from);
  let depth = 0;
  for (let token = first; ; token = tokenAt(text, token.end)) {
    const sign = text[token.start] ?? "";
    depth += sign === "{" || sign === "[" ? 1 : sign === "}" || sign === "]" ? -1 : 0;
    if (depth <= 0 || token.end >= text.length) return { start: first.start, end: token.end };
  }
}

/**
 * A member of the object or array that begins at `start`. Of two with one key, it is the later.
 * @param {string} text
 * @param {number} start
 * @param {string} wanted
 * @returns {{key: Stretch, value: Stretch} | null}
 */
function memberOf(text, start, wanted) {
  const isObject = text[start] === "{";
  let found = null;
  for (let from = start + 1, index = 0; isObject || (text[start] === "[" && !found); index++) {
    const key = tokenAt(text, from);
    if ("}]".includes(text[key.start] ?? "")) break;
    const value = valueAt(text, isObject ? key.end : from);
    if (wanted === (isObject ? JSON.parse(text.slice(key.start, key.end)) : String(index))) found = { key, value };
    from = value.end;
  }
  return found;
}

/**
 * A member's value, exactly as it is written.
 * @param {string} text a JSON object
 * @param {string} key
 */
export function memberText(text, key) {
  const value = memberOf(text, tokenAt(text, 0).start, key)?.value;
  return value ? text.slice(value.start, value.end) : "null";
}

/**
 * The word or sign at an offset, which may be in the word's middle.
 * @param {string} text
 * @param {number} offset
 * @returns {Stretch}
 */
function wordAt(text, offset) {
  const [rest = "", word] = /^(?:([\p{L}\p{N}_]+)|[^\n])/u.exec(text.slice(offset, offset + 200)) ?? [];
  const before = word && /(?<!\\)\b\w+$/.exec(text.slice(Math.max(0, offset - 200), offset))?.[0];
  return { start: offset - (before?.length ?? 0), end: offset + rest.length };
}

/**
 * Goes on by so many characters, or escapes, but not past the end of a line.
 * @param {string} text
 * @param {number} start
 * @param {number} count
 * @param {RegExp} character sticky
 */
function advance(text, start, count, character) {
  let end = (character.lastIndex = start);
  while (count-- > 0 && character.test(text)) end = character.lastIndex;
  return end;
}

/**
 * What a JSON pointer names, or the nearest thing that holds it.
 * @param {string} text
 * @param {string} pointer
 * @param {number | undefined} column within a string
 * @returns {Stretch | null}
 */
function pointedAt(text, pointer, column) {
  let member = null;
  let start = tokenAt(text, 0).start;
  for (const step of pointer.split("/").slice(1)) {
    const inner = memberOf(text, start, step.replaceAll("~1", "/").replaceAll("~0", "~"));
    if (!inner) break;
    member = inner;
    start = inner.value.start;
  }
  if (member && column && text[start] === '"')
    return wordAt(text, advance(text, start + 1, column - 1, /\\u[dD][89abAB]..\\u....|\\u....|\\.|[^"]/uy));
  return member && { start: member.key.start, end: member.value.end };
}

/**
 * @param {string} text with "\n" for each line end
 * @param {{pointer?: string, line?: number, column?: number}} place
 * @returns {Stretch | null}
 */
export function findPlace(text, { pointer, line, column }) {
  if (line) {
    const start = advance(text, 0, line - 1, /[^\n]*\n/y);
    if (column) return wordAt(text, advance(text, start, column - 1, /[^\n]/uy));
    return { start, end: advance(text, start, 1, /[^\n]*/y) };
  }
  return pointer && /^\s*\{/.test(text) ? pointedAt(text, pointer, column) : null;
}

/**
 * Sets a member within nested objects, which it makes where they are missing.
 * @param {string} text valid JSON
 * @param {string[]} keys
 * @param {unknown} value
 */
export function withMember(text, keys, value) {
  const nested = (/** @type {number} */ depth) =>
    JSON.stringify(keys.slice(depth).reduceRight((inner, key) => ({ [key]: inner }), value));
  let holder = valueAt(text, 0);
  let depth = 0;
  for (; depth < keys.length && text[holder.start] === "{"; depth++) {
    const member = memberOf(text, holder.start, keys[depth] ?? "");
    if (!member) {
      const comma = text[tokenAt(text, holder.start + 1).start] === "}" ? "" : ",";
      return text.slice(0, holder.start) + nested(depth).slice(0, -1) + comma + text.slice(holder.start + 1);
    }
    holder = member.value;
  }
  return text.slice(0, holder.start) + nested(depth) + text.slice(holder.end);
}
