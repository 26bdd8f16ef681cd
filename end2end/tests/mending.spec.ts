import { downloaded, expect, follow, press, SAMPLE, test } from "../support/fixtures";

test("a messy collection is imported, mended by value, and restored by undo", async ({ app, signIn }) => {
  const page = await signIn("supervisor");
  const exported = () => app.command(["export", "--collection", "harbor", "--to", "csv", "--all"]);
  await page.getByLabel("Name").fill("Harbor");
  await press(page, "Create collection");
  await follow(page, "Import");
  await page.getByLabel("Files").setInputFiles(SAMPLE);
  await press(page, "Upload");
  await expect(page.getByLabel("Field for Creator")).toHaveValue("creator");
  await press(page, "Preview the import");
  await expect(page.locator('[data-figure="New"] b')).toHaveText("40");
  expect(exported()).not.toContain("Gillnet");
  await press(page, "Import");
  await expect(page.locator("#outcome")).toContainText("40 new");
  const before = exported();

  await page.goto("/collections/harbor/overview");
  await page.locator('a[href*="/rules/dcmi-type"]').first().click();
  const photographs = page.getByRole("row").filter({ has: page.getByText("Photograph", { exact: true }) });
  await expect(photographs.locator(".number")).toHaveText("6");
  await photographs.locator("button.fix").first().click();
  await press(page, "Change 6 records");
  await expect(page.getByRole("button", { name: "Undo" })).toBeVisible();
  await expect(photographs).toBeHidden();
  expect(exported()).not.toBe(before);

  await press(page, "Undo");
  await expect(page.getByText(/^Undo “/).first()).toBeVisible();
  await expect(page.locator("#job-progress")).toBeHidden();
  expect(exported()).toBe(before);
  await page.goto("/collections/harbor/rules/dcmi-type");
  await expect(photographs.locator(".number")).toHaveText("6");
});

test("an import's preview shows what it would change, and what only shares a number", async ({ app, signIn }) => {
  const head = "ID,Title,Date\n3,Weir,1900\n";
  app.command(["import", "--collection", "harbor", app.file("one.csv", `${head}1,Barn,1901\n2,Mill,1902\n`)]);
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor/import");
  await page.getByLabel("Files").setInputFiles(app.file("two.csv", `${head}1,Ship,1950\n2,Mill,1903\n`));
  await press(page, "Upload");
  await press(page, "Preview the import");
  await expect(page.locator(".samples")).toContainText(/1902.*1903/s);
  await expect(page.getByText("seems to be another item")).toBeVisible();
});

test("a batch under a search changes those records alone", async ({ app, signIn }) => {
  const rows = ["Café,\"Okafor, A; Ito, B\"", "CAFE interior,\"Ito, B\"", "Dock,\"Ito, B\""];
  app.import(app.file("three.csv", ["Title,Creator", ...rows].join("\n")));
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor");
  await page.getByPlaceholder("Search every field").fill('"cafe (*');
  await press(page, "Search");
  await expect(page.locator("#count")).toHaveText("2 records");
  await press(page, "Batch edit…");
  await page.getByLabel("What to do").selectOption({ label: "Remove values" });
  await page.getByRole("combobox", { name: "Field", exact: true }).selectOption("creator");
  await page.getByRole("textbox", { name: "Only this value" }).fill("Ito, B");
  await expect(page.locator("#live")).toContainText("CAFE interior");
  await press(page, "Preview");
  await press(page, "Change 2 records");
  await expect(page.getByRole("button", { name: "Undo" })).toBeVisible();

  await follow(page, "Export");
  await page.getByLabel("Format").selectOption("oai_dc");
  const xml = await downloaded(page, () => press(page, "Download records"));
  expect([...xml.matchAll(/<dc:creator>(.*?)</g)].map((match) => match[1])).toEqual(["Okafor, A", "Ito, B"]);
});

test("the forms of one name are merged", async ({ app, signIn }) => {
  const names = ["Smith, Jane", "Smith, Jane", "smith, jane.", "Jane Smith", "Ito, Ben"];
  app.import(app.file("names.csv", ["Title,Creator", ...names.map((name, n) => `Item ${n},"${name}"`)].join("\n")));
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor/values?field=creator&show=clusters");
  await page.getByRole("radio", { name: "Smith, Jane", exact: true }).check();
  await press(page, "Preview the merges");
  await press(page, "Change 2 records");
  await expect(page.getByRole("button", { name: "Undo" })).toBeVisible();
  const xml = app.command(["export", "--collection", "harbor", "--to", "oai_dc", "--all"]);
  expect(xml.match(/Smith, Jane/g)).toHaveLength(4);
});

test("a corrected matching is used, and remembered", async ({ app, signIn }) => {
  app.import(SAMPLE);
  const page = await signIn("supervisor");
  const upload = async () => {
    await page.goto("/collections/harbor/import");
    await page.getByLabel("Files").setInputFiles(app.file("own.csv", 'Title;Snapped by\nNew dock;"Ito, Ben"\n'));
    await press(page, "Upload");
  };
  await upload();
  await expect(page.getByLabel("Field for Snapped by")).toHaveValue("local:Snapped by");
  await page.getByLabel("Field for Snapped by").selectOption("creator");
  await press(page, "Preview the import");
  await press(page, "Import");
  await expect(page.getByRole("link", { name: "Undo…" })).toBeVisible();
  expect(app.command(["export", "--collection", "harbor", "--to", "oai_dc", "--all"])).toContain("<dc:creator>Ito, Ben<");
  await upload();
  await expect(page.getByLabel("Field for Snapped by")).toHaveValue("creator");
});

test("the filter's pattern shows what it matches as it is typed", async ({ app, signIn }) => {
  app.import(app.file("boxes.csv", "Title\nBox 12\nBoxer\n"));
  const page = await signIn("cataloger");
  await page.goto("/collections/harbor");
  await expect(page.locator("#add-scans")).toHaveAttribute("data-ready");
  await page.getByText("Advanced: match a pattern").click();
  await page.getByLabel("Regular expression").fill("^Box (");
  await expect(page.locator("#live")).toContainText("cannot be used");
  await page.getByLabel("Regular expression").fill("^Box \\d+");
  await expect(page.locator("#live")).toHaveText("“Box 12”");
  await press(page, "Match");
  await expect(page.locator("#count")).toHaveText("1 record");
});
