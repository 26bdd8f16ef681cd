import { box, downloaded, edit, expect, field, finding, follow, hydrated, press, saved, test } from "../support/fixtures";
import { inspect } from "../support/looking";

/** A sheet of records that have no error. */
function clean(titles: string[], date = "1912"): string {
  const row = (title: string) => `"${title}",${date},Image,https://example.org/${encodeURIComponent(title)},http://rightsstatements.org/vocab/NoC-US/1.0/,Please credit us.`;
  return ["Title,Date,Type,Identifier,Rights,Rights", ...titles.map(row), ""].join("\n");
}

const VIEWS = Array.from({ length: 8 }, (_, n) => `Harbor view ${n + 1}`);

test("one filter serves the list, the grid and the pictures, and menus apply at once", async ({ app, signIn }) => {
  app.import(app.file("shelf.csv", clean(["The Wharf 10", "Wharf 2", "A Été wharf", "Mill"])));
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor?q=wharf");
  await expect(page.locator("#add-scans")).toHaveAttribute("data-ready");
  await page.getByLabel("Sort by").selectOption("Title");
  await expect(page.locator("tbody th")).toHaveText(["A Été wharf", "Wharf 2", "The Wharf 10"]);
  await follow(page, "Pictures");
  await expect(page.locator(".gallery li")).toHaveCount(3);
  await follow(page, "Grid");
  await expect(page.getByRole("gridcell", { name: "Wharf 2" }).first()).toBeVisible();
  await follow(page, "List");
  await expect(page.locator("#count")).toHaveText("3 records");
  await follow(page, "Remove filter Search: wharf");
  await expect(page.locator("#count")).toHaveText("4 records");

  await expect(page.locator("#add-scans")).toHaveAttribute("data-ready");
  await page.getByLabel("Sort by").focus();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Tab");
  await expect(page).toHaveURL(/sort=errors/);
});

test("a page leads to its part of the manual, and a refusal names the remedy", async ({ app, signIn, expectedErrors }) => {
  expectedErrors.push(/422/);
  app.import(app.file("one.csv", clean(["Mill"], "soon")));
  const page = await signIn("supervisor");
  await edit(page, 1);
  await press(page, "Approve");
  await expect(page.locator(".alerts")).toContainText("Fix the error before approving.");
  await page.goto("/collections/harbor/batch");
  await follow(page, "Help");
  await expect(page.getByRole("heading", { name: "Batch edits" })).toBeInViewport();
});

test("Overview leads through a random sample to approving the rest, and to undoing that", async ({ app, signIn }) => {
  app.import(app.file("eight.csv", clean(VIEWS)));
  const page = await signIn("supervisor");
  await follow(page, "harbor");
  await follow(page, "Review a random sample");
  await page.getByLabel("How many to read").fill("2");
  await press(page, "Draw the sample");
  await inspect(page, "sample drawn");
  await follow(page, "Read the next");
  await hydrated(page);
  await box(page, "title").fill("Net loft");
  await saved(page);
  await press(page, "Approve");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(/Harbor view/);
  await hydrated(page);
  await press(page, "Approve");
  await expect(page.locator("#share")).toContainText("1 of 2 needed changes (50%)");
  await inspect(page, "sample read");
  await press(page, "Approve the other 6…");
  await press(page, /6 records/);
  await follow(page, "Overview");
  await expect(page.locator('[data-figure="Approved"] b')).toHaveText("8");
  await page.getByRole("row", { name: /Approve/ }).getByRole("link", { name: "Undo…" }).click();
  await press(page, /^Undo/);
  await expect.poll(() => app.command(["export", "--collection", "harbor", "--to", "oai_dc"]).match(/<dc:title>/g)?.length).toBe(2);
});

