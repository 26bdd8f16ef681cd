import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { box, downloaded, edit, expect, follow, hydrated, press, saved, test } from "../support/fixtures";
import type { Installation } from "../support/installation";
import { inspect } from "../support/looking";

const RIGHTS = "http://rightsstatements.org/vocab/NoC-US/1.0/";

/** An invented harbor scene, or the back of a card. */
function drawn(page: Page, seed: number, isBack: boolean): Promise<string> {
  return page.evaluate(
    ({ seed, isBack }) => {
      const canvas = Object.assign(document.createElement("canvas"), { width: 480, height: 320 });
      const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
      const fill = (color: string, x: number, y: number, width: number, height: number) => {
        pen.fillStyle = color;
        pen.fillRect(x, y, width, height);
      };
      fill("#e9dfc7", 0, 0, 480, 320);
      if (isBack) {
        fill("#8a7656", 240, 30, 2, 260);
        fill("#b9a681", 390, 30, 60, 70 + seed);
      } else {
        fill("#a9a48f", 0, 200, 480, 120);
        for (let at = 0; at < 5; at++) {
          const height = 30 + (((seed + 2) * (at + 3) * 17) % 110);
          fill(at % 2 ? "#6b5a43" : "#84704f", 30 + at * 85, 200 - height, 60, height);
        }
        fill("#3f3426", 60 + ((seed * 67) % 260), 235, 110, 22);
      }
      return canvas.toDataURL().split(",")[1];
    },
    { seed, isBack },
  );
}

async function folder(page: Page, app: Installation, name: string, files: string[]): Promise<string> {
  const path = join(app.folder, name);
  for (const [at, file] of files.entries()) {
    mkdirSync(join(path, file, ".."), { recursive: true });
    writeFileSync(join(path, file), await drawn(page, at, file.includes("back")), "base64");
  }
  return path;
}

/** As from the desktop, so that the page is given real folders. */
async function drop(page: Page, ...files: string[]): Promise<void> {
  await expect(page.locator("#add-scans")).toHaveAttribute("data-ready");
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"] as const) {
    await session.send("Input.dispatchDragEvent", { type, x: 400, y: 90, data: { items: [], files, dragOperationsMask: 1 } });
  }
}

