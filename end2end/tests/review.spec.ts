import type { Page } from "@playwright/test";
import { box, edit, expect, field, finding, follow, hydrated, press, SAMPLE, saved, test } from "../support/fixtures";

const RIGHTS = "http://rightsstatements.org/vocab/NoC-US/1.0/";

async function tabTo(page: Page, selector: string) {
  const target = page.locator(selector).first();
  for (let presses = 0; presses < 150; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press("Tab");
  }
  throw new Error(`Tab never reached ${selector}`);
}

test("a record is flagged, sent back, mended and approved", async ({ app, signIn, expectedErrors }) => {
  expectedErrors.push(/422/);
  app.import(app.file("empty.csv", "Title\n"));
  const [cataloger, supervisor] = [await signIn("cataloger"), await signIn("supervisor")];
  await cataloger.goto("/collections/harbor");
  await press(cataloger, "New record");
  await hydrated(cataloger);
  const values = { title: "Net loft", date: "1920s?!", type: "Image", identifier: "https://example.org/1", rights: RIGHTS };
  for (const [id, text] of Object.entries(values)) await box(cataloger, id).fill(text);
  await cataloger.getByLabel("Rights 2", { exact: true }).fill("Please credit the library.");
  await box(cataloger, "date").press("Alt+c");
  await cataloger.locator("#comment").fill("The back says the twenties. How do I write that?");
  await press(cataloger, "Flag with a question");
  await expect(field(cataloger, "date")).toContainText("How do I write that?");

  await supervisor.goto("/queue");
  await follow(supervisor, "Flagged drafts");
  await expect(supervisor.locator("#count")).toHaveText("1 record");
  await follow(supervisor, "With a question (1)");
  await follow(supervisor, "Net loft");
  await hydrated(supervisor);
  await expect(field(supervisor, "date")).toContainText("How do I write that?");
  await press(supervisor, "Approve");
  await expect(supervisor.locator(".alerts")).toContainText(/error|open question/);
  await box(supervisor, "date").press("Alt+c");
  await supervisor.locator("#comment").fill("Use 1920/1929.");
  await press(supervisor, "Send back");
  await expect(supervisor).toHaveURL(/\/queue/);

  await cataloger.goto("/");
  await expect(cataloger.getByText("Use 1920/1929.")).toBeVisible();
  await follow(cataloger, "Net loft");
  await hydrated(cataloger);
  await box(cataloger, "date").fill("1920/1929");
  await press(cataloger, "Submit");
  await expect(cataloger).toHaveURL(`${app.url}/`);

  await supervisor.goto("/queue");
  await follow(supervisor, "Net loft");
  await hydrated(supervisor);
  await press(supervisor, "Approve");
  await expect(supervisor).toHaveURL(/\/queue/);
  const harvest = await supervisor.request.get("/oai?verb=ListRecords&metadataPrefix=oai_dc");
  expect(await harvest.text()).toContain("<dc:date>1920/1929</dc:date>");
});

test("two people edit one record", async ({ app, signIn }) => {
  app.import(SAMPLE);
  const [one, other] = [await signIn("cataloger"), await signIn("supervisor")];
  await edit(one, 1);
  await edit(other, 1);
  await box(one, "title").fill("Gillnetters");
  await saved(one);
  await box(other, "date").fill("1913");
  await expect(box(other, "title")).toHaveValue("Gillnetters");

  await box(one, "date").fill("1914");
  await expect(field(one, "date").locator(".version")).toHaveText(["1914", "1913"]);
  await press(one, "Keep mine");
  await saved(one);
  await edit(other, 1);
  await expect(box(other, "title")).toHaveValue("Gillnetters");
  await expect(box(other, "date")).toHaveValue("1914");

  await other.getByRole("tab", { name: "History" }).click();
  await other.getByRole("button", { name: "Restore this version" }).last().click();
  await expect(box(other, "date")).toHaveValue("1912-06-04");
});

test("a waiver lapses when its value changes, and a deleted record comes back", async ({ app, signIn }) => {
  app.import(SAMPLE);
  const page = await signIn("supervisor");
  await edit(page, 1);
  await box(page, "date").fill("Year of the flood");
  await expect(finding(page, "date-syntax")).toBeVisible();
  await page.getByRole("tab", { name: "Review" }).click();
  await page.getByText("Waive…").first().click();
  await page.getByLabel("Reason").first().fill("As on the mount");
  await page.keyboard.press("Enter");
  await expect(finding(page, "date-syntax")).toContainText("Waived");
  await box(page, "date").fill("Year of the fire");
  await expect(finding(page, "date-syntax")).toContainText("Error");

  await page.locator("#more summary").click();
  await press(page, "Delete");
  await follow(page, /^In the trash/);
  await follow(page, /Gillnet boats/);
  await hydrated(page);
  await press(page, "Restore it");
  await expect(box(page, "date")).toBeEnabled();
  await expect(box(page, "date")).toHaveValue("Year of the fire");
});

test("a record is cataloged and reviewed by keyboard alone", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title\nUnfinished\n"));
  const cataloger = await signIn("cataloger");
  await tabTo(cataloger, 'a[href="/collections/harbor"]');
  await cataloger.keyboard.press("Enter");
  await tabTo(cataloger, 'button:text-is("New record")');
  await cataloger.keyboard.press("Enter");
  await hydrated(cataloger);
  const values = { title: "Net loft", date: "1921", type: "Image", identifier: "https://example.org/1", rights: "no copyright united" };
  for (const [id, text] of Object.entries(values)) {
    await tabTo(cataloger, `[data-field="${id}"] [data-row]`);
    await cataloger.keyboard.type(text);
  }
  await cataloger.keyboard.press("ArrowDown");
  await cataloger.keyboard.press("Enter");
  await expect(box(cataloger, "rights")).toHaveValue(RIGHTS);
  await tabTo(cataloger, '[aria-label="Rights 2"]');
  await cataloger.keyboard.type("Please credit the library.");
  await cataloger.keyboard.press("Alt+s");
  await expect(cataloger.locator(".editor-status")).toContainText("In review");

  const supervisor = await signIn("supervisor");
  await tabTo(supervisor, 'a[href="/queue"]');
  await supervisor.keyboard.press("Enter");
  await tabTo(supervisor, 'a:text-is("Flagged drafts")');
  await supervisor.keyboard.press("Enter");
  await tabTo(supervisor, 'a:text-is("Unfinished")');
  await supervisor.keyboard.press("Enter");
  await hydrated(supervisor);
  await supervisor.keyboard.press("Alt+c");
  await expect(supervisor.locator("#comment")).toBeFocused();
  await supervisor.keyboard.type("Please finish this.");
  // It was imported, so it is nobody's yet.
  await tabTo(supervisor, "#recipient");
  await supervisor.keyboard.type("cat");
  await tabTo(supervisor, "#comment");
  await supervisor.keyboard.press("Control+Enter");
  await expect(supervisor).toHaveURL(/\/queue/);
  await tabTo(supervisor, 'a:text("Waiting for you")');
  await supervisor.keyboard.press("Enter");
  await tabTo(supervisor, 'a:text-is("Start reviewing")');
  await supervisor.keyboard.press("Enter");
  await expect(supervisor.getByRole("heading", { level: 1 })).toHaveText("Net loft");
  await hydrated(supervisor);
  await supervisor.keyboard.press("Alt+a");
  await expect(supervisor).toHaveURL(/\/queue/);
  expect(app.command(["export", "--collection", "harbor", "--to", "oai_dc"])).toContain("Net loft");
});
