import type { Page } from "@playwright/test";
import { expect, saved, test } from "../support/fixtures";
import { keys, openGrid } from "../support/grid";
import { seeded } from "../support/model";
import { paste, sheet, storedValues, type } from "../support/typing";

const [SEED, ACTS] = [Number(process.env.SEED ?? 1), Number(process.env.ACTS ?? 120)];
const [HEIGHT, FIELDS] = [5, ["title", "date", "subject", "description"]];
const START = Array.from({ length: HEIGHT }, (_, row) => FIELDS.map((field) => `${field} ${row}`));

/** Does each act in the grid, and in a plain table of texts. */
class Typist {
  cells = structuredClone(START);
  done: string[][][] = [];
  undone: string[][][] = [];
  row = 0;
  column = 0;
  isOffline = false;
  random = seeded(SEED);

  constructor(readonly page: Page) {}

  below = (limit: number) => Math.floor(this.random() * limit);
  here = () => this.cells[this.row][this.column];

  /** From the cursor down. An act that changes nothing is none. */
  write(text: string, rows = 1) {
    const before = structuredClone(this.cells);
    for (const own of this.cells.slice(this.row, this.row + rows)) own[this.column] = text;
    if (JSON.stringify(before) === JSON.stringify(this.cells)) return;
    this.done.push(before);
    this.undone.length = 0;
  }

  async typed(opening: string[], text: string, closing: string, result: string) {
    await keys(this.page, ...opening);
    await type(this.page, text);
    await keys(this.page, closing);
    this.write(result);
  }

  async travel(key: string, from: string[][][], to: string[][][]) {
    await keys(this.page, key);
    const then = from.pop();
    if (!then) return;
    to.push(this.cells);
    this.cells = then;
  }

  acts = [
    (text: string) => this.typed([], text, "Enter", text),
    (text: string) => this.typed(["F2"], text, "Tab", this.here() + text),
    (text: string) => this.typed([], text, "Escape", this.here()),
    () => keys(this.page, "Delete").then(() => this.write("")),
    async () => {
      await keys(this.page, "Control+Shift+ArrowDown", "Control+d");
      this.write(this.cells[Math.min(this.row, HEIGHT - 2)][this.column], HEIGHT);
    },
    (text: string) => paste(this.page, `${text}\n`.repeat(HEIGHT - this.row)).then(() => this.write(text, HEIGHT)),
    () => this.travel("Control+z", this.done, this.undone),
    () => this.travel("Control+Shift+z", this.undone, this.done),
    () => this.page.context().setOffline((this.isOffline = !this.isOffline)),
  ];

  async act() {
    [this.row, this.column] = [this.below(HEIGHT), this.below(FIELDS.length)];
    await keys(this.page, "Control+Home", ...Array(this.row).fill("ArrowDown"), ...Array(this.column).fill("ArrowRight"));
    await this.acts[this.below(this.acts.length)](`w${this.below(1000)}`);
  }
}

test("random acts in the grid agree with a plain model, and all can be undone", async ({ app, signIn, expectedErrors }) => {
  test.setTimeout(300_000);
  expectedErrors.push(/ERR_INTERNET_DISCONNECTED/);
  app.import(app.file("rows.csv", sheet(FIELDS, ...START)));
  const page = await signIn("cataloger");
  await openGrid(page, FIELDS);
  const typist = new Typist(page);
  const shown = async () => (await page.locator("[role=gridcell] .text").allTextContents()).slice(0, HEIGHT * FIELDS.length);
  const database = async () => {
    await saved(page);
    const records = await Promise.all(START.map((_, row) => storedValues(app, row + 1)));
    return records.map((values) => FIELDS.map((field) => values.find(({ term }) => term === field)?.text ?? ""));
  };
  for (let turn = 1; turn <= ACTS; turn++) {
    await typist.act();
    await expect.poll(shown, `act ${turn} of seed ${SEED}`).toEqual(typist.cells.flat());
  }
  await page.context().setOffline(false);
  expect(await database()).toEqual(typist.cells);
  await keys(page, ...Array(typist.done.length).fill("Control+z"));
  expect(await database()).toEqual(START);
});
