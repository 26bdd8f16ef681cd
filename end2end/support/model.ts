/** A plain model of a record in the form: each field's boxes, where the cursor is, and the states before each act. */

export const FIELDS = ["title", "date", "description", "subject"] as const;
export type FieldId = (typeof FIELDS)[number];
export type Boxes = Record<FieldId, string[]>;

export class Model {
  field: FieldId = "title";
  at = 0;
  readonly done: Boxes[] = [];
  readonly undone: Boxes[] = [];
  /** Whether typing on belongs to the last act. */
  private isTyping = false;

  constructor(public boxes: Boxes) {}

  get text(): string {
    return this.boxes[this.field][this.at];
  }

  values(field: FieldId): string[] {
    return this.boxes[field].filter((text) => text !== "");
  }

  go(field: FieldId, at: number): void {
    if (field !== this.field || at !== this.at) this.isTyping = false;
    [this.field, this.at] = [field, at];
  }

  /** An edit of the boxes of the field that has the cursor. One that changes no value is no act. */
  private edit(change: (boxes: string[]) => void): void {
    const [before, values] = [structuredClone(this.boxes), this.values(this.field).join("\n")];
    change(this.boxes[this.field]);
    if (this.values(this.field).join("\n") === values) return;
    this.done.push(before);
    this.undone.length = 0;
    this.isTyping = false;
  }

  type(text: string): void {
    if (this.isTyping) this.boxes[this.field][this.at] += text;
    else this.edit((boxes) => (boxes[this.at] += text));
    this.isTyping = true;
  }

  replace(text: string): void {
    this.edit((boxes) => (boxes[this.at] = text));
  }

  addBox(): void {
    this.boxes[this.field].splice(this.at + 1, 0, "");
    this.go(this.field, this.at + 1);
  }

  pasteList(parts: string[]): void {
    const fills = this.text === "";
    this.edit((boxes) => boxes.splice(fills ? this.at : this.at + 1, fills ? 1 : 0, ...parts));
    this.go(this.field, this.at + parts.length - (fills ? 1 : 0));
  }

  remove(): void {
    this.edit((boxes) => (boxes.length === 1 ? (boxes[0] = "") : boxes.splice(this.at, 1)));
    this.at = Math.max(0, this.at - 1);
    this.isTyping = false;
  }

  moveUp(): void {
    this.edit((boxes) => boxes.splice(this.at - 1, 2, boxes[this.at], boxes[this.at - 1]));
    this.at -= 1;
  }

  /** Returns the field that changed. */
  travel(again: boolean): FieldId | undefined {
    const [from, to] = again ? [this.undone, this.done] : [this.done, this.undone];
    const [now, then] = [this.boxes, from.pop()];
    this.isTyping = false;
    if (!then) return undefined;
    to.push(now);
    const before = FIELDS.map((field) => this.values(field).join("\n"));
    this.boxes = then;
    return FIELDS.find((field, index) => this.values(field).join("\n") !== before[index]);
  }
}

/** Numbers from 0 to 1 that depend only on the seed. */
export function seeded(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
