import type { Page } from "@playwright/test";
import { box, edit, expect, field, finding, follow, press, saved, test } from "../support/fixtures";
import { cell, keys, openGrid } from "../support/grid";
import { inspect } from "../support/looking";
import { compose, paste, sendKey, shows, stored, storedValues, type } from "../support/typing";

test.beforeEach(({ app }) => app.import(app.file("three.csv", "Title,Date,Type\nDock,May 1912,\nFerry,,\nTug,,\n")));

test("a composition is one act, and its steps are never saved", async ({ app, signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  await type(page, " at ");
  await compose(page, ["s", "shang", "shang hai"], "上海");
  await shows(page, "title", ["Dock at 上海"]);
  await page.keyboard.press("Control+z");
  await saved(page);
  expect(await stored(app, 1, "title")).toEqual(["Dock at "]);
});

test("the Enter that ends a composition in Safari stays in the box", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  await sendKey(page, { key: "Enter", keyCode: 229 });
  await expect(box(page, "title")).toBeFocused();
  await openGrid(page, []);
  await type(page, "上");
  await sendKey(page, { key: "Enter", keyCode: 229 });
  await expect(page.locator("#cell-box")).toHaveValue("上");
});

test("shortcuts work where Option is also AltGraph, and AltGr still types", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  const held = { altKey: true, ctrlKey: true, modifierAltGraph: true };
  expect(await sendKey(page, { key: "ś", code: "KeyS", ...held })).toBe(false);
  await page.evaluate(() => Object.defineProperty(navigator, "platform", { value: "MacIntel" }));
  await sendKey(page, { key: "∆", code: "KeyJ", ...held });
  await expect(box(page, "date")).toBeFocused();
});

test("a shortcut never reaches the browser's menus, even held or outside a field", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  expect(await sendKey(page, { key: "t", code: "KeyT", altKey: true, repeat: true })).toBe(true);
  await page.getByRole("tab", { name: "XML" }).focus();
  expect(await sendKey(page, { key: "t", code: "KeyT", altKey: true })).toBe(true);
});

test("Ctrl+Z in Another field is that box's own", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  await type(page, "side");
  await page.keyboard.press("Alt+g");
  // Chromium begins a new step of its undo whenever the page changes, as it does when the title is saved.
  await type(page, "P");
  await page.keyboard.press("Control+z");
  await expect(page.getByLabel("Field to add")).toHaveValue("");
  await page.keyboard.press("Control+z");
  await shows(page, "title", ["Dockside"]);
});

test("after a semicolon the last part has hints, and the chosen one gets its own box", async ({ app, signIn }) => {
  app.command(["vocabulary", "load", "topics", app.file("topics.csv", "uri,label\nhttps://example.org/t/9,Gillnetting\n")]);
  const page = await signIn("cataloger");
  await edit(page, 2);
  await box(page, "subject").pressSequentially("Boats; Gill");
  await expect(page.getByRole("option", { name: /Gillnetting/ }).first()).toBeVisible();
  await keys(page, "ArrowDown", "Enter");
  await saved(page);
  expect((await storedValues(app, 2)).slice(1).map(({ text, uri }) => [text, uri])).toEqual([
    ["Boats", undefined],
    ["Gillnetting", "https://example.org/t/9"],
  ]);
});

test("the hints cover no fix", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 2);
  await box(page, "language").pressSequentially("fr");
  await expect(page.getByRole("listbox")).toBeVisible();
  await expect(field(page, "language").locator(".fix").first()).toBeVisible();
  await inspect(page, "hints-below-a-fix");
  await field(page, "language").locator(".fix").first().click();
  await expect(finding(page, "language-form")).toHaveCount(0);
});

test("a cell starts with a dead key or an input method", async ({ app, signIn }) => {
  const page = await signIn("cataloger");
  await openGrid(page, []);
  await compose(page, ["^"], "î");
  await type(page, "le\n");
  await compose(page, ["s", "shang hai"], "上海");
  await cell(page, 2, 1).click();
  await saved(page);
  expect([await stored(app, 1, "title"), await stored(app, 2, "title")]).toEqual([["île"], ["上海"]]);
});

test("the down arrow leaves a cell though its hints are open", async ({ app, signIn }) => {
  const page = await signIn("cataloger");
  await openGrid(page, ["type"]);
  await type(page, "\tText");
  await expect(page.getByRole("listbox")).toBeVisible();
  await keys(page, "ArrowDown");
  await type(page, "Sound\n");
  await saved(page);
  expect([await stored(app, 1, "type"), await stored(app, 2, "type")]).toEqual([["Text"], ["Sound"]]);
});

test("Ctrl+Z in a cell that was only opened takes back nothing else", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await openGrid(page, []);
  await type(page, "Pier\n");
  await keys(page, "F2", "Control+z");
  await saved(page);
  await expect(cell(page, 0, 1)).toHaveText("Pier");
});

test("a primary button is readable under the mouse", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  const button = page.getByRole("button", { name: "Submit", exact: true });
  const background = await button.evaluate((own) => getComputedStyle(own).backgroundColor);
  await button.hover();
  await expect(button).toHaveCSS("background-color", background);
});

