/** Remakes the README's picture: node tests/web/screenshot.js */
import { join } from "node:path";
import { button, launch, newPage, see } from "./support/browser.js";
import { Daemon, example, ROOT } from "./support/daemon.js";

const daemon = await new Daemon().start();
const browser = await launch();
try {
  await daemon.request("PUT", "plans/Metal workshop?wait=60", example("workshop.json"));
  await daemon.request("POST", "plans/Metal workshop/changes?wait=60", { now: 40 });
  const page = await newPage(browser, daemon.url, { viewport: { width: 1100, height: 736 } });
  await page.goto("/#/plans/Metal workshop");
  await button(page, "Mark a breakdown").click();
  await page.getByLabel("Resource").selectOption("laser");
  await page.getByLabel("From", { exact: true }).fill("2027-01-04T09:30");
  await page.getByLabel("Until").fill("2027-01-04T10:15");
  await button(page, "Try it").click();
  await see(page, "would move");
  await page.screenshot({ path: join(ROOT, "docs/web.png") });
} finally {
  await browser.close();
  await daemon.remove();
}
