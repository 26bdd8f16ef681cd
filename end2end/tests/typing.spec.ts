import { box, boxes, edit, expect, field, finding, follow, hydrated, press, SAMPLE, saved, test } from "../support/fixtures";
import { editElsewhere, paste, recordId, sheet, shows, startRecord, stored, storedValues, texts, type } from "../support/typing";

test.describe("in a new record", () => {
  test.beforeEach(({ app }) => app.import(app.file("empty.csv", "Title\n")));

  test("Tab goes from box to box and nowhere else", async ({ app, signIn }) => {
    const page = await signIn("cataloger");
    const id = await startRecord(page);
    await expect(box(page, "title")).toBeFocused();
    await type(page, "Net loft\tcirca 1925");
    await expect(finding(page, "date-syntax")).toBeVisible();
    for (const next of (await page.locator("[data-row]").all()).slice(2)) {
      await page.keyboard.press("Tab");
      await expect(next).toBeFocused();
    }
    await saved(page);
    expect((await storedValues(app, id)).map(({ text }) => text)).toEqual(["Net loft", "circa 1925"]);
  });

  test("undo takes back a paste and leaves the title", async ({ app, signIn }) => {
    const page = await signIn("cataloger");
    const id = await startRecord(page);
    await type(page, "Net loft");
    await box(page, "subject").focus();
    await paste(page, "a; b");
    await shows(page, "subject", ["a", "b"]);
    await page.keyboard.press("Control+z");
    await shows(page, "subject", []);
    await saved(page);
    expect(await storedValues(app, id)).toEqual([{ term: "title", text: "Net loft" }]);
    await page.keyboard.press("Control+z");
    await expect(box(page, "title")).toBeFocused();
    await shows(page, "title", []);
    await page.keyboard.press("Control+Shift+z");
    await page.keyboard.press("Meta+Shift+z");
    await shows(page, "subject", ["a", "b"]);
  });

  test("letters typed at once after Enter land in the new box", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await startRecord(page);
    await box(page, "subject").focus();
    await type(page, "Ferries\nDocks\nTides");
    await shows(page, "subject", ["Ferries", "Docks", "Tides"]);
  });

  test("pastes from Word and Excel arrive clean", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await startRecord(page);
    const cases: [string, string, string[]][] = [
      ["title", "Net loft\r\n", ["Net loft"]],
      ["subject", "•\tFerries\r\n•\tDocks\r\n", ["Ferries", "Docks"]],
      ["creator", "Ito, Ben\tOkafor, Ada\r\n", ["Ito, Ben", "Okafor, Ada"]],
      ["description", '"One.\nThe ""Alma"""\r\n', ['One.\nThe "Alma"']],
    ];
    for (const [id, pasted, expected] of cases) {
      await box(page, id).focus();
      await paste(page, pasted);
      await shows(page, id, expected);
    }
  });

  test("a value shows how it will be split, and can be kept whole", async ({ app, signIn }) => {
    const extent = "1 map : col. ; 45 x 60 cm";
    const formats = () => app.command(["export", "--collection", "harbor", "--to", "oai_dc", "--all"]).match(/<dc:format>.*</g);
    const page = await signIn("cataloger");
    await startRecord(page);
    await box(page, "format").pressSequentially(extent);
    await expect(field(page, "format").locator(".part")).toHaveText(["1 map : col.", "45 x 60 cm"]);
    await saved(page);
    expect(formats()).toHaveLength(2);
    await press(page, "Keep as one value");
    await saved(page);
    expect(formats()).toEqual([`<dc:format>${extent}<`]);

    await page.keyboard.press("Alt+r");
    await paste(page, extent);
    await expect(boxes(page, "format")).toHaveCount(2);
    await press(page, "Keep as one value");
    await shows(page, "format", [extent]);
    await saved(page);
    const exported = app.command(["export", "--collection", "harbor", "--to", "csv", "--all"]);
    app.command(["import", "--collection", "copy", app.file("copy.csv", exported)]);
    expect(app.command(["export", "--collection", "copy", "--to", "oai_dc", "--all"])).toContain(`>${extent}<`);
  });

  test("the next record takes what is typed before it has arrived", async ({ app, signIn }) => {
    const page = await signIn("cataloger");
    const first = await startRecord(page);
    await type(page, "First\t1921");
    await page.route("**/data*", (route) => setTimeout(() => void route.continue(), 500));
    await page.keyboard.press("Alt+o");
    await type(page, "Second one\t");
    await page.keyboard.press("Alt+i");
    await type(page, "-05");
    await shows(page, "date", ["1921-05"]);
    await expect(page.locator(".alerts")).toContainText(/“First” was submitted with \d errors/);
    await saved(page);
    expect((await storedValues(app, first)).map(({ text }) => text)).toEqual(["First", "1921"]);
    expect(await stored(app, recordId(page), "title")).toEqual(["Second one"]);
  });

  test("findings are reached and fixed by key, and a choice is left to the person", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await startRecord(page);
    await type(page, "Net loft\tMarch 4, 1923");
    await box(page, "title").focus();
    await page.keyboard.press("Alt+j");
    await page.keyboard.press("Alt+k");
    await shows(page, "date", ["1923-03-04"]);
    await box(page, "date").fill("3/4/1950");
    await page.keyboard.press("Alt+k");
    await expect(page.getByRole("button", { name: /1950-03-04/ })).toBeFocused();
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Enter");
    await shows(page, "date", ["1950-04-03"]);
    await page.keyboard.press("Alt+t");
    await expect(page.getByRole("button", { name: "Language and authority of Date" })).toBeFocused();
    await page.keyboard.press("Escape");
    await expect(box(page, "date")).toBeFocused();
    await box(page, "creator").press("Alt+m");
    await expect(page.getByLabel("Creator is not applicable")).toBeChecked();
  });

  test("one that was never typed in leaves nothing behind", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await startRecord(page);
    await type(page, "\t\t");
    await page.keyboard.press("Alt+s");
    await expect(page.locator(".alerts")).toContainText("Nothing has been typed");
    await page.goto("/collections/harbor");
    await expect(page.getByText("This collection has no records yet.")).toBeVisible();
  });

  test("text typed offline in one is offered again", async ({ app, signIn, expectedErrors }) => {
    expectedErrors.push(/ERR_INTERNET_DISCONNECTED/);
    const page = await signIn("cataloger");
    const id = await startRecord(page);
    await page.context().setOffline(true);
    await type(page, "Typed in the dark");
    await expect(page.locator("#save-state")).toHaveText("Not saved");
    await page.close();
    await page.context().setOffline(false);
    const again = await page.context().newPage();
    await startRecord(again);
    await follow(again, "Typed in the dark");
    await expect.poll(() => stored(app, id, "title")).toEqual(["Typed in the dark"]);
  });
});