test("a cataloger sees the corrections to their work, by field", async ({ app, signIn }) => {
  app.import(app.file("one.csv", clean(["Mill"])));
  const [cataloger, supervisor] = [await signIn("cataloger"), await signIn("supervisor")];
  for (const [page, title] of [[cataloger, "THE OLD MILL"], [supervisor, "The old mill"]] as const) {
    await edit(page, 1);
    await box(page, "title").fill(title);
    await saved(page);
  }
  await cataloger.goto("/");
  await follow(cataloger, "Corrections and comments on your work");
  await expect(cataloger.getByRole("row", { name: /Title/ }).getByRole("cell")).toHaveText(["1", "0"]);
  await expect(cataloger.locator("ins")).toContainText("The old mill");
  await inspect(cataloger, "feedback");
});

test("reports show then and now, as charts, tables and a sheet", async ({ app, signIn }) => {
  app.import(app.file("dates.csv", clean(VIEWS, "1912-6-4")));
  app.command(["fix", "--collection", "harbor"]);
  const page = await signIn("supervisor");
  await follow(page, "Reports");
  await expect(page.getByRole("row", { name: /^harbor/ }).first().getByRole("cell").nth(2)).toHaveText("0 → 8");
  expect(await downloaded(page, () => press(page, "Download as CSV"))).toMatch(/,8,8,0,8,8,0,/);
  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("navigation")).toHaveCount(0);
  await page.emulateMedia({ media: "screen" });
  await follow(page, "harbor");
  await expect(page.getByRole("img", { name: /chart/ })).toHaveCount(4);
  await expect(page.getByRole("row", { name: /1910s/ }).getByRole("cell")).toHaveText(["8", "100%"]);
});

test("a field's note and pattern become our profile, and print in the data dictionary", async ({ app, signIn }) => {
  app.import(app.file("one.csv", clean(["Mill"])));
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor/fields");
  await page.getByRole("link", { name: /for Source$/ }).click();
  await page.getByLabel("Note").fill("The call number, from the sleeve.");
  await page.getByLabel("Examples").fill("PH0042");
  await page.getByLabel("Always show").check();
  await page.getByLabel("Values must match").fill("PH\\d{4}");
  await page.getByLabel("Message for").fill("Write PH and four digits.");
  await press(page, "Save the guidance");
  await page.getByLabel("Name of our profile").fill("Harbor style");
  await press(page, "Save as our profile");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Harbor style");

  await follow(page, "Home");
  await page.getByLabel("Name", { exact: true }).fill("Maps");
  await page.getByLabel("Profile", { exact: true }).selectOption("Harbor style");
  await press(page, "Create collection");
  await follow(page.getByLabel("Collection", { exact: true }), "Settings");
  await follow(page, "Data dictionary");
  await expect(page.locator("section", { hasText: "from the sleeve" })).toContainText("PH0042");
  await press(page, "New record");
  await hydrated(page);
  await expect(field(page, "source")).toContainText("from the sleeve");
  await box(page, "source").fill("ph 42");
  await box(page, "source").blur();
  await expect(finding(page, "must-match")).toContainText("Write PH and four digits.");
  await inspect(page, "our guidance in the form");
  await box(page, "source").fill("PH0042");
  await expect(finding(page, "must-match")).toHaveCount(0);
});

test("one box searches all collections, and one file exports them", async ({ app, signIn }) => {
  app.import(app.file("one.csv", clean(["Main Street", "The street by the main mill"])));
  app.command(["import", "--collection", "maps", app.file("two.csv", clean(["Plat of Main Street"], "1905/1921"))]);
  const page = await signIn("cataloger");
  await page.getByLabel("Find in all collections").fill('"main street" 1912');
  await page.keyboard.press("Enter");
  await expect(page.locator("tbody th")).toHaveText(["Main Street", "Plat of Main Street"]);
  await follow(page, "Home");
  await follow(page, "Export several collections");
  await page.getByLabel("Which records").selectOption("1");
  expect((await downloaded(page, () => press(page, "Download all collections"))).match(/<dc:title>/g)).toHaveLength(3);
  await page.getByLabel("maps").check();
  expect((await downloaded(page, () => press(page, "Download the selected collections"))).match(/<dc:title>/g)).toHaveLength(1);
});
