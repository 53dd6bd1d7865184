/** Times the chart of a job, for the benchmark `chart`: node tests/web/measure.js URL-OF-THE-VIEW. It prints JSON. */
import { launch, newPage } from "./support/browser.js";

const FRAMES = 90;

/** In the page: the milliseconds from the start of navigation to the first frame that has the chart. */
function untilDrawn() {
  window.drawn = new Promise((resolve) => {
    const look = () => {
      const isDrawn = document.querySelector("canvas")?.style.height;
      requestAnimationFrame(isDrawn ? () => resolve(performance.now()) : look);
    };
    look();
  });
}

/** In the page: zooms in, then turns the wheel sideways in each frame. Gives the milliseconds between frames. */
async function pan([zooms, frames]) {
  const canvas = document.querySelector("canvas");
  const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => resolve(performance.now())));
  for (const key of ["0", ..."+".repeat(zooms)]) canvas.dispatchEvent(new KeyboardEvent("keydown", { key }));
  const times = [await nextFrame()];
  while (times.length <= frames) {
    canvas.dispatchEvent(new WheelEvent("wheel", { deltaX: times.length < frames / 2 ? 5 : -5 }));
    times.push(await nextFrame());
  }
  return times.slice(1).map((time, index) => time - times[index]);
}

/** In the page: the milliseconds from a change of a control to the frame that shows it. */
async function react([label, type, value]) {
  const began = performance.now();
  Object.assign(document.querySelector(`[aria-label="${label}"]`), { value }).dispatchEvent(new Event(type));
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - began;
}

const browser = await launch();
try {
  const url = process.argv[2];
  const page = await newPage(browser, url, { viewport: { width: 1920, height: 1080 } });
  await page.addInitScript(untilDrawn);
  await page.goto(url);
  const figures = {
    drawn: await page.evaluate(() => window.drawn),
    count: await page.locator(".chart [role=status]").textContent(),
    whole: await page.evaluate(pan, [0, FRAMES]),
    zoomed: await page.evaluate(pan, [6, FRAMES]),
    search: await page.evaluate(react, ["Find tasks", "input", "j7"]),
    regroup: await page.evaluate(react, ["Rows", "change", "group"]),
  };
  console.log(JSON.stringify(figures));
} finally {
  await browser.close();
}
