import { box, edit, expect, press, SAMPLE, test } from "../support/fixtures";
import { faults, photograph } from "../support/looking";

const COLLECTION = ["", "/overview", "/readiness", "/rules/dcmi-type", "/values", "/values?field=creator&show=clusters"]
  .concat(["/grid", "/recipe", "/export", "/batch", "/import", "/jobs", "/settings", "/fields"])
  .concat(["/pictures", "/charts", "/samples", "/fields/title", "/dictionary", "/duplicates", "/words"])
  .map((path) => `/collections/sample${path}`);
const OTHERS = ["/", "/queue", "/activity", "/records", "/account", "/people", "/settings", "/jobs/1", "/jobs/1/undo", "/profiles"]
  .concat(["/profiles/mwdl-1.1", "/rules", "/rules/date-syntax", "/vocabularies", "/vocabularies/boats", "/nowhere"])
  .concat(["/reports", "/export", "/people/1/work", "/help", "/help/tutorial", "/help/profile-format"]);

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe finds nothing on any page in the ${colorScheme} theme`, async ({ app, signIn, expectedErrors }) => {
    test.setTimeout(400_000);
    expectedErrors.push(/404/);
    const page = await signIn("administrator");
    await page.emulateMedia({ colorScheme });
    const found: string[] = [];
    const audit = async (name: string) => found.push(...(await faults(page, `${colorScheme} ${name}`)));
    await audit("empty");
    await press(page, "Load the sample collection");
    await expect.poll(() => app.command(["export", "--collection", "sample", "--to", "csv", "--all"])).toContain("Gillnet");
    app.command(["vocabulary", "load", "boats", app.file("boats.txt", "Dories\nSkiffs\n")]);
    for (const path of [...COLLECTION, ...OTHERS]) {
      await page.goto(path);
      await audit(path);
    }

    await edit(page, 2);
    for (const name of ["Checks", "Hub view", "XML", "Review", "History"]) {
      await page.getByRole("tab", { name }).click();
      await expect(page.getByText("Loading…")).toBeHidden();
      await audit(`editor ${name}`);
    }
    await press(page, "Help for Date");
    await box(page, "type").fill("i");
    await expect(page.getByRole("listbox")).toBeVisible();
    await audit("editor hints");

    await page.goto("/collections/sample/batch");
    await press(page, "Preview");
    await expect(page.locator("#count")).toBeVisible();
    await audit("batch preview");
    await page.goto("/collections/sample/import");
    await page.getByLabel("Files").setInputFiles(SAMPLE);
    await press(page, "Upload");
    await expect(page.getByLabel("Field for Title")).toBeVisible();
    await audit("matching");
    await press(page, "Preview the import");
    await expect(page.locator('[data-figure="New"]')).toBeVisible();
    await audit("import preview");
    await page.context().clearCookies();
    for (const path of ["/sign-in", "/oai"]) {
      await page.goto(path);
      await audit(path);
    }
    expect(found).toEqual([]);
  });
}

test("markup in every field stays text on every page", async ({ app, signIn }) => {
  const hostile = `</script></textarea>"'><img src=x id=injected>=1+1 &amp; \u0003`;
  const cell = `"${hostile.replaceAll('"', '""')}"`;
  const terms = "Title Creator Date Type Identifier Rights Description Subject Coverage Format Language".split(" ");
  app.command(["import", "--collection", "sample", app.file("hostile.csv", `${terms.join(",")},${cell}\n${[...terms, ""].map(() => cell).join(",")}\n`)]);
  const page = await signIn("administrator");
  for (const path of [...COLLECTION, "/", "/queue", "/records", `/collections/sample?q=${encodeURIComponent(hostile)}`]) {
    expect((await page.goto(path))?.status(), path).toBe(200);
    await expect(page.locator("#injected"), path).toHaveCount(0);
  }
  await edit(page, 1);
  await expect(page).toHaveTitle(/^<\/script><\/textarea>.* · Cardwright$/);
  await expect(box(page, "title")).toHaveValue(/^<\/script><\/textarea>"'><img src=x id=injected>=1\+1 &amp;/);
  for (const tab of await page.getByRole("tab").all()) {
    await tab.click();
    await expect(page.getByText("Loading…")).toBeHidden();
    await expect(page.locator("#injected")).toHaveCount(0);
  }
});

test("no page scrolls sideways on a tablet", async ({ app, signIn }) => {
  app.command(["import", "--collection", "sample", SAMPLE]);
  const page = await signIn("administrator");
  await page.setViewportSize({ width: 768, height: 1024 });
  for (const path of [...COLLECTION, "/", "/queue", "/reports", "/help/guidelines", "/people", "/settings", "/profiles/mwdl-1.1", "/records/2"]) {
    await page.goto(path);
    await photograph(page, `tablet ${path}`);
    expect.soft(await page.evaluate(() => document.documentElement.scrollWidth), path).toBeLessThanOrEqual(768);
  }
});
