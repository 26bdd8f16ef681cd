import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { box, edit, expect, field, finding, follow, hydrated, press, SAMPLE, saved, test } from "../support/fixtures";

test.beforeEach(({ app }) => app.import(SAMPLE));

test("a variant label leads to a loaded vocabulary's preferred term", async ({ app, signIn }) => {
  const page = await signIn("supervisor");
  const triples = [
    '<https://example.org/t/1> <http://www.w3.org/2004/02/skos/core#prefLabel> "Beacons"@en .',
    '<https://example.org/t/1> <http://www.w3.org/2004/02/skos/core#altLabel> "Signal fires"@en .',
  ];
  await page.goto("/vocabularies");
  await page.getByLabel("Name", { exact: true }).fill("coastal");
  await page.getByLabel("Subjects").check();
  await page.getByLabel("File").setInputFiles(app.file("coastal.nt", triples.join("\n")));
  await press(page, "Load");
  await expect(page.getByText("coastal").first()).toBeVisible();

  await edit(page, 1);
  await box(page, "subject").fill("signal fi");
  await page.getByRole("option", { name: /Beacons/ }).click();
  await saved(page);
  await page.reload();
  await expect(box(page, "subject")).toHaveValue("Beacons");
  await expect(field(page, "subject")).toContainText("https://example.org/t/1");
});

test("a service gives hints, and typing goes on while it hangs", async ({ signIn }) => {
  const service = createServer((request, response) => {
    if (request.url?.includes("hang")) return;
    response.setHeader("content-type", "application/json");
    response.end(JSON.stringify({ hits: [{ suggestLabel: "Buoy lore", aLabel: "Buoy lore", uri: "https://example.org/s/7" }] }));
  }).listen(0, "127.0.0.1");
  await once(service, "listening");
  const page = await signIn("administrator");
  await page.goto("/settings");
  await page.getByLabel("Address of LCSH").fill(`http://127.0.0.1:${(service.address() as AddressInfo).port}/`);
  await page.getByLabel("LCSH", { exact: true }).check();
  await press(page, "Save the settings");

  await edit(page, 1);
  await box(page, "subject").fill("buoy");
  await page.getByRole("option", { name: /Buoy lore.*LCSH/ }).click();
  await expect(field(page, "subject")).toContainText("https://example.org/s/7");

  await box(page, "subject").fill("hangars");
  await saved(page);
  await expect(page.locator(".popup")).toContainText("Still looking");
  await expect(page.locator(".popup")).toContainText(/LCSH is unavailable/);
  await expect(page.locator(".popup")).not.toContainText("No matches");
  await box(page, "subject").fill("hanging nets");
  await box(page, "date").fill("June 1912");
  await expect(finding(page, "date-syntax")).toBeVisible();
  await saved(page);
  service.closeAllConnections();
  service.close();
});

test("a local field is filled in and stays home", async ({ app, signIn }) => {
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor/fields");
  await page.getByLabel("Name", { exact: true }).fill("Shelf");
  await press(page, "Add local field");
  await expect(page.getByLabel("Label of Shelf")).toBeVisible();
  await edit(page, 1);
  await page.getByLabel("Shelf", { exact: true }).last().fill("Vault 9");
  await saved(page);
  const exported = (format: string) => app.command(["export", "--collection", "harbor", "--to", format, "--all"]);
  expect(exported("csv")).toContain("Vault 9");
  expect(exported("oai_qdc")).not.toContain("Vault 9");
});

test("a postcard has two pages, which need only a title", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  await page.locator("#more summary").click();
  await press(page, "Make it a postcard");
  const pages = page.getByRole("navigation", { name: "Pages" });
  await expect(pages.getByRole("link")).toHaveText([/Gillnet boats/, "Front", "Back"]);
  await expect(pages.getByRole("button", { name: /Add/ })).toBeHidden();
  await follow(pages, "Back");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Back");
  await hydrated(page);
  await expect(page.locator(".all-clear")).toBeVisible();
  await box(page, "title").fill("");
  await expect(page.locator(".todo button")).toHaveText(["Title"]);
});

test("a monograph's sections hold pages of their own", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  await page.locator("#more summary").click();
  await press(page, "Make it a monograph");
  const pages = page.getByRole("navigation", { name: "Pages" });
  for (const depth of [1, 2]) {
    await press(pages, /^Add/);
    await expect(pages.locator(`.depth-${depth} [aria-current]`)).toBeVisible();
    await hydrated(page);
  }
  await page.keyboard.type("Cover");
  await expect(box(page, "title")).toHaveValue("Cover");
});

test("a field's values are matched against a vocabulary in bulk", async ({ app, signIn }) => {
  app.command(["vocabulary", "load", "topics", app.file("topics.csv", "uri,label\nhttps://example.org/t/9,Gillnetting\n")]);
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor/values?field=subject");
  await page.getByLabel("Show").selectOption({ label: "Authorized in topics (loaded)?" });
  await press(page, "Link the 1 value that matches exactly");
  await press(page, /^Change \d+ record/);
  await expect(page.getByRole("button", { name: "Undo" })).toBeVisible();
  await edit(page, 1);
  await expect(field(page, "subject")).toContainText("https://example.org/t/9");
});

test("new records start from the template, or from another like them", async ({ signIn }) => {
  const page = await signIn("supervisor");
  await edit(page, 1);
  await page.locator("#more summary").click();
  await press(page, "Use as the collection's defaults");
  await expect(page.locator(".alerts")).toContainText("now start with");
  await page.goto("/collections/harbor");
  await press(page, "New record");
  await hydrated(page);
  await expect(box(page, "creator")).toHaveValue("Lindqvist, Marta");
  await box(page, "title").fill("First of two");
  await box(page, "date").fill("1931");
  await page.locator("#more summary").click();
  await press(page, "Save and start another like it");
  await expect(page).toHaveURL(/\/records\/42$/);
  await expect(box(page, "title")).toHaveValue("");
  await expect(box(page, "date")).toHaveValue("1931");
  await expect(box(page, "identifier")).toHaveValue("");
});

test("an uploaded profile's mistake is named by its line", async ({ app, signIn, expectedErrors }) => {
  expectedErrors.push(/422/);
  const page = await signIn("supervisor");
  const upload = async (text: string) => {
    await page.goto("/profiles");
    await page.locator('input[type="file"]').setInputFiles(app.file("hub.toml", text));
    await page.locator("main form button").click();
  };
  await upload('id = "river"\nname = "River Hub"\nextend = "orbis-2.1"\n');
  await expect(page.locator("main")).toContainText("line 3");
  await upload('id = "river"\nname = "River Hub"\nextends = "orbis-2.1"\n');
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("River Hub");
});
