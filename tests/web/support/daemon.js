/** A provisod of a test's own, on a free loopback port. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

export function program(name) {
  return resolve(process.env.PROVISO_BUILD ?? join(ROOT, "build"), "bin", name);
}

export function example(name) {
  return readFileSync(join(ROOT, "examples", name), "utf8");
}

export class Daemon {
  url = "http://127.0.0.1:0";
  #folder = mkdtempSync(join(tmpdir(), "proviso-web-"));
  #flags = ["--data", join(this.#folder, "data"), "--workers", "1"];
  #headers = {};
  #process;

  /** With a token, the daemon takes only that. */
  constructor(token) {
    if (!token) return;
    writeFileSync(join(this.#folder, "tokens"), `tester ${token}\n`, { mode: 0o600 });
    this.#flags.push("--tokens", join(this.#folder, "tokens"));
    this.#headers = { Authorization: `Bearer ${token}` };
  }

  /** After `kill`, it starts on the same port and store. */
  async start() {
    const flags = ["--listen", new URL(this.url).host, ...this.#flags];
    const child = (this.#process = spawn(program("provisod"), flags, { env: {}, stdio: ["ignore", "ignore", "pipe"] }));
    let log = "";
    this.url = await new Promise((found, failed) => {
      child.on("error", failed).on("exit", () => failed(new Error(`the daemon ended: ${log}`)));
      child.stderr.on("data", (text) => {
        const address = /listening on (http:\/\/[\d.]+:\d+)\D/.exec((log += text));
        if (address) found(address[1]);
      });
    });
    return this;
  }

  async kill() {
    if (this.#process.kill("SIGKILL")) await once(this.#process, "exit");
  }

  async remove() {
    await this.kill();
    rmSync(this.#folder, { recursive: true });
  }

  /** Gives the reply's JSON. `path` is below /v1/. */
  async request(method, path, content) {
    const body = typeof content === "object" ? JSON.stringify(content) : content;
    const reply = await fetch(`${this.url}/v1/${path}`, { method, body, headers: this.#headers });
    if (!reply.ok) throw new Error(`${method} ${path}: ${await reply.text()}`);
    return reply.json();
  }

  get(path) {
    return this.request("GET", path);
  }

  /** Gives the new job's path, which is also its place in the page. */
  async submit(problem, query = "") {
    return `jobs/${(await this.request("POST", `jobs?format=auto${query}`, problem)).id}`;
  }

  /** The same, once the job has ended. */
  async solve(problem, query) {
    const job = await this.submit(problem, query);
    await this.get(`${job}?wait=60`);
    return job;
  }
}
