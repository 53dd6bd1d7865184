/** The Gantt chart. */
import assert from "node:assert/strict";
import { button, see, seeFigure } from "./support/browser.js";
import { coloursOn, drag, locate } from "./support/canvas.js";
import { BAKERY } from "./support/problems.js";
import { scene } from "./support/scene.js";

const MARKS = ["task-0", "task-1", "chart-setup", "chart-load", "bad"];

export function chart() {
  scene("shows dates, setups, breaks, loads and late tasks", async (page, daemon) => {
    await page.goto(`/#/${await daemon.solve(BAKERY)}/chart`);
    await see(page, "Late (1)");
    assert.deepEqual(await coloursOn(page, MARKS), MARKS);
    const tip = page.getByRole("tooltip");
    for (const [text, label, value] of [
      ["Late by", "Start", "Mon 4 Jan 2027, 09:30"],
      ["Late by", "Late by", "30 min"],
      ["Setup", "Setup", "30 min"],
      ["Unavailable", "Until", "Mon 4 Jan 2027, 12:00"],
      ["Load2", "Load", "2 of 3"],
    ]) {
      const { x, y } = await locate(page, text);
      await page.mouse.move(x, y);
      await seeFigure(tip, label, value);
    }
    await page.getByLabel("Rows").selectOption("group");
    await page.getByLabel("Find tasks").fill("RYE");
    await page.reload();
    await see(page, "1 of 4 tasks");
    assert.deepEqual(await coloursOn(page, MARKS), ["task-0"]);
  });

  scene("shows remote times, and no load or setup that may be untrue", async (page, daemon) => {
    await page.goto(`/#/${await daemon.solve({ ...BAKERY, output: ["bake rye", "bake buns", "pack"] })}/chart`);
    await see(page, "leaves some tasks out");
    assert.deepEqual(await coloursOn(page, ["task-0", "chart-setup", "chart-load"]), ["task-0"]);

    const tasks = [
      { id: "first", family: "constructor", duration: 30, release: 1.8e12, uses: { saw: 1 } },
      { id: "second", family: "length", duration: 30, after: ["first"], uses: { saw: 1 } },
      { id: "milestone", family: "a", duration: 0, after: ["second"], uses: { saw: 1 } },
    ];
    await page.goto(`/#/${await daemon.solve({ resources: [{ id: "saw", setup: { a: { b: 1 } } }], tasks })}/chart`);
    assert.ok((await locate(page, "secondStart1,800,000,000,030")).width > 400);
    assert.deepEqual(await page.locator(".legend li").allTextContents(), []);
    assert.deepEqual(await coloursOn(page, ["task-2"]), ["task-2"]);
  });

  scene("zooms and pans, by mouse and by keyboard", async (page, daemon) => {
    await page.goto(`/#/${await daemon.solve(BAKERY)}/chart`);
    const near = (actual, expected) => assert.ok(Math.abs(actual - expected) <= 16, `${actual} is not ${expected}`);
    const whole = await locate(page, "Late by");
    await button(page, "Zoom in").click();
    const zoomed = await locate(page, "Late by");
    near(zoomed.width, 1.6 * whole.width);
    await drag(page, zoomed, -150);
    near((await locate(page, "Late by")).x, zoomed.x - 150);
    await page.keyboard.press("0");
    assert.deepEqual(await locate(page, "Late by"), whole);
    for (const [key, task] of [
      ["ArrowRight", "bake rye"],
      ["ArrowRight", "bake buns"],
      ["ArrowDown", "pack"],
    ]) {
      await page.keyboard.press(key);
      assert.equal(await page.locator(".selection strong").textContent(), task);
    }
  });

  scene("follows solutions as they arrive", async (page, daemon) => {
    const job = await daemon.submit(
      {
        tasks: [{ id: "only", duration: 1, deadline: 100 }],
        objective: { minimize: 'start("only")' },
        hint: { tasks: { only: { start: 50 } } },
      },
      "&on_demand=true",
    );
    await page.goto(`/#/${job}/chart`);
    await page.getByLabel("Find tasks").fill("only");
    await page.keyboard.press("Enter");
    await seeFigure(page.locator(".selection"), "Start", 50);
    await daemon.request("POST", `${job}/next`, { count: 100 });
    await seeFigure(page.locator(".selection"), "Start", 0);
  });
}
