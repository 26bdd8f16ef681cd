import type { Page } from "@playwright/test";
import { PASSWORD, box, boxes, edit, expect, field, finding, follow, hydrated, press, saved, test } from "../support/fixtures";
import type { Installation } from "../support/installation";
import { inspect } from "../support/looking";

const FERRIES = "http://id.loc.gov/authorities/subjects/sh85047856";

async function stored(app: Installation, person: string, id: number, term: string) {
  const headers = { authorization: `Bearer ${app.command(["token", "create", person]).trim()}` };
  const { values } = await (await fetch(`${app.url}/api/v1/records/${id}`, { headers })).json();
  return values.filter((value: { term: string }) => value.term === term).map((value: Record<string, string>) => [value.text, value.vocabulary, value.uri]);
}

/** Types in the box that has the cursor, and highlights the first hint once it is this one. */
async function highlight(page: Page, typed: string, first: string | RegExp): Promise<void> {
  await page.keyboard.type(typed);
  await expect(page.getByRole("option").first()).toContainText(first);
  await page.keyboard.press("ArrowDown");
}

test("from an empty folder and no network to a real subject, genre and village", async ({ app, visitor }) => {
  const page = await visitor();
  await page.goto(app.setupUrl);
  await page.getByLabel("Name", { exact: true }).fill("head");
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByRole("checkbox").setChecked(false);
  await page.getByLabel("Password").press("Enter");
  await expect(page.getByRole("heading", { name: "Collections" })).toBeVisible();
  await page.request.post("/collections", { form: { name: "Harbor", profile: "pa-digital-1.2" }, headers: { origin: app.url } });
  await page.goto("/collections/harbor");
  await page.getByRole("button", { name: "New record" }).first().click();
  await hydrated(page);
  await page.keyboard.type("The crossing");

  await box(page, "subject").click();
  await highlight(page, "ferries", "Ferries");
  await expect(page.locator("#about-hint")).toContainText(FERRIES);
  await inspect(page, "hint");
  await page.keyboard.press("Enter");
  await box(page, "format").click();
  await highlight(page, "postca", "Postcards");
  await page.keyboard.press("Enter");
  await box(page, "spatial").click();
  await highlight(page, "Clarkia", "Clarkia, Idaho");
  await page.keyboard.press("Enter");
  await saved(page);

  expect(await stored(app, "head", 1, "subject")).toEqual([["Ferries", "lcsh", FERRIES]]);
  expect(await stored(app, "head", 1, "type")).toEqual([["Postcards", "fast", "http://id.worldcat.org/fast/1726707"]]);
  expect(await stored(app, "head", 1, "spatial")).toEqual([["Clarkia, Idaho, United States", "fast", expect.stringMatching(/worldcat.org\/fast\/\d+/)]]);
});

test("two hyphens keep the highlighted heading and go on to its subdivisions", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title\nThe crossing\n"));
  const page = await signIn("cataloger");
  await edit(page, 1);
  await box(page, "subject").click();
  await highlight(page, "ferrie", "Ferries");
  await page.keyboard.type("--");
  await expect(box(page, "subject")).toHaveValue("Ferries--");
  await highlight(page, "acci", "Ferries--Accidents");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Enter");
  await highlight(page, "lighthouses", "Lighthouses");
  await page.keyboard.press("Enter");
  await page.keyboard.type("--Tern Island");
  await saved(page);
  expect(await stored(app, "cataloger", 1, "subject")).toEqual([
    ["Ferries--Accidents", "lcsh", expect.stringContaining("id.loc.gov")],
    ["Lighthouses--Tern Island", "lcsh", undefined],
  ]);

  await expect(field(page, "subject").getByText("LCSH", { exact: true })).toBeVisible();
  await page.keyboard.press("Control+a");
  await page.keyboard.type("Tern Island Picnic");
  await page.keyboard.press("Enter");
  await highlight(page, "dams", "Dams");
  await page.keyboard.press("Enter");
  await page.keyboard.type("x");
  await page.keyboard.press("Backspace");
  await page.keyboard.type("; Our weir");
  await saved(page);
  expect((await stored(app, "cataloger", 1, "subject")).slice(1)).toEqual([
    ["Tern Island Picnic", undefined, undefined],
    ["Dams", "lcsh", expect.stringContaining("id.loc.gov")],
    ["Our weir", undefined, undefined],
  ]);
});

