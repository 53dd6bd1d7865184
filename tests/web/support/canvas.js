/** Reading a chart as a user does: by its colours, and by what it says under the pointer. */
import assert from "node:assert/strict";

export async function nextFrame(page) {
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
}

/** Those of the style sheet's colours that the canvas has somewhere below its axis. */
export async function coloursOn(page, names) {
  await nextFrame(page);
  return page.locator("canvas").evaluate((canvas, names) => {
    const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d", { willReadFrequently: true });
    pen.drawImage(canvas, 0, -40 * devicePixelRatio);
    const read = (width, height) => new Uint32Array(pen.getImageData(0, 0, width, height).data.buffer);
    const pixels = read(canvas.width, canvas.height);
    return names.filter((name) => {
      pen.fillStyle = getComputedStyle(canvas).getPropertyValue(`--${name}`);
      pen.fillRect(0, 0, 1, 1);
      return pixels.includes(read(1, 1)[0]);
    });
  }, names);
}

/** The stretch of the window, on one line, in which the chart's tip has this text. */
export async function locate(page, text) {
  await page.locator("canvas").scrollIntoViewIfNeeded();
  await nextFrame(page);
  const found = await page.locator("canvas").evaluate((canvas, text) => {
    const box = canvas.getBoundingClientRect();
    const tip = document.querySelector("[role=tooltip]");
    const says = (clientX, clientY) => {
      canvas.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY }));
      return !tip.hidden && tip.textContent.includes(text);
    };
    for (let y = box.top + 52; y < box.bottom; y += 16)
      for (let x = box.left + 5; x < box.right; x += 60) {
        if (!says(x, y)) continue;
        let [left, right] = [x, x];
        for (let step = 256; step >= 1; step /= 2) {
          if (says(left - step, y)) left -= step;
          if (says(right + step, y)) right += step;
        }
        return { x: (left + right) / 2, y, width: right - left };
      }
    return null;
  }, text);
  assert.ok(found, `the chart has no ${text}`);
  return found;
}

export async function drag(page, { x, y }, across, down = 0) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + across, y + down, { steps: 3 });
  await page.mouse.up();
}
