/** The web page in Chromium, against the daemon of PROVISO_BUILD. All the suites share one browser. */
import { after, describe } from "node:test";
import { chart } from "./chart.js";
import { connection } from "./connection.js";
import { explorer } from "./explorer.js";
import { job } from "./job.js";
import { jobs } from "./jobs.js";
import { plans } from "./plans.js";
import { closeBrowser } from "./support/scene.js";
import { text } from "./text.js";

describe("the web page", () => {
  after(closeBrowser);
  for (const suite of [jobs, job, chart, plans, explorer, text, connection]) describe(suite.name, suite);
});
