/** A search tree, with a space in the daemon for each node. The tab remembers how each node was made, so that it can
 * make a space again that has expired, or was lost in a restart. */
import { isRefusal, path, post, read, send } from "../daemon/api.js";
import { recall, remember } from "../support/storage.js";

/** @typedef {import("../types.js").Space} Space */

/**
 * A node's number is its place in the tree's list.
 * @typedef {object} Branch
 * @property {number} parent -1 for the root
 * @property {unknown} constraint that leads from the parent
 * @property {boolean} isTold by the user, and not one of the solver's alternatives
 * @property {string} space
 * @property {Space["status"]} status
 */

/** The problem of the latest tree, which may be too large for the tab's storage. */
let latest = { id: "", text: "", format: "" };

export class Tree {
  /** @type {Branch[]} */
  nodes;
  /** @type {Map<number, Space>} */
  #states = new Map();
  #id;
  #signal;

  /**
   * Posts the root's space, and gives the tree's id.
   * @param {import("../editor/editor.js").Draft} draft
   */
  static async plant({ body, text, format }) {
    const { id } = /** @type {Space} */ (await post(path`spaces?format=${format}`, body));
    latest = { id, text, format };
    remember("sessionStorage", `problem.${id}`, JSON.stringify(latest));
    return id;
  }

  /** @param {import("../types.js").View} view */
  constructor({ id, signal }) {
    this.#id = id;
    this.#signal = signal;
    const root = { parent: -1, constraint: null, isTold: false, space: id, status: "distributable" };
    this.nodes = JSON.parse(recall("sessionStorage", `tree.${id}`) || JSON.stringify([root]));
  }

  /** @param {number} number */
  node(number) {
    return /** @type {Branch} */ (this.nodes[number]);
  }

  /**
   * Whether the solver's alternatives have been taken from it.
   * @param {number} number
   */
  isSplit(number) {
    return this.nodes.some((node) => node.parent === number && !node.isTold);
  }

  /**
   * @param {number} number
   * @param {Space} state
   */
  #note(number, state) {
    Object.assign(this.node(number), { space: state.id, status: state.status });
    this.#states.set(number, state);
    remember("sessionStorage", `tree.${this.#id}`, JSON.stringify(this.nodes));
    return state;
  }

  /**
   * Runs a request on a node's space.
   * @template T
   * @param {number} number
   * @param {(route: string) => Promise<T>} request
   * @returns {Promise<T>}
   */
  async within(number, request) {
    try {
      return await request(path`spaces/${this.node(number).space}`);
    } catch (error) {
      if (!isRefusal(error, 404)) throw error;
      const { parent, constraint } = this.node(number);
      const state = await (parent < 0
        ? this.#replant(error)
        : this.#derive(parent, "tell", { constraints: [constraint] }));
      return request(path`spaces/${this.#note(number, state).id}`);
    }
  }

  /**
   * @param {unknown} loss the error to give, if the problem is not known
   * @returns {Promise<Space>}
   */
  #replant(loss) {
    const problem =
      latest.id === this.#id ? latest : JSON.parse(recall("sessionStorage", `problem.${this.#id}`) || "null");
    if (!problem) throw loss;
    return post(path`spaces?format=${problem.format}`, new Blob([problem.text]));
  }

  /**
   * Changes a clone of a node's space.
   * @param {number} parent
   * @param {"tell" | "commit"} verb
   * @param {unknown} body
   * @returns {Promise<Space>}
   */
  async #derive(parent, verb, body) {
    const clone = /** @type {Space} */ (await this.within(parent, (route) => post(`${route}/clone`)));
    try {
      return await post(path`spaces/${clone.id}/${verb}`, body);
    } catch (error) {
      await send(path`spaces/${clone.id}`, { method: "DELETE" }).catch(() => {});
      throw error;
    }
  }

  /** @param {number} number */
  async state(number) {
    return (
      this.#states.get(number) ?? this.#note(number, await this.within(number, (route) => read(route, this.#signal)))
    );
  }

  /**
   * @param {Pick<Branch, "parent" | "constraint" | "isTold">} step
   * @param {Space} state
   */
  #add(step, state) {
    const number = this.nodes.push({ ...step, space: state.id, status: state.status }) - 1;
    this.#note(number, state);
    return number;
  }

  /**
   * Adds a child with a constraint of the user's, and gives its number.
   * @param {number} parent
   * @param {string} constraint
   */
  async tell(parent, constraint) {
    return this.#add(
      { parent, constraint, isTold: true },
      await this.#derive(parent, "tell", { constraints: [constraint] }),
    );
  }

  /**
   * Adds a child for each alternative of a node's suggestion, unless it has them.
   * @param {number} parent
   */
  async split(parent) {
    const alternatives = this.isSplit(parent) ? [] : ((await this.state(parent)).suggestion?.alternatives ?? []);
    const states = [];
    for (const alternative of alternatives.keys()) states.push(await this.#derive(parent, "commit", { alternative }));
    states.forEach((state, index) => this.#add({ parent, constraint: alternatives[index], isTold: false }, state));
  }
}
