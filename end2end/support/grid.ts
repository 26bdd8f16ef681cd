import type { Locator, Page } from "@playwright/test";
import { expect } from "./fixtures";

export async function ready(page: Page): Promise<void> {
  await expect(page.locator("#grid")).toHaveAttribute("data-ready", "true", { timeout: 60_000 });
}

/** With these columns after the title's, and the cursor in the first title. */
export async function openGrid(page: Page, fields: string[], query = ""): Promise<void> {
  const data = fields.map((field) => ({ field, width: 200 }));
  await page.request.post("/collections/harbor/grid/columns", { data, headers: { origin: new URL(page.url()).origin } });
  await page.goto(`/collections/harbor/grid${query}`);
  await ready(page);
}

/** Rows count from 0, and columns from the title's 1. */
export function cell(page: Page, row: number, column: number): Locator {
  return page.locator(`#cell-${row}-${column}`);
}

export async function keys(page: Page, ...pressed: string[]): Promise<void> {
  for (const key of pressed) await page.keyboard.press(key);
}