test("a dropped folder goes through a student and a supervisor to a repository, and on to the hub", async ({ app, signIn }) => {
  const student = await signIn("cataloger");
  const page = await signIn("supervisor");
  await page.getByLabel("Name").fill("Harbor postcards");
  await page.getByLabel("Not yet").check();
  await press(page, "Create collection");
  await inspect(page, "project-checklist");

  await follow(page, "Set the defaults");
  await hydrated(page);
  await box(page, "type").pressSequentially("Ima");
  await page.getByRole("option", { name: /^Image/ }).first().click();
  await box(page, "rights").fill(RIGHTS);
  await page.getByPlaceholder("The rights in your own words").fill("Please credit the library.");
  await saved(page);
  await inspect(page, "project-defaults");
  await follow(page, "Done");
  await page.getByLabel("Instructions for catalogers").fill("Copy the caption as the title.\nTake the date from the postmark.");
  await press(page, "Save the instructions");

  await follow(page, "Add the scans");
  const scans = ["pc_001.png", "pc_002_front.png", "pc_002_back.png", "pc_003.png", "Thumbs.db"];
  await drop(page, await folder(page, app, "box 1", scans));
  await expect(page.locator("#scan-summary")).toContainText("From 4 files: 3 items, 1 of them with 2 pages.");
  await inspect(page, "project-scans");
  await press(page, "Add the scans");
  await expect(page.locator("#outcome")).toContainText("3 new, 2 pages");
  await follow(page, "Continue");
  await expect(page.locator("#count")).toHaveText("3 items and 2 pages");
  await follow(page, "Assign the drafts");
  await page.getByLabel("Assign to").selectOption("cataloger");
  await page.getByLabel("Message").fill("By Friday, please.");
  await inspect(page, "project-assign");
  await press(page, "Assign");
  await expect(page.getByRole("status")).toContainText("Assign to cataloger: 3 changed");

  await student.goto("/");
  await expect(student.locator(".pile li")).toHaveText(["pc_001.png", "pc_002", "pc_003.png"]);
  await inspect(student, "project-home");
  await follow(student, "Start");
  for (const [file, title] of [["pc_001.png", "Ferry landing at low tide"], ["pc_002", "Greetings from the canneries"], ["pc_003.png", "Lumber schooner"]]) {
    await hydrated(student);
    await expect(student.locator("h1").first()).toHaveText(file);
    await expect(student.locator(".instructions")).toContainText("postmark");
    await box(student, "title").fill(title);
    await box(student, "date").fill("1912");
    await expect(student.locator(".all-clear")).toContainText("Its link is added once the item is online.");
    await saved(student);
    await inspect(student, `project-form-${file}`);
    await press(student, "Submit");
  }
  await expect(student.getByRole("heading", { level: 1 })).toHaveText("Collections");

  await page.goto("/");
  await follow(page, "Review");
  await follow(page, "Start reviewing");
  for (const title of ["Ferry landing", "Greetings"]) {
    await hydrated(page);
    await expect(page.locator("h1").first()).toContainText(title);
    await press(page, "Approve");
  }
  await expect(page.locator("h1").first()).toContainText("Lumber");
  await page.getByLabel("Comment").fill("Name the ship.");
  await press(page, "Send back");
  await expect(page.getByText("Nothing is waiting.")).toBeVisible();
  await student.reload();
  await expect(student.locator(".pile")).toContainText("Name the ship.");

  const harvest = async () => (await fetch(`${app.url}/oai?verb=ListRecords&metadataPrefix=oai_qdc`, { headers: { "user-agent": "Hub harvester 2.1" } })).text();
  expect(await harvest()).toContain("noRecordsMatch");
  await page.goto("/");
  await follow(page, "Make your repository's sheet");
  await expect(page.locator("#delivery")).toContainText("Awaiting its link: 2");
  await page.getByLabel("Your repository").selectOption("Islandora Workbench");
  await inspect(page, "project-export");
  await press(page, "Make the sheet of new items");
  await expect(page.locator("#count")).toHaveText("It holds 2 items and 2 pages.");
  await inspect(page, "project-sheet");
  const rows = (await downloaded(page, () => follow(page, "Download the sheet"))).trim().split("\r\n");
  expect(rows.map((row) => row.split(",").slice(0, 6).join())).toEqual([
    "id,parent_id,field_weight,field_member_of,file,title",
    "pc_001,,,,pc_001.png,Ferry landing at low tide",
    "pc_002,,,,,Greetings from the canneries",
    "pc_002_front,pc_002,1,,pc_002_front.png,Page 1",
    "pc_002_back,pc_002,2,,pc_002_back.png,Page 2",
  ]);

  await follow(page, "Add the links");
  await inspect(page, "project-links");
  const loaded = rows.map((row, at) => `${at ? 40 + at : "node_id"},${row}`).join("\n");
  await page.getByLabel("Sheet", { exact: true }).setInputFiles(app.file("output.csv", loaded));
  await page.getByLabel("Pattern for its rows").fill("https://library.example.org/node/{node_id}");
  await press(page, "Match the sheet");
  await expect(page.locator("#count")).toHaveText("2 items would get a link, and 2 would go to the hub.");
  await inspect(page, "project-matches");
  await press(page, "Add the selected links");
  await expect(page.locator("#delivery")).toContainText("The hub gets 2 of 3 items.");
  expect((await harvest()).match(/(?<=<dc:identifier>)[^<]*/g)).toEqual(["https://library.example.org/node/41", "https://library.example.org/node/42"]);
  await page.reload();
  await expect(page.locator("#visits")).toContainText(/2 records as oai_qdc\.\s*By Hub harvester 2\.1/);
  await inspect(page, "project-harvested");
});

