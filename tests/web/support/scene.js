/** A test that has a daemon and a tab of its own. */
import assert from "node:assert/strict";
import { it } from "node:test";
import { launch, newPage } from "./browser.js";
import { Daemon } from "./daemon.js";

let launching;

export async function closeBrowser() {
  await (await launching)?.close();
}

/**
 * The test fails on any exception, any request to another host, and any warning or error in the console, which
 * includes a breach of the Content-Security-Policy. Chromium itself logs each request that fails: `failures` matches
 * those that the test causes on purpose. Other settings are the tab's.
 */
export function scene(name, body, { token, failures, ...settings } = {}) {
  it(name, async () => {
    const daemon = await new Daemon(token).start();
    const faults = [];
    let page;
    try {
      page = await newPage(await (launching ??= launch()), daemon.url, settings);
      page.on("pageerror", (error) => faults.push(error.stack));
      page.on("request", (request) => new URL(request.url()).origin === daemon.url || faults.push(request.url()));
      page.on("console", (message) => {
        const isMeant = message.text().startsWith("Failed to load resource") && failures?.test(message.text());
        if (["error", "warning"].includes(message.type()) && !isMeant) faults.push(message.text());
      });
      await body(page, daemon);
    } catch (error) {
      const shown = await page?.evaluate(() => document.body.innerText.replace(/\s+/g, " ").slice(0, 2000));
      throw new Error(`${error.stack}\nThe console: ${faults.join("\n")}\nThe page: ${shown}`);
    } finally {
      await page?.close();
      await daemon.remove();
    }
    assert.deepEqual(faults, []);
  });
}