test("a removal is undone after another edit", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title,Subject\nMill,Dams; Mills; Weirs\n"));
  const page = await signIn("cataloger");
  await edit(page, 1);
  await box(page, "subject").press("Alt+r");
  await box(page, "subject").fill("Sawmills");
  await press(page, "Undo");
  await page.keyboard.press("Alt+z");
  await shows(page, "subject", ["Dams", "Mills", "Weirs"]);
});

test.describe("with a transcript", () => {
  const middle = Array.from({ length: 600 }, (_, line) => `Line ${line} of the log.`).join("\n");
  const transcript = `Dear <i>Ann</i>,\n\n${middle}\nYours truly`;

  test.beforeEach(({ app }) => app.import(app.file("one.csv", sheet(["Title", "Description"], ["Letter", transcript]))));

  test("another tab's save leaves the box with the cursor alone, and both passages are kept", async ({ app, signIn }) => {
    const page = await signIn("cataloger");
    const other = await page.context().newPage();
    await edit(page, 1);
    await edit(other, 1);
    await box(other, "description").fill(transcript.replace("Dear", "Dearest"));
    await saved(other);
    await box(page, "description").press("Control+End");
    await type(page, ", Jo");
    await expect(field(page, "description")).toContainText("Someone else has changed this field");
    await type(page, "anna");
    await saved(page);
    const both = `${transcript.replace("Dear", "Dearest")}, Joanna`;
    expect(await texts(page, "description")).toEqual([`${transcript}, Joanna`]);
    expect(await stored(app, 1, "description")).toEqual([both]);
    await page.keyboard.press("Tab");
    await shows(page, "description", [both]);
    await page.keyboard.press("Control+z");
    await shows(page, "description", [transcript.replace("Dear", "Dearest")]);
  });

  test("a clash at its end shows the words that differ, and my sentence stays until I choose", async ({ app, signIn }) => {
    const [page, other] = [await signIn("cataloger"), await signIn("supervisor")];
    await edit(page, 1);
    await edit(other, 1);
    await box(other, "description").fill(`${transcript} Theirs`);
    await saved(other);
    await box(page, "description").press("Control+End");
    await type(page, " Mine");
    await expect(page.locator(".conflict mark")).toHaveText(["Mine", "Theirs"]);
    await type(page, " too");
    await expect(page.locator(".conflict mark")).toHaveText(["Mine too", "Theirs"]);
    expect(await stored(app, 1, "description")).toEqual([`${transcript} Theirs`]);
    await press(page, "Keep theirs");
    await shows(page, "description", [`${transcript} Theirs`]);
    await page.keyboard.press("Control+z");
    await expect(page.locator(".conflict mark")).toHaveText(["Mine too", "Theirs"]);
    await press(page, "Keep mine");
    await saved(page);
    expect(await stored(app, 1, "description")).toEqual([`${transcript} Mine too`]);
    await page.keyboard.press("Control+z");
    await saved(page);
    expect(await stored(app, 1, "description")).toEqual([`${transcript} Theirs`]);
  });

  test("the safe fixes take its tags and leave its line breaks", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await edit(page, 1);
    await page.keyboard.press("Alt+x");
    await shows(page, "description", [transcript.replace(/<\/?i>/g, "")]);
  });

  test("it opens full screen, and prints whole on a proof sheet", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await edit(page, 1);
    await box(page, "description").press("Alt+w");
    await expect.poll(async () => (await box(page, "description").boundingBox())?.height).toBeGreaterThan(600);
    await page.keyboard.press("Escape");
    await expect(page.locator(".full-screen")).toHaveCount(0);
    await page.emulateMedia({ media: "print" });
    await expect(page.locator(".proof")).toContainText("Line 599 of the log.");
    await expect(page.locator("button:visible, textarea:visible")).toHaveCount(0);
  });

  test("Review and History show the changed words, in local time", async ({ app, browser, signIn }) => {
    const signedIn = await signIn("cataloger");
    const storageState = await signedIn.context().storageState();
    const page = await (await browser.newContext({ baseURL: app.url, storageState, timezoneId: "Asia/Kathmandu" })).newPage();
    await edit(page, 1);
    await box(page, "description").fill(transcript.replace("Line 400", "Page 400"));
    await saved(page);
    await page.getByRole("tab", { name: "Review" }).click();
    await expect(page.getByRole("heading", { name: "Since it was imported" })).toBeVisible();
    await expect(page.locator(".side mark")).toHaveText(["Line", "Page"]);
    await page.getByRole("tab", { name: "History" }).click();
    const when = page.locator(".history .quiet").first();
    await expect(when).toHaveText(/^[\d-]+ \d\d:\d\d$/);
    const shown = Date.parse(`${(await when.innerText()).replace(" ", "T")}+05:45`);
    expect(Math.abs(Date.now() - shown)).toBeLessThan(10 * 60_000);
  });
});

