/** The list of jobs, and the form for a new one. */
import assert from "node:assert/strict";
import { assertFitsWidth, button, card, dropFile, pickExample, see, seeFigure } from "./support/browser.js";
import { example } from "./support/daemon.js";
import { BAKERY, UNPROVABLE } from "./support/problems.js";
import { scene } from "./support/scene.js";

export function jobs() {
  scene("are listed live, and each example that is offered can be read", async (page, daemon) => {
    await page.goto("/");
    await see(page, "No jobs yet");
    await daemon.submit(UNPROVABLE);
    await see(page.getByRole("row", { name: "Pigeons" }), "running");
    for (const file of await page.$$eval("[aria-label=Example] option", (all) => all.slice(1).map((o) => o.value)))
      await daemon.request("POST", "spaces?format=auto", await (await page.request.get(`web/examples/${file}`)).text());
    await pickExample(page, "shop-8x8.txt");
    await button(page, "Solve").click();
    await see(page, "proved to be the best");
    const { objective } = await daemon.request("POST", "solve?format=auto", example("shop-8x8.txt"));
    await seeFigure(page, "Objective", objective);
    await page.goBack();
    await see(page.getByRole("row", { name: "shop-8x8.txt" }), "optimal");
  });

  scene(
    "mark an error's place, and take a dropped file's bytes as they are",
    async (page) => {
      await page.goto("/");
      const area = page.getByRole("textbox", { name: "Problem" });
      for (const [text, words, marked] of [
        ['{"name": "😀",\n "tasks": [oops]}', "Line 2", "oops"],
        ['{"tasks": [{"id": "a", "duration": 1,\n\n "uses": {"s/v": 1}}]}', "Line 3", '"s/v": 1'],
        ['{"variables": {"x": {"values": [1]}}, "constraints": ["x > 0", "\\u0078 < zed"]}', '"zed"', "zed"],
        ["task,duration\ncut,soon\n", "B2", "soon"],
      ]) {
        await area.fill(text);
        await area.press("Control+Enter");
        await see(page, words);
        assert.equal(await page.locator("mark").textContent(), marked);
        assert.equal(await area.evaluate((at) => at.value.slice(at.selectionStart, at.selectionEnd)), marked);
      }
      for (const bytes of [
        Buffer.from("\ufefftask\tduration\r\nsäge\t7\r\n", "utf16le"),
        Buffer.from("task;duration\rsäge;7\r", "latin1"),
      ]) {
        await dropFile(page, `${bytes.length}.csv`, bytes);
        await see(page, `${bytes.length} bytes`);
        assert.match(await area.inputValue(), /\nsäge.7\n/);
        await button(page, "Solve").click();
        await page.getByText("Tasks as a table").click();
        await see(card(page, "Schedule"), "säge");
        await page.goBack();
      }
    },
    { failures: /status of (400|422)/ },
  );

  scene(
    "and every other view fit a phone, in the system's theme or the user's",
    async (page, daemon) => {
      const problem = { ...BAKERY, name: "Bakery".repeat(20) };
      const job = await daemon.solve(problem);
      await daemon.request("PUT", "plans/bakery?wait=60", problem);
      const space = await daemon.request("POST", "spaces", problem);
      for (const [route, text] of [
        ["", problem.name],
        [job, "Propagations"],
        [`${job}/chart`, "4 tasks"],
        ["plans", "optimal"],
        ["plans/bakery", "4 tasks"],
        [`spaces/${space.id}`, 'start("pack")'],
      ]) {
        await page.goto(`/#/${route}`);
        await see(page, text);
        await assertFitsWidth(page);
      }
      const scheme = () => page.evaluate(() => getComputedStyle(document.body).colorScheme);
      assert.equal(await scheme(), "dark");
      await button(page, "Light theme").tap();
      await page.reload();
      await button(page, "Dark theme").waitFor();
      assert.equal(await scheme(), "light");
    },
    { viewport: { width: 360, height: 700 }, hasTouch: true, colorScheme: "dark" },
  );
}
