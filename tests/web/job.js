/** The view of one job. */
import assert from "node:assert/strict";
import { button, card, pickExample, rowsOf, save, see, seeFigure } from "./support/browser.js";
import { BAKERY, PAIRS, UNPROVABLE } from "./support/problems.js";
import { scene } from "./support/scene.js";

async function solve(page, problem, manner) {
  await page.goto("/#/");
  await page.getByRole("textbox", { name: "Problem" }).fill(JSON.stringify(problem));
  await page.getByLabel("Search").selectOption(manner);
  await button(page, "Solve").click();
}

export function job() {
  scene("is watched, cancelled, downloaded and deleted", async (page, daemon) => {
    const job = await daemon.submit(UNPROVABLE);
    await page.goto(`/#/${job}`);
    await see(page, "still searching");
    await seeFigure(page, "Objective", 1);
    await seeFigure(page, "Bound", 0);
    await card(page, "Objective over time").locator("circle").waitFor();
    await card(page, "Suggestions").getByRole("listitem").first().waitFor();
    await button(page, "Cancel").click();
    await see(page, "It was cancelled");
    const { result } = await daemon.get(job);
    await seeFigure(page, "Nodes", result.statistics.nodes.toLocaleString("en"));
    const saved = await save(page, "Result (JSON)");
    assert.deepEqual([saved.name, JSON.parse(saved.text)], ["Pigeons-result.json", result]);
    assert.deepEqual(JSON.parse((await save(page, "Problem (JSON)")).text), UNPROVABLE);
    const events = (await save(page, "Events (NDJSON)")).text.trim().split("\n");
    assert.deepEqual(JSON.parse(events.at(-1)).result, result);
    await button(page, "Delete").click();
    await button(page, "Delete job").click();
    await see(page, "No jobs yet");
  });

  scene("gives solutions on demand, takes guidance, and names a conflict", async (page, daemon) => {
    await solve(page, PAIRS, "on_demand");
    await button(page, "Next solution").click();
    await seeFigure(page, "Solutions", 2);
    await button(page, "Ten more").click();
    await see(page, "That is all: 4 solutions");

    await solve(page, PAIRS, "guided");
    await card(page, "Choose a branch")
      .getByRole("button", { name: /^x (!=|>)/ })
      .click();
    await button(page, "x == 2").waitFor();
    await page.getByLabel("Your own constraint").fill("x == 4");
    await page.keyboard.press("Enter");
    await card(page, "Solution").waitFor();
    assert.deepEqual((await rowsOf(card(page, "Solution"))).flat(), ["x", "4", "y", "6"]);

    await page.goto("/#/");
    await pickExample(page, "workshop.csv");
    await page.getByLabel("Search").selectOption("guided");
    await button(page, "Solve").click();
    await button(page, "Let the solver go on").click();
    await see(page, "proved to be the best");
    assert.equal((await daemon.get("jobs")).jobs.length, 3);

    const tasks = BAKERY.tasks.map((task) => (task.id === "pack" ? { ...task, deadline: 120 } : task));
    await page.goto(`/#/${await daemon.submit({ ...BAKERY, tasks })}`);
    await see(card(page, "Why there is no solution"), /"pack".* must end by 2027-01-04 10:00/);
  });

  scene("shows and saves an objective that a double would round", async (page, daemon) => {
    const objective = [{ minimize: null, maximize: "3 * x" }, { minimize: "-127 * x" }];
    await page.goto(`/#/${await daemon.solve({ variables: { x: { min: 0, max: 2 ** 53 - 1 } }, objective })}`);
    await seeFigure(page, "Objective", "27,021,597,764,222,973 / -1,143,914,305,352,105,857");
    await see(page, "Objective: maximize 3 * x, then minimize");
    await card(page, "Objective over time").locator("circle").first().waitFor();
    assert.match((await save(page, "Result (JSON)")).text, /"objective":\[27021597764222973,-1143914305352105857\]/);
  });

  scene("plots the whole of a long climb", async (page, daemon) => {
    const search = { strategy: "depth_first", branch: [{ variables: ["x"], value: "min" }] };
    const job = await daemon.solve({ variables: { x: { min: 0, max: 9000 } }, objective: { maximize: "x" }, search });
    await page.goto(`/#/${job}`);
    await seeFigure(page, "Solutions", "9,001");
    /* The objective has met the bound, by steps of which none is high. */
    await page.waitForFunction(() => {
      const path = (name) => document.querySelector(`.history .${name}`)?.getAttribute("d") ?? "";
      const heights = (name) => [...path(name).matchAll(/[ V]([\d.]+)/g)].map((match) => Number(match[1]));
      const climb = heights("objective");
      const isEven = climb.every((height, step) => step === 0 || climb[step - 1] - height < 1);
      return climb.length > 100 && climb.length <= 1000 && isEven && climb.at(-1) === heights("bound").at(-1);
    });
  });

  scene("can still be cancelled in a flood of events", async (page, daemon) => {
    const job = await daemon.submit({ variables: { x: { min: 0, max: 1e12 } }, options: { solutions: "all" } });
    await page.goto(`/#/${job}`);
    await see(card(page, "Result"), /^\d+\d,\d{3}$|,\d{3},/);
    await button(page, "Cancel").click();
    await see(page, "It was cancelled");
    await seeFigure(page, "Solutions", (await daemon.get(job)).result.solution_count.toLocaleString("en"));
    assert.ok((await page.locator("main *").count()) < 1000);
  });
}
