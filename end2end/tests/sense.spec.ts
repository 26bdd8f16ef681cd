import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { box, edit, expect, finding, follow, press, saved, test } from "../support/fixtures";
import { inspect } from "../support/looking";

test("a slip arrives with the save, and is corrected or added to our words", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title\nThe crossing\n"));
  const page = await signIn("cataloger");
  await edit(page, 1);
  await box(page, "title").fill("A portriat of the famly");
  await box(page, "title").blur();
  await saved(page);
  await expect(finding(page, "spelling")).toHaveCount(2);
  await inspect(page, "spelling");
  await press(page, "Change “portriat” to “portrait”");
  await expect(box(page, "title")).toHaveValue("A portrait of the famly");
  await press(page, "Add to our words");
  await expect(page.getByText("Remembered.")).toBeVisible();
  await expect(finding(page, "spelling")).toHaveCount(0);
  await expect(box(page, "title")).toBeFocused();
});

test("a supervisor reads the words, the wording list and the duplicates", async ({ app, signIn }) => {
  const rows = ["The famly camp,1912,Illegal aliens", "The ferry,1912,Ferries", "The Ferry.,1912,Boats"];
  app.import(app.file("three.csv", `Title,Date,Subject\n${rows.join("\n")}\n`));
  const page = await signIn("supervisor");
  await page.goto("/collections/harbor/values");
  await follow(page, "Words");
  await expect(page.getByRole("row", { name: /famly/ })).toContainText("family");
  await inspect(page, "words");
  await press(page, "Keep throughout");
  await expect(page.getByRole("row", { name: /illegal aliens/ })).toContainText("Kept throughout");
  await press(page, "Add to our words");
  await follow(page, "Change our wording list and our words");
  await expect(page.getByRole("button", { name: "Remove famly" })).toBeVisible();
  await page.getByLabel("Term of a new term").fill("ferry");
  await inspect(page, "wording list");
  await press(page, "Save the list");
  await expect(page.getByLabel("Term of ferry")).toBeVisible();

  await page.goto("/collections/harbor/overview");
  await follow(page, "Duplicates");
  await expect(page.getByRole("row", { name: /Subject/ })).toContainText("differs");
  await inspect(page, "duplicates");
  await press(page, "Move record 3 to the trash…");
  await press(page, "Change 1 record");
  await expect(page.getByText("No two records look like one item.")).toBeVisible();
});

test("a check of links shows its progress, and keeps what it found when it is cancelled", async ({ app, signIn }) => {
  let asked = 0;
  const repository = createServer((_, reply) => {
    asked += 1;
    reply.writeHead(404).end();
  });
  await new Promise<void>((listening) => repository.listen(0, "127.0.0.1", listening));
  const { port } = repository.address() as AddressInfo;
  const rows = Array.from({ length: 200 }, (_, n) => `View ${n},http://127.0.0.1:${port}/${n}`);
  app.import(app.file("many.csv", `Title,Identifier\n${rows.join("\n")}\n`));
  const page = await signIn("administrator");
  await page.goto("/settings");
  await page.getByRole("checkbox", { name: /private/ }).check();
  await page.getByRole("button", { name: /Save/ }).click();
  await page.goto("/collections/harbor/overview");
  await press(page, "Check links");
  await expect.poll(() => asked).toBeGreaterThan(2);
  await press(page, "Cancel");
  await expect(page.getByText("What it found before it stopped is kept.")).toBeVisible();
  await inspect(page, "links checked");
  repository.close();
  await edit(page, 1);
  await expect(finding(page, "link-broken")).toContainText("404");
});
