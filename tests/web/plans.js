/** Plans. */
import assert from "node:assert/strict";
import { button, card, pickExample, rowsOf, see, seeFigure } from "./support/browser.js";
import { coloursOn, drag, locate } from "./support/canvas.js";
import { example } from "./support/daemon.js";
import { BAKERY } from "./support/problems.js";
import { scene } from "./support/scene.js";

async function confirm(page, revision) {
  await button(page, "Confirm").click();
  await seeFigure(page, "Revision", revision);
  await button(page, "Move a task").waitFor();
}

export function plans() {
  scene("try a dragged task or breakdown, and change only when it is confirmed", async (page, daemon) => {
    await daemon.request("PUT", "plans/a%20%3F%23b?wait=60", BAKERY);
    const stored = () => daemon.get("plans/a%20%3F%23b?wait=60");
    await page.goto("/#/plans");
    await page.getByRole("link", { name: "a ?#b" }).click();
    const buns = await locate(page, "Late by");
    const rye = await locate(page, "bake ryeStart");
    const perMinute = (buns.x - rye.x) / 90;
    await drag(page, buns, 30 * perMinute);
    await see(card(page, "Dry run"), /Pin “bake buns” to start at .* 10:00/);
    await see(card(page, "Dry run"), "2 tasks would move, and the objective would go from 240 to 270");
    assert.deepEqual(
      (await rowsOf(card(page, "What would move"))).map((row) => row.at(-1)),
      Array(2).fill("30 min later"),
    );
    assert.deepEqual(await coloursOn(page, ["accent", "chart-moved"]), ["accent", "chart-moved"]);
    await button(page, "Discard").click();
    assert.deepEqual(await coloursOn(page, ["chart-moved"]), []);
    assert.equal((await stored()).revision, 1);

    await drag(page, await locate(page, "Late by"), 30 * perMinute);
    await confirm(page, 2);
    assert.deepEqual((await stored()).pins, { "bake buns": { start: 120, mode: null } });
    await see(card(page, "What moved since the last revision"), "pack");

    await button(page, "Mark a breakdown").click();
    const { x, y, width } = await locate(page, "bake ryeStart");
    await drag(page, { x: x - width / 3, y }, width / 6);
    await see(card(page, "Dry run"), "“oven” is down from Mon 4 Jan 2027, 08:10 to Mon 4 Jan 2027, 08:20");
    await confirm(page, 3);
    assert.deepEqual((await stored()).problem.resources[0].unavailable, [...BAKERY.resources[0].unavailable, [10, 20]]);
    await page.getByRole("link", { name: "See revision 2" }).click();
    await seeFigure(page, "Revision", 2);
  });

  scene("are kept from a job, and take a task that is dropped on another machine", async (page, daemon) => {
    await page.goto(`/#/${await daemon.solve(example("workshop.json"))}`);
    await button(page, "Keep as a plan").click();
    await button(page, "Create plan").click();
    await seeFigure(page, "Revision", 1);
    await see(page, "optimal");
    await drag(page, await locate(page, "mill-railStart"), 0, 32);
    await see(card(page, "Dry run"), "08:45 on “old-mill”");
    await confirm(page, 2);
    assert.deepEqual((await daemon.get("plans/Metal workshop")).pins, { "mill-rail": { start: 45, mode: 1 } });
    await page.getByLabel("Find tasks").fill("mill-rail");
    await page.keyboard.press("Enter");
    await page.getByLabel("New start").fill("2027-01-04T08:50");
    await page.keyboard.press("Enter");
    await confirm(page, 3);
    assert.deepEqual((await daemon.get("plans/Metal workshop")).pins, { "mill-rail": { start: 50, mode: 1 } });
    await page.locator("canvas:focus").waitFor();
    await card(page, "Pinned tasks").getByRole("button").click();
    await confirm(page, 4);
    assert.deepEqual((await daemon.get("plans/Metal workshop")).pins, {});
  });

  scene(
    "are made and changed without a mouse, and never over another's change",
    async (page, daemon) => {
      await page.goto("/#/plans");
      await pickExample(page, "day.json");
      await page.getByLabel("Name").fill("shop");
      await page.keyboard.press("Enter");
      await see(page, "6 tasks");
      await see(page, "optimal");
      await page.locator("canvas").press("ArrowDown");
      await page.keyboard.press("ArrowDown");
      await page.getByLabel("New start").fill("2027-01-04T12:00");
      await page.keyboard.press("Enter");
      await see(card(page, "Why there is no solution"), "is pinned to start at 2027-01-04 12:00");
      await page.keyboard.press("Escape");
      await page.locator("canvas:focus").waitFor();

      await button(page, "Set the time").press("Enter");
      await page.getByLabel("Now", { exact: true }).fill("2027-01-04T09:10");
      await page.keyboard.press("Enter");
      await button(page, "Confirm").waitFor();
      await daemon.request("POST", "plans/shop/changes?wait=60", { changes: [{ remove_task: "paint-shelf" }] });
      await button(page, "Confirm").press("Enter");
      await see(page, "The plan has changed meanwhile");
      await confirm(page, 3);
      await seeFigure(page, "Now", "Mon 4 Jan 2027, 09:10");
      await see(page, "5 tasks");
      assert.equal((await daemon.get("plans/shop")).now, 70);
    },
    { failures: /status of 412/ },
  );
}
