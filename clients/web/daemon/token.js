/** The token. It is kept for this tab only, and travels in a header. */
import { h } from "../support/dom.js";
import { recall, remember } from "../support/storage.js";
import { ask, button, field } from "../support/widgets.js";

let token = recall("sessionStorage", "token");
/** @type {Promise<void> | null} */
let asking = null;

const signOut = button("Sign out", () => {
  remember("sessionStorage", "token", "");
  location.reload();
});
signOut.hidden = !token;

export function signOutButton() {
  return signOut;
}

export function currentToken() {
  return token;
}

async function prompt() {
  const input = h("input", {
    type: "password",
    required: true,
    autocomplete: "off",
    pattern: "\\s*[!-~]+\\s*",
    title: "A token has only ASCII letters, digits and signs, and no spaces.",
  });
  const why = token
    ? h("p", { class: "note bad", role: "alert" }, "The daemon does not accept that token.")
    : h("p", {}, "This daemon needs a token. Whoever runs it can give you one.");
  await ask({ title: "Sign in", body: [why, field("Token", input)], accept: "Sign in", mayCancel: false });
  token = input.value.trim();
  remember("sessionStorage", "token", token);
  signOut.hidden = !token;
  asking = null;
}

/**
 * Asks for another token, unless one has been given since.
 * @param {string} refused
 */
export async function replaceToken(refused) {
  if (token === refused) await (asking ??= prompt());
}