test("a heading that LCSH lacks is found with the save, and its fix brings a URI", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title,Subject (LCSH)\nThe crossing,Dams\n"), "mwdl-1.1");
  const page = await signIn("cataloger");
  await edit(page, 1);
  await page.getByRole("tab", { name: "XML" }).click();
  await box(page, "subject-lcsh").fill("Ferry");
  await expect(finding(page, "not-in-vocabulary")).toContainText("not in LCSH");
  await expect(page.locator("#xml")).toContainText("<dc:subject>Ferry<");
  await page.keyboard.press("Escape");
  await inspect(page, "not-in-vocabulary");
  await press(page, "Change to “Ferries”");
  await saved(page);
  await expect(finding(page, "not-in-vocabulary")).toHaveCount(0);
  await expect(page.locator("#xml")).toContainText('<dc:subject xsi:type="dcterms:LCSH">Ferries<');
  expect(await stored(app, "cataloger", 1, "subject")).toEqual([["Ferries", "lcsh", FERRIES]]);
});

test("similar records' subjects are offered, by mouse and by key, and never added unasked", async ({ app, signIn }) => {
  const rest = "1912,Image,http://rightsstatements.org/vocab/NoC-US/1.0/,Please credit us.";
  const rows = `Ferry in fog,Ferries; Fog,https://example.org/1,${rest}\nFerry at the dock,Ferries; Docks,https://example.org/2,${rest}\n`;
  app.command(["import", "--collection", "harbor", "--approve", app.file("old.csv", `Title,Subject,Identifier,Date,Type,Rights,Rights\n${rows}`)]);
  app.import(app.file("new.csv", "Title\nLast ferry in the fog\n"));
  const page = await signIn("cataloger");
  await edit(page, 3);
  await press(field(page, "subject"), "From similar records:");
  await expect(field(page, "subject").getByRole("link", { name: "Ferry in fog" })).toHaveCount(2);
  await inspect(page, "suggested");
  expect(await stored(app, "cataloger", 3, "subject")).toEqual([]);
  await press(page, "+ Ferries");
  await page.keyboard.press("Enter");
  await page.keyboard.press("ArrowDown");
  await highlight(page, "", "Fog");
  await page.keyboard.press("Enter");
  await saved(page);
  await expect(boxes(page, "subject")).toHaveCount(2);
  expect((await stored(app, "cataloger", 3, "subject")).map(([text]: string[]) => text)).toEqual(["Ferries", "Fog"]);
});

test("a rights statement is chosen from the list, or by three questions", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title,Date,Rights\nA letter,1950/1959,We have not looked into this item's copyright.\n"));
  const page = await signIn("cataloger");
  await edit(page, 1);
  await press(page, "Choose a statement…");
  await inspect(page, "rights-list");
  await press(page, /^Copyright Not Evaluated/);
  await press(page, "Help me choose…");
  await page.getByLabel("1. Was it published?").selectOption("It was published in the United States");
  await expect(page.getByLabel("2. In what year")).toHaveValue("1959");
  await page.getByLabel("3. Did it carry").selectOption("It had one, and was not renewed");
  await expect(page.getByRole("dialog")).toContainText("lost its copyright unless that was renewed");
  await inspect(page, "rights-questions");
  await page.keyboard.press("Tab");
  await press(page, /^No Copyright - United States/);
  await saved(page);
  expect((await stored(app, "cataloger", 1, "rights")).map(([text]: string[]) => text)).toEqual([
    expect.stringContaining("We believe that this item is in the public domain"),
    "http://rightsstatements.org/vocab/NoC-US/1.0/",
  ]);
});

test("a supervisor searches for headings without losing choices, and links the exact ones", async ({ app, signIn }) => {
  app.import(app.file("in.csv", "Title,Subject\nOne,Ferry; Dams\nTwo,Ferry; Woolies\nThree,\"Reed, Ann\"\n"));
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor/values?field=subject");
  await page.getByLabel("Show", { exact: true }).selectOption("Authorized in LCSH?");
  await page.getByRole("group", { name: "Heading for Ferry" }).getByLabel(/^Ferries/).check();
  await page.getByLabel("Search LCSH for Woolies").fill("sheep");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("group", { name: "Heading for Woolies" }).getByRole("radio").first()).toBeVisible();
  await expect(page.getByLabel("Search LCSH for Woolies")).toBeFocused();
  await page.getByRole("group", { name: "Heading for Woolies" }).getByRole("radio").first().check();
  await inspect(page, "authority-work");
  await press(page, "Preview the chosen headings");
  await press(page, /^Change 2/);
  await press(page, "Link the 1 value that matches exactly");
  await press(page, /^Change 1/);
  await expect(page.getByText("Linked: 3")).toBeVisible();
  expect((await stored(app, "supervisor", 2, "subject")).map(([text, vocabulary]: string[]) => `${text} ${vocabulary}`)).toEqual(["Ferries lcsh", "Sheep lcsh"]);
  await follow(page, "In all collections");
  await inspect(page, "values-everywhere");
});
