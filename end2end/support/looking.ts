import AxeBuilder from "@axe-core/playwright";
import type { Page } from "@playwright/test";
import { expect } from "./fixtures";

/** With SCREENSHOTS set to a folder, the page is photographed into it. */
export async function photograph(page: Page, name: string): Promise<void> {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: `${folder}/${name.replace(/\W+/g, "-")}.png` });
}

/** What axe-core finds. */
export async function faults(page: Page, name: string): Promise<string[]> {
  await photograph(page, name);
  const { violations } = await new AxeBuilder({ page }).analyze();
  return violations.map(({ id, nodes }) => `${name}: ${id}: ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`);
}

export async function inspect(page: Page, name: string): Promise<void> {
  expect(await faults(page, name)).toEqual([]);
}
