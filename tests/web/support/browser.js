/** Chromium, and the ways in which a user reads and works the page. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Milliseconds. Only a test that fails waits so long. */
const PATIENCE = Number(process.env.PROVISO_TEST_PATIENCE ?? 60) * 1000;

/** The browser is the one that CHROMIUM names, or else one on the PATH. The headless shell opens a tab in far less time. */
export function launch() {
  const candidates = ["chromium-headless-shell", "chromium"].flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error("There is no chromium on the PATH. Install it, or name one in CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", "--disable-sync"] });
}

export async function newPage(browser, url, options = {}) {
  const defaults = { viewport: { width: 1280, height: 900 }, locale: "en-GB", timezoneId: "America/Lima" };
  const page = await browser.newPage({ ...defaults, baseURL: url, ...options });
  page.setDefaultTimeout(PATIENCE);
  return page;
}

export function button(page, name) {
  return page.getByRole("button", { name, exact: true });
}

export function card(page, name) {
  return page.getByRole("region", { name, exact: true });
}

/** Waits until the text, or the pattern, is in sight within a page or a part of it. */
export async function see(place, text) {
  await place.getByText(text).filter({ visible: true }).first().waitFor();
}

/** Waits until a labelled figure has exactly this value. */
export async function seeFigure(place, label, value) {
  await place.locator(`//dt[.="${label}"]/following-sibling::dd[.="${value}"]`).first().waitFor();
}

/** The cells of the rows of a table. */
export function rowsOf(place) {
  return place.locator("tbody tr").evaluateAll((rows) => rows.map((row) => [...row.cells].map((c) => c.textContent)));
}

export async function pickExample(page, file) {
  await page.getByLabel("Example").selectOption(file);
  await see(page, `${file}, `);
}

/** Drops a file on the page, away from its form. */
export async function dropFile(page, name, bytes) {
  await page.locator("form.editor").waitFor();
  const drop = ([name, numbers]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([new Uint8Array(numbers)], name));
    document.querySelector("h1").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  };
  await page.evaluate(drop, [name, [...bytes]]);
}

/** Presses the button, and gives the name and the text of the file that it saves. */
export async function save(page, label) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, label).click()]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
}

export async function assertFitsWidth(page) {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), 0, page.url());
}