test("each value has its own direction", async ({ app, signIn }) => {
  const arabic = "ميناء Astoria عند الغروب";
  app.import(app.file("one.csv", sheet(["Title", "Subject"], [arabic, `Harbors; ${arabic}`])));
  const page = await signIn("cataloger");
  await page.goto("/collections/harbor");
  await expect(page.getByRole("link", { name: arabic })).toHaveCSS("direction", "rtl");
  await edit(page, 1);
  for (const shown of [page.getByRole("heading", { level: 1 }), box(page, "title"), boxes(page, "subject").last()]) {
    await expect(shown).toHaveCSS("direction", "rtl");
  }
  await expect(box(page, "subject")).toHaveCSS("direction", "ltr");
});

test("a value's language and authority are set and cleared", async ({ app, signIn }) => {
  app.import(app.file("one.xml", '<dc xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title xml:lang="en">Mill</dc:title></dc>'));
  const page = await signIn("cataloger");
  await edit(page, 1);
  await box(page, "title").fill("Moulin");
  await page.keyboard.press("Alt+l");
  await page.getByLabel("Language of this value").fill("fr");
  await type(page, "\thttps://example.org/t/1\n");
  await expect(box(page, "title")).toBeFocused();
  await saved(page);
  expect(await storedValues(app, 1)).toEqual([{ term: "title", text: "Moulin", language: "fr", uri: "https://example.org/t/1" }]);
  await press(page, /^in French/);
  await page.getByLabel("Language of this value").fill("");
  await page.getByLabel("Authority URI").fill("");
  await saved(page);
  expect(await storedValues(app, 1)).toEqual([{ term: "title", text: "Moulin" }]);
});

