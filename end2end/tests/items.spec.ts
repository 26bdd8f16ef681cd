import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Page } from "@playwright/test";
import { box, edit, expect, follow, hydrated, press, saved, test } from "../support/fixtures";
import { inspect } from "../support/looking";
import { sheet, stored, type } from "../support/typing";

const picture = (page: Page) => page.locator("#item img");
const width = (page: Page) => picture(page).evaluate((image: HTMLImageElement) => image.naturalWidth);

/** A PNG that is told from others by its width. */
function drawn(page: Page, pixels: number): Promise<string> {
  return page.evaluate((pixels) => {
    const canvas = Object.assign(document.createElement("canvas"), { width: pixels, height: 200 });
    const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    pen.font = "90px serif";
    pen.fillText(String(pixels), 60, 130);
    return canvas.toDataURL().split(",")[1];
  }, pixels);
}

test("three dropped scans are typed by key with the picture in view, and reviewed with it", async ({ app, signIn }) => {
  app.import(app.file("empty.csv", "Title\n"));
  const page = await signIn("cataloger");
  await page.goto("/collections/harbor");
  await expect(page.locator("#add-scans")).toHaveAttribute("data-ready");
  const files = { "scan10.png": await drawn(page, 303), "scan1.png": await drawn(page, 301), "scan2.png": await drawn(page, 302) };
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, data] of Object.entries(files)) {
      transfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
    }
    return transfer;
  }, files);
  await page.locator("h1").dispatchEvent("drop", { dataTransfer });
  await expect(page.locator("#scan-summary")).toContainText("3 items");
  await inspect(page, "scans-dropped");
  await press(page, "Add the scans");
  await expect(page.locator("#outcome")).toContainText("3 new");
  await follow(page, "Continue");
  await follow(page, "scan1.png");
  await hydrated(page);
  for (const number of [1, 2, 3]) {
    await expect.poll(() => width(page)).toBe(300 + number);
    await type(page, `Harbor view ${number}`);
    await expect(picture(page)).toBeInViewport();
    await page.keyboard.press("Alt+s");
    await expect(page.locator(".editor-bar")).toContainText("In review");
    await page.keyboard.press(number < 3 ? "Alt+n" : "Alt+v");
  }
  await expect(page.locator("#item")).toBeFocused();
  await page.keyboard.type("++r+");
  await page.keyboard.press("ArrowLeft");
  await expect(picture(page)).toHaveAttribute("style", /translate\(60px, 0px\) scale\((150%|1\.5)\) rotate\(90deg\)/);
  await page.keyboard.press("Alt+v");
  await type(page, "!");
  await saved(page);
  expect(await stored(app, 3, "title")).toEqual(["Harbor view 3!"]);

  const supervisor = await signIn("supervisor");
  await follow(supervisor, "Review");
  await expect(supervisor.locator(".thumb img")).toHaveCount(3);
  await inspect(supervisor, "queue-with-thumbnails");
  await follow(supervisor, "Harbor view 1");
  await hydrated(supervisor);
  await expect.poll(() => width(supervisor)).toBe(301);
  await press(supervisor, "Wider or narrower");
  await inspect(supervisor, "review-with-picture");
  const [own] = await Promise.all([supervisor.waitForEvent("popup"), press(supervisor, "Open in a window of its own")]);
  await expect.poll(() => width(own)).toBe(301);
  await supervisor.keyboard.press("Alt+n");
  await expect.poll(() => width(own)).toBe(302);
});

test("a manifest's two pages are shown, and typing goes on while their host hangs", async ({ app, signIn }) => {
  const page = await signIn("administrator");
  app.command(["user", "add", "cataloger"]);
  const pictures = [await drawn(page, 401), await drawn(page, 402)];
  let hanging = 0;
  const host = createServer((request, reply) => {
    const canvas = (n: number) => ({ label: `Side ${n}`, images: [{ resource: { service: { "@id": `${url}/image/${n}` } } }] });
    const number = /^\/image\/(\d)\/full\//.exec(request.url ?? "")?.[1];
    if (number) reply.end(Buffer.from(pictures[Number(number) - 1], "base64"));
    else if (request.url === "/iiif/info/cards/1/manifest.json") reply.end(JSON.stringify({ sequences: [{ canvases: [1, 2].map(canvas) }] }));
    else hanging++;
  }).listen(0, "127.0.0.1");
  await once(host, "listening");
  const url = `http://127.0.0.1:${(host.address() as AddressInfo).port}`;
  const link = (n: number) => `${url}/digital/collection/cards/id/${n}`;
  app.import(app.file("cards.csv", sheet(["Title", "Identifier"], ["Card", link(1)], ["Dock", link(2)])));
  await page.goto("/settings");
  await page.getByLabel("Show items that are online").check();
  await page.getByLabel("private and loopback").check();
  await press(page, "Save the settings");

  await edit(page, 1);
  await expect.poll(() => width(page)).toBe(401);
  await press(page, "Next page");
  await expect.poll(() => width(page)).toBe(402);
  await expect(page.locator(".viewer")).toContainText("2 of 2");
  await box(page, "title").click();
  await page.keyboard.press("Alt+n");
  await expect.poll(() => hanging).toBe(1);
  await type(page, " at dawn");
  await saved(page);
  expect(await stored(app, 2, "title")).toEqual(["Dock at dawn"]);
  await expect(picture(page)).toHaveCount(0);
  host.close().closeAllConnections();
});