test("Back after signing out shows no private page", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await follow(page, "harbor");
  await follow(page, "Overview");
  await press(page, "Sign out");
  await page.waitForURL(/sign-in/);
  for (let step = 0; step < 2; step++) {
    await page.goBack();
    await expect(page.getByLabel("Password")).toBeVisible();
  }
});

test("only a page with an editor downloads it", async ({ signIn }) => {
  const page = await signIn("supervisor");
  const fetched: string[] = [];
  page.on("request", (request) => fetched.push(request.url()));
  for (const path of ["", "/import", "/batch"]) await page.goto(`/collections/harbor${path}`);
  expect(fetched.filter((url) => url.endsWith("pages.js"))).toHaveLength(3);
  expect(fetched.filter((url) => /(cardwright|grid)(\.js|_bg)/.test(url))).toEqual([]);
});

test("a composition that is cancelled, and a Tab that only passes, leave a cell alone", async ({ app, signIn }) => {
  const page = await signIn("cataloger");
  await openGrid(page, ["date"]);
  const titles = () => Promise.all([1, 2].map((id) => stored(app, id, "title")));
  const before = await titles();
  await compose(page, ["k", "か", ""], "");
  await type(page, "\t1950\n1951\n");
  await saved(page);
  expect([await titles(), await stored(app, 2, "date")]).toEqual([before, ["1951"]]);
});

test.describe("while the next record loads", () => {
  /** Returns what lets it come. */
  async function delayRecords(page: Page) {
    let answer = () => {};
    const answered = new Promise<void>((resolve) => (answer = resolve));
    await page.route("**/records/*/data*", (route) => answered.then(() => route.continue()));
    return answer;
  }

  test("the caret's keys and the other boxes work, and nothing is called saved", async ({ app, signIn }) => {
    const page = await signIn("cataloger");
    await edit(page, 1);
    const answer = await delayRecords(page);
    for (const [pressed, text] of [
      [["Alt+n", "Control+a"], "Harbxr"],
      [["ArrowLeft", "Backspace"], "o"],
      [["Home"], "The "],
      [["Alt+g"], "subj\nBoats"],
      [["Alt+g"], "subj\nDocks"],
    ] as const) {
      await keys(page, ...pressed);
      await type(page, text);
    }
    await expect(page.locator("#save-state")).toHaveText("Not saved yet");
    answer();
    await shows(page, "subject", ["Boats", "Docks"]);
    await saved(page);
    expect([await stored(app, 2, "title"), await stored(app, 2, "subject")]).toEqual([["The Harbor"], ["Boats", "Docks"]]);
  });

  test("a key that cannot wait stops the typing, until Esc", async ({ app, signIn }) => {
    const page = await signIn("cataloger");
    await edit(page, 1);
    const answer = await delayRecords(page);
    await keys(page, "Alt+n", "Control+Backspace");
    await type(page, "Bar");
    answer();
    await expect(page.getByRole("alert")).toContainText("Press Esc");
    await type(page, "ge");
    await expect(page.getByRole("alert")).toContainText("in no box: “Barge”");
    await keys(page, "Escape");
    await type(page, " boat");
    await expect.poll(() => stored(app, 2, "title")).toEqual(["Ferry boat"]);
  });
});

test("typing after a move that was refused goes into no record", async ({ app, signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 3);
  await keys(page, "Alt+n");
  await expect(page.getByRole("alert")).toContainText("the last record");
  await type(page, "Next item\t1999");
  await expect(page.getByRole("alert")).toContainText("“Next item 1999”");
  await box(page, "title").click();
  await saved(page);
  expect([await stored(app, 3, "title"), await stored(app, 3, "date")]).toEqual([["Tug"], []]);
});

test("Enter returns to where a row began, also after a paste or an undo", async ({ app, signIn }) => {
  const page = await signIn("cataloger");
  await openGrid(page, ["date"]);
  await paste(page, "One");
  await type(page, "\t1590\n");
  await keys(page, "Control+z");
  await type(page, "1950\nTwo\n");
  await saved(page);
  expect([await stored(app, 1, "date"), await stored(app, 2, "title"), await stored(app, 2, "date")]).toEqual([["1950"], ["Two"], []]);
});

test("Another field stays when every field shows, and Tab also takes its name", async ({ app, signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 2);
  for (const text of ["contrib\nSmith", "source\tBox 1", "subj\nFerries"]) {
    await keys(page, "Alt+g");
    await type(page, text);
  }
  await saved(page);
  expect([await stored(app, 2, "source"), await stored(app, 2, "subject")]).toEqual([["Box 1"], ["Ferries"]]);
});

test("a comment that is not sent, or a name that is no field's, is not left behind", async ({ signIn }) => {
  const page = await signIn("cataloger");
  await edit(page, 1);
  await keys(page, "Alt+c");
  await expect(page.locator("#comment")).toBeFocused();
  await type(page, "Right?");
  await keys(page, "Alt+o");
  await expect(page.getByRole("alert")).toContainText("First send or clear your comment");
  await keys(page, "Escape", "Control+a", "Backspace", "Alt+g");
  await type(page, "extent\n");
  await compose(page, ["t"], "東京");
  await paste(page, " map");
  await expect(page.getByRole("alert")).toContainText("in no box: “東京 map”");
  await keys(page, "Escape", "Alt+n");
  await expect(page.getByRole("alert")).toContainText("First add or clear “extent”");
});