test("a run keeps its list and its panel while records are fixed", async ({ app, signIn }) => {
  app.import(app.file("four.csv", "Title,Date\nOne,May 1912\nFine,1912\nTwo,June 1912\nThree,July 1912\n"));
  const page = await signIn("cataloger");
  await page.goto("/collections/harbor?rule=date-syntax");
  await follow(page, "One");
  await expect(page.locator("#place")).toHaveText("1 of 3");
  await page.getByRole("tab", { name: "XML" }).click();
  await page.keyboard.press("Alt+x");
  await page.keyboard.press("Alt+n");
  await expect(page.locator("#place")).toHaveText("2 of 3");
  await page.reload();
  await hydrated(page);
  await expect(page.locator("#xml")).toContainText("Two");
  await follow(page, "← Previous");
  await shows(page, "date", ["1912-05"]);
  await expect(page.locator("#place")).toHaveText("1 of 3");
  await page.goBack();
  await expect(box(page, "title")).toHaveValue("Two");
});

test.describe("with the sample collection", () => {
  test.beforeEach(({ app }) => app.import(SAMPLE));

  test("a duplicate has its pages, and many can be added at once", async ({ signIn }) => {
    const page = await signIn("cataloger");
    const pages = page.getByRole("navigation", { name: "Pages" });
    const choose = async (name: string) => {
      await page.locator("#more summary").click();
      await press(page, name);
    };
    await edit(page, 1);
    await choose("Make it a postcard");
    await expect(pages).toBeVisible();
    await choose("Duplicate");
    await expect(page).toHaveURL(/records\/43$/);
    await expect(pages.getByRole("link")).toHaveText([/Gillnet/, "Front", "Back"]);
    await choose("Make it a document");
    await page.getByLabel("Number of pages").fill("12");
    await press(page, "Add 12 pages");
    await expect(pages.getByRole("link")).toHaveCount(15);
  });

  test("a cataloger keeps a named template, and starts from it", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await edit(page, 1);
    await page.locator("#more summary").click();
    await page.getByLabel("Template name").fill("Lindqvist prints");
    await page.keyboard.press("Enter");
    await expect(page.locator(".alerts")).toContainText("Lindqvist prints");
    await startRecord(page);
    await press(page, "Lindqvist prints");
    await shows(page, "creator", ["Lindqvist, Marta"]);
    await expect(box(page, "title")).toBeFocused();
    await expect(box(page, "title")).toHaveValue("");
  });

  test("a record fits two screens, with its bar in view at any width", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await page.setViewportSize({ width: 1366, height: 768 });
    await edit(page, 2);
    expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBeLessThanOrEqual(1400);
    await expect(field(page, "identifier").getByRole("link", { name: "Open this link" })).toHaveAttribute("href", /^https:/);
    for (const width of [1366, 960, 680]) {
      await page.setViewportSize({ width, height: 500 });
      await page.locator("[data-row]").last().focus();
      await expect(page.locator("#save-state")).toBeInViewport();
    }
  });

  test("the menu closes on Esc, and submitting and deleting say what they did", async ({ signIn }) => {
    const page = await signIn("cataloger");
    await edit(page, 2);
    await page.locator("#more summary").click();
    await page.keyboard.press("Escape");
    await expect(page.getByRole("button", { name: "Duplicate" })).toBeHidden();
    await press(page, "Submit");
    await expect(page.locator(".alerts")).toContainText(/submitted with \d errors?/);
    await page.locator("#more summary").click();
    await press(page, "Delete");
    await expect(page.locator("main > .notice")).toContainText("is deleted");
  });
});

