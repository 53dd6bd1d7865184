/** Shows the view that the URL's fragment names. */
import { watchDaemon } from "./daemon/connection.js";
import { signOutButton } from "./daemon/token.js";
import { showChart } from "./jobs/chart-view.js";
import { showJob } from "./jobs/job.js";
import { showJobs } from "./jobs/list.js";
import { showPlans } from "./plans/list.js";
import { showPlan } from "./plans/plan.js";
import { showExplorer } from "./spaces/explorer.js";
import { showSpaces } from "./spaces/start.js";
import { errorNote, h, isAbort, part } from "./support/dom.js";
import { themeButton } from "./support/theme.js";

/** @type {{pattern: RegExp, section: string, show: (view: import("./types.js").View) => Promise<void> | void}[]} */
const routes = [
  { pattern: /^\/?(?:jobs)?$/, section: "jobs", show: showJobs },
  { pattern: /^\/jobs\/([^/]+)$/, section: "jobs", show: showJob },
  { pattern: /^\/jobs\/([^/]+)\/chart$/, section: "jobs", show: showChart },
  { pattern: /^\/plans$/, section: "plans", show: showPlans },
  { pattern: /^\/plans\/([^/]+)$/, section: "plans", show: showPlan },
  { pattern: /^\/spaces$/, section: "spaces", show: showSpaces },
  { pattern: /^\/spaces\/([^/]+)$/, section: "spaces", show: showExplorer },
];

let leaving = new AbortController();

/** @param {string | undefined} section */
function markSection(section) {
  for (const link of document.querySelectorAll("nav a"))
    link.setAttribute("aria-current", link.getAttribute("data-section") === section ? "page" : "false");
}

async function navigate() {
  leaving.abort();
  leaving = new AbortController();
  const [, path = "", query = ""] = /^#?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  const route = routes.find((each) => each.pattern.test(path));
  const root = h("div", { class: "stack" });
  part("view").replaceChildren(root);
  markSection(route?.section);
  try {
    if (!route) throw new Error("There is no such page.");
    const id = decodeURIComponent(route.pattern.exec(path)?.[1] ?? "");
    await route.show({ root, id, query: new URLSearchParams(query), signal: leaving.signal });
  } catch (error) {
    if (!isAbort(error)) root.prepend(errorNote(error), h("p", {}, h("a", { href: "#/" }, "Back to the jobs")));
  }
}

addEventListener("hashchange", () => {
  scrollTo(0, 0);
  part("view").focus({ preventScroll: true });
  void navigate();
});
/* A file that is dropped would otherwise replace the page. */
for (const type of ["dragover", "drop"])
  addEventListener(type, (event) => {
    if (event instanceof DragEvent && event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
part("settings").append(signOutButton(), themeButton());
await watchDaemon(part("connection"));
await navigate();
