import { edit, expect, follow, press, saved, test } from "../support/fixtures";
import { cell, keys, openGrid, ready } from "../support/grid";
import { inspect } from "../support/looking";
import { paste, sheet, stored, type } from "../support/typing";

test("sorting, searching and filtering keep undo, and each other", async ({ app, signIn }) => {
  app.import(app.file("rows.csv", "Title,Date\nDock A,1912\nFerry,1913\nDock B,1914\n"));
  const page = await signIn("cataloger");
  const titles = page.locator("[role=gridcell]:nth-child(2) .text");
  await openGrid(page, ["date"]);
  await keys(page, "ArrowDown");
  await type(page, "Tug\n\nDock C\n");
  await keys(page, "Alt+ArrowDown");
  await follow(page, "Sort down");
  await expect(titles).toHaveText(["Tug", "Dock C", "Dock B", "Dock A", ""]);
  await page.getByPlaceholder("Search every field").fill("dock");
  await page.keyboard.press("Enter");
  await expect(titles).toHaveText(["Dock C", "Dock B", "Dock A", ""]);
  await ready(page);
  await keys(page, "Control+z", "Control+z");
  await expect(page.getByRole("alert")).toContainText("1 row not shown here");
  await saved(page);
  expect(await stored(app, 2, "title")).toEqual(["Ferry"]);
  await page.locator(".chip").click();
  await expect(titles).toHaveText(["Ferry", "Dock B", "Dock A", ""]);
  await page.goBack();
  await expect(titles).toHaveText(["Dock B", "Dock A", ""]);
});

test("pages unfold in their order and filled, and a folded object shows their errors", async ({ app, signIn }) => {
  const leaves = Array.from({ length: 45 }, (_, n) => [`p${n}`, "a", `Leaf ${n}`, n === 40 ? "someday" : ""]);
  const others = Array.from({ length: 80 }, (_, n) => [`o${n}`, "", `View ${n}`, "1912"]);
  app.import(app.file("rows.csv", sheet(["id", "parent_id", "Title", "Date"], ["a", "", "Album", "1912"], ...leaves, ...others)));
  const page = await signIn("cataloger");
  await edit(page, 46);
  await expect(page.locator(".outline [aria-current]")).toBeInViewport();
  await type(page, "!");
  await expect(page.locator(".outline [aria-current]")).toHaveText("Leaf 44!");
  await saved(page);
  await edit(page, 2);
  await press(page, "Move later");
  await expect(page.locator(".outline a").nth(1)).toHaveText("Leaf 1");
  await openGrid(page, ["date"]);
  await expect(cell(page, 0, 0).getByRole("img", { name: "Its pages have errors" })).toBeVisible();
  await inspect(page, "grid-folded");
  await page.locator(".fold").click();
  await expect(cell(page, 1, 1)).toHaveText("Leaf 1");
  await expect(cell(page, 2, 1)).toHaveText("Leaf 0");
  await page.locator(".fold").click();
  await keys(page, "Alt+j");
  await expect(cell(page, 41, 2)).toHaveClass(/cursor/);
  await expect(cell(page, 39, 1)).toHaveText("Leaf 38");
});

test("rows that were undone leave the count and the findings", async ({ app, signIn }) => {
  app.import(app.file("rows.csv", "Title,Date\nDock,1912\n"));
  const page = await signIn("cataloger");
  await openGrid(page, ["date"]);
  await keys(page, "ArrowDown");
  await paste(page, "Ferry\tsomeday\nTug\tsomeday\n");
  await expect(page.locator("#count")).toHaveText("3 records");
  await saved(page);
  await keys(page, "Control+z");
  await expect(page.locator("#count")).toHaveText("1 record");
  await keys(page, "Control+Home", "Alt+j");
  await expect(page.getByRole("alert")).toContainText("no more findings");
  await saved(page);
  await keys(page, "Control+Shift+z");
  await saved(page);
  await expect(page.locator("#count")).toHaveText("3 records");
  expect(await stored(app, 3, "title")).toEqual(["Tug"]);
});

test("in the far corner, the box, its hints and the fixes are whole", async ({ app, signIn }) => {
  const rows = Array.from({ length: 60 }, (_, n) => [`View ${n}`, "fr; de; es"]);
  app.import(app.file("rows.csv", sheet(["Title", "Language"], ...rows)));
  const page = await signIn("cataloger");
  await page.setViewportSize({ width: 900, height: 700 });
  await openGrid(page, ["date", "subject", "description", "language"]);
  await keys(page, "Control+End");
  await expect(page.locator("#cell-findings .finding")).toHaveCount(3);
  await expect(page.locator("#cell-findings .fix").last()).toBeInViewport({ ratio: 1 });
  await expect(cell(page, 59, 5)).toBeInViewport({ ratio: 0.9 });
  await type(page, "en");
  for (const part of [page.locator("#cell-box"), page.locator(".popup")]) await expect(part).toBeInViewport({ ratio: 1 });
  await inspect(page, "grid-corner");
});

test("what is typed while a search is on its way goes into the row that it finds", async ({ app, signIn }) => {
  app.import(app.file("rows.csv", "Title,Date\nDelta,1904\nBravo,1902\n"));
  const page = await signIn("cataloger");
  await openGrid(page, ["date"]);
  let answer = () => {};
  const answered = new Promise<void>((resolve) => (answer = resolve));
  await page.route("**/grid/view?*", (route) => answered.then(() => route.continue()));
  await page.getByPlaceholder("Search every field").fill("bravo");
  await keys(page, "Enter");
  await type(page, "Harbor\t");
  await cell(page, 1, 2).click();
  await type(page, "19");
  await expect(page.getByRole("alert")).toContainText("not kept in this browser");
  answer();
  await ready(page);
  await type(page, "12\n");
  await saved(page);
  expect([await stored(app, 1, "title"), await stored(app, 2, "title"), await stored(app, 2, "date")]).toEqual([["Delta"], ["Harbor"], ["1912"]]);
});

test("a reload in a new row keeps the cursor, and where Enter returns", async ({ app, signIn }) => {
  app.import(app.file("rows.csv", "Title,Date\nDelta,1904\n"));
  const page = await signIn("cataloger");
  page.on("dialog", (dialog) => dialog.accept());
  await openGrid(page, ["date"]);
  await type(page, "\nHalf");
  await page.reload();
  await ready(page);
  await type(page, "Whole\t");
  await saved(page);
  await page.reload();
  await ready(page);
  await type(page, "1920\nNext\n");
  await saved(page);
  const titles = await Promise.all([1, 2, 3].map((id) => stored(app, id, "title")));
  expect([titles, await stored(app, 2, "date")]).toEqual([[["Delta"], ["Whole"], ["Next"]], ["1920"]]);
});