test("a finding on Type stands under Type, and notes wait to be asked for", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title,dc:type,Language\nZine,Zines,fre\n"), "pa-digital-1.2");
  const page = await signIn("cataloger");
  await edit(page, 1);
  await expect(field(page, "type").locator('[data-rule="dcmi-type"]')).toBeVisible();
  await expect(page.locator(".finding.note")).toHaveCount(0);
  await press(field(page, "language"), "1 note");
  await expect(page.locator(".finding.note")).toBeVisible();
});

test("CONTENTdm's form offers Transcript, and a blank record is not ready", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title\nLetter\n"), "contentdm-3.1");
  const page = await signIn("cataloger");
  await edit(page, 1);
  await box(page, "title").fill("");
  await expect(page.locator(".editor-status")).toContainText("1 error");
  await page.keyboard.press("Alt+g");
  await type(page, "Transc\nDear Ann");
  await shows(page, "transcription", ["Dear Ann"]);
});

test("a value from elsewhere is not typed over, and moves no box ahead of the cursor", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title\nMill\n"));
  const page = await signIn("cataloger");
  const other = await signIn("supervisor");
  await edit(page, 1);
  await editElsewhere(other, 1, "subject", "Canneries");
  await editElsewhere(other, 1, "date", "1914");
  await boxes(page, "rights").nth(1).focus();
  await type(page, "Credit us.");
  await saved(page);
  await shows(page, "date", ["1914"]);
  await type(page, "\tRoe, Al");
  await box(page, "description").focus();
  await type(page, "Workers pose.");
  await saved(page);
  await expect(field(page, "subject")).toContainText("Someone else has changed this field");
  await type(page, "\tSalmon\t");
  await saved(page);
  expect((await stored(app, 1, "subject")).sort()).toEqual(["Canneries", "Salmon"]);
  expect([await stored(app, 1, "rights"), await stored(app, 1, "creator")]).toEqual([["Credit us."], ["Roe, Al"]]);
});

test("typing after a removal, an undone language or a question lands where it was meant", async ({ app, signIn }) => {
  app.import(app.file("one.csv", "Title,Subject\nMill,Salmon; Botas\n"));
  const page = await signIn("cataloger");
  await edit(page, 1);
  await boxes(page, "subject").nth(1).press("Alt+r");
  await type(page, "Boat");
  await page.keyboard.press("Alt+c");
  await type(page, "Which?");
  await page.keyboard.press("Control+Enter");
  await type(page, "s");
  await page.keyboard.press("Alt+l");
  await type(page, "fr");
  await page.keyboard.press("Control+z");
  await type(page, "de\n");
  await saved(page);
  const values = (await storedValues(app, 1)).map(({ text, language }) => [text, language]);
  expect(values.slice(1)).toEqual([["Salmon", undefined], ["Boats", "de"]]);
});
