import type { Page } from "@playwright/test";
import type { Installation } from "../support/installation";
import { milliseconds, percentile, report } from "./measure";
import { openBrowser } from "./web";

/** From the start of the navigation to the frame that first has a row, with the script in the browser's cache. */
async function firstScreen(page: Page, url: string): Promise<number> {
  const times: number[] = [];
  while (times.length < 11) {
    await page.goto("about:blank");
    await page.goto(url);
    times.push(Number(await (await page.waitForSelector("html[data-shown]")).getAttribute("data-shown")));
  }
  return percentile(times, 0.5);
}

function watchForRows(): void {
  const look = (): void => {
    if (!document.querySelector("tbody tr, [role=gridcell]")) return void requestAnimationFrame(look);
    setTimeout(() => (document.documentElement.dataset.shown = String(performance.now())));
  };
  requestAnimationFrame(look);
}

/** From the event until the page has reacted and been laid out. */
function reactions(page: Page, act: "move" | "type"): Promise<number[]> {
  return page.evaluate(async (act) => {
    const times: number[] = [];
    while (times.length < 100) {
      await new Promise((resolve) => setTimeout(resolve, 40));
      const started = performance.now();
      if (act === "move") document.activeElement?.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowDown" }));
      else document.execCommand(times.length % 2 ? "delete" : "insertText", false, "x");
      for (let turn = 0; turn < 200; turn++) await Promise.resolve();
      document.body.getBoundingClientRect();
      times.push(performance.now() - started);
    }
    return times;
  }, act);
}

export async function grid(app: Installation, cookie: string): Promise<void> {
  const { browser, page } = await openBrowser(app, cookie);
  await page.addInitScript(watchForRows);
  const list = await firstScreen(page, `${app.url}/collections/harbor`);
  const own = await firstScreen(page, `${app.url}/collections/harbor/grid`);
  report("the grid's first screen, against the list's", own / list, 3, "times", `${own.toFixed(0)} ms`);
  await page.waitForSelector('#grid[data-ready="true"]');
  report("a move in the grid, 95th percentile", percentile(await reactions(page, "move"), 0.95), 16, "ms");
  await page.keyboard.press("F2");
  report("a keystroke in the grid, 95th percentile", percentile(await reactions(page, "type"), 0.95), 16, "ms");
  await page.keyboard.type(" filled\n");
  await page.locator("#cell-100-1").click();
  await page.locator("#grid").evaluate((frame) => frame.scrollTo(0, 1090 * 32));
  await page.locator("#cell-1100-1").click({ modifiers: ["Shift"] });
  await page.waitForLoadState("networkidle");
  await page.waitForTimeout(1000);
  const isDone = (): boolean =>
    document.querySelector("[role=alert]")?.textContent?.trim() === "Filled 1,000 rows." &&
    document.querySelector("#save-state")?.textContent === "Saved";
  const fill = await milliseconds(() => page.keyboard.press("Control+d").then(() => page.waitForFunction(isDone)));
  report("a fill of 1,000 rows, until it is saved", fill, 1000, "ms");
  await browser.close();
}
