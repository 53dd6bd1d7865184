/** What users wrote stays text: in the page, and in a spreadsheet. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { explore } from "./explorer.js";
import { button, card, save, see } from "./support/browser.js";
import { locate } from "./support/canvas.js";
import { program } from "./support/daemon.js";
import { BAKERY } from "./support/problems.js";
import { scene } from "./support/scene.js";

const marked = (word) => `<img src=x onerror=alert(1)><u>${word}&amp;`;

const tasks = ["first", "second"].map((id) => ({
  id: marked(id),
  group: marked("group"),
  duration: 5,
  uses: { [marked("saw")]: 1 },
}));
const MARKED = { name: marked("name"), description: marked("about"), resources: [{ id: marked("saw") }], tasks };

export function text() {
  scene(
    "with markup stays text in every view",
    async (page, daemon) => {
      const seeAsText = async (place, word) => {
        await see(place, marked(word));
        assert.equal(await page.locator("img, u").count(), 0);
      };
      const job = await daemon.solve(MARKED);
      await page.goto("/");
      await seeAsText(page, "name");
      await page.getByRole("textbox", { name: "Problem" }).fill(JSON.stringify({ [marked("key")]: 1 }));
      await button(page, "Solve").click();
      await seeAsText(page.getByRole("alert"), "key");
      await seeAsText(page.locator("mark"), "key");

      await page.goto(`/#/${job}`);
      await seeAsText(page, "about");
      const { x, y } = await locate(page, "first");
      await page.mouse.click(x, y);
      await seeAsText(page.locator(".selection"), "group");
      await page.getByText("Tasks as a table").click();
      await seeAsText(page.getByRole("table"), "second");
      await page.goto(`/#/${await daemon.submit({ ...MARKED, search: { strategy: "guided" } })}`);
      await seeAsText(card(page, "Choose a branch").getByRole("button"), "first");
      await seeAsText(card(page, "Suggestions"), "saw");
      await page.goto(`/#/${await daemon.submit({ ...MARKED, tasks: tasks.map((t) => ({ ...t, deadline: 6 })) })}`);
      await seeAsText(card(page, "Why there is no solution"), "second");

      const plan = `plans/${encodeURIComponent(marked("plan"))}`;
      await daemon.request("PUT", `${plan}?wait=60`, MARKED);
      await page.goto(`/#/${plan}`);
      await seeAsText(page.getByRole("heading"), "plan");
      await button(page, "Mark a breakdown").click();
      await button(page, "Try it").click();
      await seeAsText(card(page, "Dry run"), "saw");
      await seeAsText(card(page, "What would move"), "first");

      await explore(page, MARKED);
      await page.getByRole("button", { name: "root" }).click();
      await page
        .getByRole("button", { name: marked("first") })
        .first()
        .click();
      await seeAsText(card(page, "This space"), "second");
      await seeAsText(card(page, "Domains"), "first");
      await page.goto(`/#/jobs/${encodeURIComponent(marked("id"))}`);
      await page.getByRole("alert").waitFor();
      assert.equal(await page.locator("img, u").count(), 0);
    },
    { failures: /status of (404|422)/ },
  );

  scene("is no formula in a saved sheet, which is the one that the command writes", async (page, daemon) => {
    const ids = ["=1+1", "+x", "-x", "@x", "\tx", " =x", "'=x", 'a,"b"', "a;=b", "a\n=b", "säge", "__proto__"];
    const extra = ids.map((id, place) => ({ id, group: id, duration: 1, release: place }));
    const absent = { id: "=absent", duration: 999, optional: true };
    const job = await daemon.solve({ ...BAKERY, name: "../a:b", tasks: [...BAKERY.tasks, ...extra, absent] });
    await page.goto(`/#/${job}`);
    const sheet = await save(page, "Schedule (CSV)");
    assert.equal(sheet.name, "a-b.csv");
    assert.match(sheet.text, /\r\n'=1\+1,'=1\+1,,0,0,1,,,2027-01-04 08:00:00,/);
    assert.doesNotMatch(sheet.text, /[,;\n]"? *[=+@-]/);
    const words = ["watch", job.replace("jobs/", ""), "--server", daemon.url, "--csv", "-"];
    assert.equal(sheet.text, execFileSync(program("proviso"), words, { encoding: "utf8", stdio: "pipe" }));
  });
}
