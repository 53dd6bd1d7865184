/** Tokens, and restarts of the daemon. */
import assert from "node:assert/strict";
import { explore, tell } from "./explorer.js";
import { button, card, save, see, seeFigure } from "./support/browser.js";
import { PAIRS, UNPROVABLE } from "./support/problems.js";
import { scene } from "./support/scene.js";

const TOKEN = "secret-of-the-tests-0123456789";

export function connection() {
  scene(
    "asks for a token, and puts it in no URL",
    async (page, daemon) => {
      const urls = [];
      page.on("request", (request) => urls.push(request.url()));
      page.on("framenavigated", (frame) => urls.push(frame.url()));
      const signIn = async (token) => {
        await page.getByLabel("Token").fill(token);
        await page.keyboard.press("Enter");
      };
      await page.goto(`/#/${await daemon.solve(PAIRS)}`);
      await signIn("secret-but-wrong");
      await see(page, "does not accept that token");
      await signIn(` ${TOKEN} `);
      await seeFigure(page, "Solutions", 1);
      await page.reload();
      assert.match((await save(page, "Events (NDJSON)")).text, /"done"/);
      assert.ok(urls.some((url) => url.includes("/events")));
      assert.doesNotMatch(urls.join(), /secret/);
      await button(page, "Sign out").click();
      await see(page, "This daemon needs a token");
    },
    { token: TOKEN, failures: /status of 401/ },
  );

  scene(
    "says that the daemon restarted, and resumes jobs and a tree",
    async (page, daemon) => {
      await explore(page, PAIRS);
      await tell(page, "x >= 2");
      await see(page, "The last step narrowed");
      const tree = page.url();
      const guided = await daemon.submit({ ...PAIRS, search: { strategy: "guided" } });
      await page.goto(`/#/${guided}`);
      await see(page, "It waits for your choice");
      const job = await daemon.submit(UNPROVABLE);
      await page.goto(`/#/${job}`);
      await see(page, "still searching");
      await daemon.kill();
      await see(page, "The daemon is not answering");
      await daemon.start();
      await see(page, "The daemon has restarted");
      await daemon.request("POST", `${job}/cancel`);
      await see(page, "It was cancelled");
      await seeFigure(page, "Solutions", 1);
      await page.goto(`/#/${guided}`);
      await card(page, "Suggestions").getByRole("listitem").nth(1).waitFor();
      await see(page, "It waits for your choice");
      await button(page, "x == 1").click();
      await seeFigure(page, "Solutions", 1);
      await page.goto(tree);
      await tell(page, "x <= 2");
      await button(page, "x <= 2: solved").waitFor();
    },
    { failures: /net::ERR_|status of 404/ },
  );
}
