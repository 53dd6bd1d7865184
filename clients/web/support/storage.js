/** The browser's storage, which may be full or forbidden. The page then only forgets more. */

/** @typedef {"sessionStorage" | "localStorage"} Place */

/**
 * @param {Place} place
 * @param {string} key
 */
export function recall(place, key) {
  try {
    return window[place].getItem(`proviso.${key}`) ?? "";
  } catch {
    return "";
  }
}

/**
 * Empty text removes the key. Gives whether it worked.
 * @param {Place} place
 * @param {string} key
 * @param {string} value
 */
export function remember(place, key, value) {
  try {
    window[place].removeItem(`proviso.${key}`);
    if (value) window[place].setItem(`proviso.${key}`, value);
    return true;
  } catch {
    return false;
  }
}
