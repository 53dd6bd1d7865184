/** Reading a user's file for display. The daemon gets its bytes, and reads them by its own rules. */

/** @param {Uint8Array} bytes */
function encodingOf([first, second]) {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

/**
 * @param {Uint8Array} bytes
 * @returns {string} with "\n" for each line end
 */
export function decode(bytes) {
  let text;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  return text.replace(/\r\n?/g, "\n");
}

/**
 * Why a file of this name cannot be a problem, and what to do about it; or nothing.
 * @param {string} name
 */
export function adviceOn(name) {
  if (/\.(mzn|dzn)$/i.test(name))
    return "A MiniZinc model must be compiled first. Run “minizinc -c --solver proviso”, and drop the .fzn file here.";
  return /\.(xlsx?|ods)$/i.test(name) ? "Save the sheet as CSV, and drop that here." : "";
}
