/** The space explorer. */
import assert from "node:assert/strict";
import { button, card, see } from "./support/browser.js";
import { PAIRS } from "./support/problems.js";
import { scene } from "./support/scene.js";

export async function explore(page, problem) {
  await page.goto("/#/spaces");
  await page.getByRole("textbox", { name: "Problem" }).fill(JSON.stringify(problem));
  await button(page, "Explore").click();
}

export async function tell(page, constraint) {
  await page.getByRole("textbox", { name: "Constraint" }).fill(constraint);
  await button(page, "Tell").click();
}

export function explorer() {
  scene(
    "narrows domains on each tell, and grows a tree",
    async (page) => {
      const domains = () => page.locator(".domains code").allTextContents();
      const keptWidth = async () => (await page.locator(".track .kept").first().boundingBox()).width;
      await explore(page, { ...PAIRS, constraints: ["x + y == 10"] });
      await button(page, "root: distributable, not yet split").waitFor();
      assert.deepEqual(await domains(), ["x", "1..9", "y", "1..9"]);
      const before = await keptWidth();
      await tell(page, "y >= 7");
      await see(page, "narrowed 2 of 2");
      assert.deepEqual(await domains(), ["x", "1..3", "y", "7..9"]);
      assert.equal(Math.round(before / (await keptWidth())), 3);
      await page.getByRole("textbox", { name: "Constraint" }).fill("x < 5");
      await button(page, "Ask").click();
      await see(page, /^Entailed/);
      await tell(page, "z > 1");
      await see(page.getByRole("alert"), '"z"');
      await tell(page, "x > 3");
      await button(page, "x > 3: failed").waitFor();

      await button(page, "y >= 7: distributable, not yet split").click();
      await button(page, "x == 1: solved").waitFor();
      await page.keyboard.press("ArrowDown");
      await see(card(page, "This space"), "failed");
      await page.keyboard.press("ArrowRight");
      await see(card(page, "This space"), "solved");
      await page.reload();
      await see(card(page, "This space"), "solved");
      assert.deepEqual(await domains(), ["x", "1", "y", "9"]);
      await button(page, "Solve from here").click();
      await see(card(page, "Solution"), "9");
    },
    { failures: /status of 422/ },
  );
}
