import type { Page } from "@playwright/test";
import { box, edit, enter, expect, follow, PASSWORD, press, SAMPLE, saved, test } from "../support/fixtures";
import { inspect } from "../support/looking";
import { CLIENT, faultyProvider, realProvider } from "../support/provider";

async function configure(page: Page, issuer: string): Promise<void> {
  await page.goto("/settings");
  await page.getByLabel("Issuer").fill(issuer);
  await page.getByLabel("Client id").fill(CLIENT.id);
  await page.getByLabel("Client secret").fill(CLIENT.secret);
  await page.getByLabel("Claim that gives roles").fill("groups");
  await page.getByLabel("Its values").fill("metadata = supervisor");
  await page.getByLabel("Switch passwords off").check();
  await press(page, "Save the settings");
  expect(await page.content()).not.toContain(CLIENT.secret);
}

/** Returns the name in the page's head, or else the refusal. */
async function signOn(page: Page): Promise<string> {
  await page.context().clearCookies();
  await page.goto("/sign-in");
  await follow(page, "Single sign-on");
  return page.locator("a[href='/account'], [role=alert]").innerText();
}

test("people get in through the provider only as an administrator or a claim allows", async ({ app, signIn, visitor, expectedErrors }) => {
  expectedErrors.push(/422|401|403/);
  app.import(SAMPLE);
  const email = "cataloger@example.org";
  app.command(["user", "add", email]);
  let person: { sub: string; [claim: string]: unknown } = { sub: "1", email, email_verified: false };
  const { issuer, server } = await realProvider(app.url, () => person);
  const [administrator, page] = [await signIn("administrator"), await visitor()];
  await configure(administrator, issuer);
  await inspect(administrator, "settings-with-sign-on");

  expect(await signOn(page)).toContain("has not verified");
  await inspect(page, "sign-on-refused");
  person = { sub: "2", email, email_verified: true };
  expect(await signOn(page)).toBe(email);
  person = { sub: "3", email, email_verified: true };
  expect(await signOn(page)).toContain("another person");
  person = { sub: "4", groups: ["staff", "metadata"] };
  expect(await signOn(page)).toBe("4");
  await expect(page.getByRole("link", { name: "Review" })).toBeVisible();
  person = { sub: "4", groups: ["staff"] };
  expect(await signOn(page)).toContain("no longer");

  person = { sub: "2", email: "renamed@example.org" };
  expect(await signOn(page)).toBe(email);
  await edit(page, 1);
  await page.context().clearCookies();
  await box(page, "title").fill("Typed while signed out");
  const [tab] = await Promise.all([page.waitForEvent("popup"), follow(page, "Sign in again in a new tab")]);
  await follow(tab, "Single sign-on");
  await saved(page);
  expect(app.command(["export", "--collection", "harbor", "--to", "csv", "--all"])).toContain("Typed while signed out");

  app.command(["user", "disable", email]);
  expect(await signOn(page)).toContain("disabled");
  const byPassword = { form: { name: "administrator", password: PASSWORD }, headers: { origin: app.url } };
  expect((await page.request.post("/sign-in", byPassword)).status()).toBe(403);
  app.command(["user", "reset", "administrator"], PASSWORD);
  await enter(page, "administrator");
  server.close().closeAllConnections();
});

test("a token with a wrong issuer, audience or nonce, or past its time, is refused", async ({ app, signIn, visitor, expectedErrors }) => {
  expectedErrors.push(/422/);
  app.command(["user", "add", "cataloger@example.org"]);
  let faults = {};
  const { issuer, server } = await faultyProvider(() => faults);
  await configure(await signIn("administrator"), issuer);
  const page = await visitor();
  for (const [wrong, said] of [
    [{ iss: "https://example.org" }, "another issuer"],
    [{ aud: "other" }, "another audience"],
    [{ nonce: "other" }, "wrong nonce"],
    [{ exp: 1 }, "expired"],
    [{}, "cataloger@example.org"],
  ] as const) {
    faults = wrong;
    expect(await signOn(page)).toContain(said);
  }
  await page.goto("/sign-on/return?code=a&state=b");
  await expect(page.getByRole("alert")).toContainText("not begun in this browser");
  server.close().closeAllConnections();
});