test("drops add up, are grouped as the person chooses, and may be more than one request holds", async ({ app, signIn }) => {
  app.import(app.file("empty.csv", "Title\n"));
  const page = await signIn("cataloger");
  await page.goto("/collections/harbor");
  const summary = page.locator("#scan-summary");
  await drop(page, await folder(page, app, "one", ["photo_1.png", "photo_2.png", "photo_3.png"]));
  await expect(summary).toContainText("3 items.");
  await page.getByLabel("3 pages: photo_1.png … photo_3.png").check();
  await expect(summary).toContainText("1 item with 3 pages");
  const many = join(app.folder, "two");
  mkdirSync(many);
  for (let number = 0; number < 510; number++) writeFileSync(join(many, `sheet${number}.pdf`), `%PDF ${number}`);
  await page.getByLabel("Choose a folder").setInputFiles(many);
  await expect(summary).toContainText("From 513 files");
  await page.getByLabel("Each folder is one item").check();
  await expect(summary).toContainText("2 items, each with 3 to 510 pages");
  await press(page, "Add the scans");
  await expect(page.locator("#outcome")).toContainText("2 new, 513 pages", { timeout: 90_000 });
});

test("two supervisors' defaults are merged, and can be filled into drafts", async ({ app, signIn }) => {
  app.import(app.file("drafts.csv", "Title,Publisher\nMill,\nDock,Own press\n"));
  const pages = [await signIn("supervisor"), await signIn("administrator")];
  for (const page of pages) {
    await page.goto("/collections/harbor/defaults");
    await hydrated(page);
  }
  await box(pages[0], "date").fill("1912");
  await saved(pages[0]);
  await box(pages[1], "type").fill("Image");
  await saved(pages[1]);
  await expect(box(pages[1], "date")).toHaveValue("1912");
  await pages[1].goto("/collections/harbor/settings");
  await press(pages[1], "Fill them into the drafts…");
  await press(pages[1], "Change 2 records");
  await edit(pages[0], 2);
  await expect(box(pages[0], "date")).toHaveValue("1912");
  await expect(box(pages[0], "type")).toHaveValue("Image");
});

test("a version, the trash and a collection are thrown away, each after saying what will go", async ({ app, signIn }) => {
  app.import(app.file("two.csv", "Title\nGift of a private donor\nFerry dock\n"));
  const page = await signIn("supervisor");
  await edit(page, 1);
  const title = await box(page, "title").inputValue();
  await box(page, "title").fill("Another wording");
  await saved(page);
  await page.getByRole("tab", { name: "History" }).click();
  await follow(page, "Remove for good…");
  await expect(page.locator("main form.card")).toContainText(title);
  await inspect(page, "erase-version");
  await press(page, "Remove the version for good");
  await edit(page, 1);
  await page.getByRole("tab", { name: "History" }).click();
  await expect(page.locator(".history")).toContainText("This version has been removed for good.");
  await expect(page.locator(".history")).not.toContainText(title);

  await page.locator("#more summary").click();
  await press(page, "Delete");
  await follow(page, /^In the trash/);
  await follow(page, "Empty the trash…");
  await inspect(page, "erase-trash");
  await press(page, "Empty the trash for good");
  await expect(page.locator("main")).toContainText("gone for good");

  await page.goto("/collections/harbor/settings");
  await press(page, "Archive the collection");
  await inspect(page, "erase-settings");
  await follow(page, "Delete the collection…");
  await page.getByLabel("To confirm").fill("harbor");
  await inspect(page, "erase-collection");
  await press(page, "Delete the collection for good");
  await expect(page.locator("main")).toContainText("gone for good");
  expect(app.command(["collection", "list"])).toBe("");
});
