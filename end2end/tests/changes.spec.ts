import { box, edit, expect, follow, hydrated, press, saved, test } from "../support/fixtures";
import type { Installation } from "../support/installation";
import { inspect } from "../support/looking";
import { kept } from "../support/typing";

const RIGHTS = "http://rightsstatements.org/vocab/NoC-US/1.0/";

function importClean(app: Installation, kind = "Image"): void {
  const rows = [1, 2, 3].map((n) => `View ${n},1912,${kind},https://example.org/${n},${RIGHTS},Ask.\n`);
  app.import(app.file("clean.csv", `Title,Date,Type,Identifier,Rights,Rights\n${rows.join("")}`));
}

function texts(app: Installation, element: string, ...options: string[]): string[] {
  const xml = app.command(["export", "--collection", "harbor", "--to", "oai_dc", ...options]);
  return [...xml.matchAll(new RegExp(`<dc:${element}>([^<]*)`, "g"))].map(([, text]) => text);
}

test("doubtful rows stand beside their records, and are settled singly or all at once", async ({ app, signIn }) => {
  const head = "ID,Title,Creator,Date\n";
  app.import(app.file("one.csv", `${head}1,Barn,Oak,1901\n2,Mill,Elm,1902\n`));
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor/import");
  await page.getByLabel("Files").setInputFiles(app.file("two.csv", `${head}1,Ship,Ash,1950\n2,Granary,Elm,1903\n`));
  await press(page, "Upload");
  await press(page, "Preview the import");
  await expect(page.locator(".doubt").first()).toContainText(/Barn.*Ship/s);
  await inspect(page, "doubtful pairs");

  await page.getByLabel("What all the doubtful rows are").selectOption("other");
  await page.locator(".doubt").last().getByRole("combobox").selectOption("same");
  await press(page, "Preview with these answers");
  await expect(page.locator('[data-figure="Changed"] b')).toHaveText("1");
  await press(page, "Import");
  await expect(page.locator("#outcome")).toHaveText("Outcome: 1 new, 1 changed.");
  expect(texts(app, "title", "--all")).toEqual(["Barn", "Granary", "Ship"]);
});

test("an undo says what is in its way, and takes that back too", async ({ app, signIn }) => {
  importClean(app, "image");
  app.command(["fix", "--collection", "harbor"]);
  const page = await signIn("supervisor");
  await page.goto("/jobs/1");
  await follow(page, "Undo…");
  await expect(page.getByText("it has been changed since it was imported")).toHaveCount(3);
  await inspect(page, "undo with a later job");
  await press(page, "Undo these too, the newest first");
  await expect(page.locator("#outcome")).toContainText("3 deleted");
  expect(texts(app, "title", "--all")).toEqual([]);
});

test("a double click on Approve in the queue approves one record", async ({ app, signIn }) => {
  importClean(app);
  const page = await signIn("supervisor");
  for (const record of [1, 2, 3]) {
    await edit(page, record);
    await page.keyboard.press("Alt+s");
    await expect(page.locator(".editor-status")).toContainText("In review");
  }
  await page.goto("/queue");
  await follow(page, "View 1");
  await hydrated(page);
  await page.getByRole("button", { name: "Approve", exact: true }).hover();
  await page.mouse.down();
  await page.mouse.up();
  await expect(box(page, "title")).toHaveValue("View 2");
  // The second click comes once the next record is there.
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
  await box(page, "date").fill("1913");
  await saved(page);
  expect(texts(app, "title")).toEqual(["View 1"]);
});

test("a record that is nobody's is sent back to the person who is chosen", async ({ app, signIn }) => {
  importClean(app);
  const [cataloger, supervisor] = [await signIn("cataloger"), await signIn("supervisor")];
  await edit(supervisor, 1);
  await box(supervisor, "date").press("Alt+c");
  await supervisor.locator("#comment").fill("Check the year.");
  await supervisor.getByLabel("To send it back, choose one").selectOption({ label: "cataloger" });
  await inspect(supervisor, "sending back to someone");
  await press(supervisor, "Send back");
  await expect(supervisor.locator("#comment")).toHaveValue("");
  await cataloger.goto("/");
  await expect(cataloger.getByText("Check the year.")).toBeVisible();
});

test("a save whose answer was lost counts once, also in a later visit", async ({ app, signIn, expectedErrors }) => {
  expectedErrors.push(/ERR_FAILED/);
  importClean(app);
  const [typist, other] = [await signIn("cataloger"), await signIn("supervisor")];
  await edit(typist, 1);
  await typist.route("**/save", async (route) => {
    await route.fetch();
    await route.abort();
  });
  await box(typist, "subject").fill("Tug");
  await expect(typist.locator("#save-state")).toHaveText("Not saved");
  await box(typist, "subject").fill("Tugboats");
  await expect.poll(() => kept(typist).then(String)).toContain("Tugboats");
  await typist.close();

  await edit(other, 1);
  await box(other, "date").fill("1913");
  await expect.poll(() => texts(app, "date", "--all")[0]).toBe("1913");
  const again = await typist.context().newPage();
  await edit(again, 1);
  await expect.poll(() => texts(app, "subject", "--all")).toEqual(["Tugboats"]);
});
