import { execFileSync } from "node:child_process";
import { appendFileSync, copyFileSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BINARY, type Installation } from "../support/installation";
import { cost, report } from "./measure";

const COUNT = 100;

/** Grainy JPEGs of 24 megapixels. Both programs make a copy of 2,400 pixels; Cardwright also does all its other work. */
export async function scans(app: Installation): Promise<void> {
  const [folder, small, seed, master] = ["scans", "small", "master.pbm", "master.jpg"].map((name) => join(app.folder, name));
  [folder, small].forEach((path) => mkdirSync(path));
  const drawing = ["-seed", "1", "-resize", "60x40!", "-type", "TrueColor", "+noise", "Random", "-resize", "1500x1000"]
    .concat(["-attenuate", "0.4", "+noise", "Gaussian", "-resize", "400%"]);
  writeFileSync(seed, "P1 1 1 0\n");
  execFileSync("mogrify", [...drawing, "-quality", "92", "-format", "jpg", seed]);
  for (let number = 1; number <= COUNT; number++) {
    copyFileSync(master, join(folder, `${number}.jpg`));
    appendFileSync(join(folder, `${number}.jpg`), String(number));
  }
  const theirs = await cost("mogrify", ["-path", small, "-thumbnail", "2400x2400", ...readdirSync(folder)], folder);
  const ours = await cost(BINARY, ["scans", "--collection", "harbor", folder], app.folder);
  const detail = `${ours.seconds.toFixed(0)} s against ${theirs.seconds.toFixed(0)} s`;
  report(`${COUNT} scans, against mogrify`, ours.seconds / theirs.seconds, 1, "times", detail);
  report("scans, memory", ours.megabytes, 2000, "MB");
}
