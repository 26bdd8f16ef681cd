import type { Page } from "@playwright/test";
import { expect, hydrated, press } from "./fixtures";
import type { Installation } from "./installation";

export interface StoredValue {
  term: string;
  text: string;
  language?: string;
  uri?: string;
  whole?: boolean;
}

export async function startRecord(page: Page): Promise<number> {
  await page.goto("/collections/harbor");
  await press(page, "New record");
  await hydrated(page);
  return recordId(page);
}

export function recordId(page: Page): number {
  return Number(/records\/(\d+)/.exec(page.url())?.[1]);
}

/** Key by key, with a tab as the Tab key. */
export async function type(page: Page, text: string): Promise<void> {
  for (const part of text.split(/(\t)/)) await (part === "\t" ? page.keyboard.press("Tab") : page.keyboard.type(part));
}

/** Through the real clipboard, into whatever has the cursor. */
export async function paste(page: Page, text: string): Promise<void> {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("ControlOrMeta+v");
}

/** The text of each of a field's boxes that has any. */
export function texts(page: Page, id: string): Promise<string[]> {
  const read = (boxes: HTMLInputElement[]): string[] => boxes.map((box) => box.value).filter((text) => text !== "");
  return page.locator(`[data-field="${id}"] [data-row]`).evaluateAll(read);
}

export async function shows(page: Page, id: string, expected: string[]): Promise<void> {
  await expect.poll(() => texts(page, id)).toEqual(expected);
}

/** What the database holds, asked for as a cataloger who exists already. */
export async function storedValues(app: Installation, id: number): Promise<StoredValue[]> {
  const token = app.command(["token", "create", "cataloger"]).trim();
  const reply = await fetch(`${app.url}/api/v1/records/${id}`, { headers: { authorization: `Bearer ${token}` } });
  return (await reply.json()).values;
}

export async function stored(app: Installation, id: number, term: string): Promise<string[]> {
  return (await storedValues(app, id)).filter((value) => value.term === term).map((value) => value.text);
}

export function sheet(...rows: string[][]): string {
  return rows.map((cells) => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(",")).join("\n");
}
