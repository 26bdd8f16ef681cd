import { readFile } from "node:fs/promises";
import { type Locator, type Page, test as base, expect } from "@playwright/test";
import { Installation, PASSWORD } from "./installation";

export { expect };
export { PASSWORD, SAMPLE } from "./installation";

type Role = "cataloger" | "supervisor" | "administrator";

interface Fixtures {
  app: Installation;
  /** Console errors that a test brings about on purpose. Any other fails it. */
  expectedErrors: RegExp[];
  /** A browser of its own, with no one signed in. */
  visitor: () => Promise<Page>;
  /** Makes a person named after their role, and signs them in. */
  signIn: (role: Role) => Promise<Page>;
}

export const test = base.extend<Fixtures>({
  app: async ({}, use) => {
    const app = new Installation();
    await app.start();
    await use(app);
    await app.remove();
  },
  expectedErrors: async ({}, use) => use([]),
  visitor: async ({ app, browser, expectedErrors }, use) => {
    const errors: string[] = [];
    await use(async () => {
      const page = await (await browser.newContext({ baseURL: app.url })).newPage();
      page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      page.on("pageerror", (error) => errors.push(error.message));
      return page;
    });
    await Promise.all(browser.contexts().map((context) => context.close()));
    expect(errors.filter((error) => !expectedErrors.some((expected) => expected.test(error)))).toEqual([]);
  },
  signIn: async ({ app, visitor }, use) => {
    await use(async (role) => {
      app.command(["user", "add", role, "--role", role], PASSWORD);
      const page = await visitor();
      await enter(page, role);
      return page;
    });
  },
});

export async function enter(page: Page, name: string): Promise<void> {
  await page.goto("/sign-in");
  await page.getByLabel("Name").fill(name);
  await page.getByLabel("Password").fill(PASSWORD);
  await press(page, "Sign in");
  await expect(page.getByRole("heading", { name: "Collections" })).toBeVisible();
}

export async function press(within: Page | Locator, name: string | RegExp): Promise<void> {
  await within.getByRole("button", { name, exact: true }).click();
}

export async function follow(within: Page | Locator, name: string | RegExp): Promise<void> {
  await within.getByRole("link", { name, exact: true }).first().click();
}

export async function hydrated(page: Page): Promise<void> {
  await expect(page.locator("#editor")).toHaveAttribute("data-ready", "true", { timeout: 60_000 });
}

export async function edit(page: Page, record: number): Promise<void> {
  await page.goto(`/records/${record}`);
  await hydrated(page);
}

export async function saved(page: Page): Promise<void> {
  await expect(page.locator("#save-state")).toHaveText("Saved");
}

export function field(page: Page, id: string): Locator {
  return page.locator(`[data-field="${id}"]`);
}

/** A field's boxes, one for each value. */
export function boxes(page: Page, id: string): Locator {
  return field(page, id).locator("[data-row]");
}

export function box(page: Page, id: string): Locator {
  return boxes(page, id).first();
}

export function finding(page: Page, rule: string): Locator {
  return page.locator(`.finding[data-rule="${rule}"]`);
}

export async function downloaded(page: Page, click: () => Promise<void>): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), click()]);
  return readFile(await download.path(), "utf8");
}
