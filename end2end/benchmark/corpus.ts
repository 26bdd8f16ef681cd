import { execSync } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { type Installation, SAMPLE } from "../support/installation";

/** Writes a ListRecords document of `count` records: by a command that takes the count, or from the sample's. */
export function writeCorpus(app: Installation, count: number, generator?: string): string {
  const file = app.file(`corpus-${count}.xml`, "");
  if (generator) {
    execSync(`${generator} ${count} > '${file}'`);
    return file;
  }
  app.command(["convert", "--profile", "orbis-2.1", "--to", "oai_dc", "-o", file, SAMPLE]);
  const sample = readFileSync(file, "utf8");
  const records = sample.match(/<record>.*?<\/record>/gs) ?? [];
  const copy = (n: number): string =>
    records[n % records.length].replace(/<\/(dc:identifier|identifier|dc:title)>/g, `/${n}$&`);
  writeFileSync(file, sample.slice(0, sample.indexOf("<record>")));
  for (let done = 0; done < count; done += 1000) {
    appendFileSync(file, Array.from({ length: Math.min(1000, count - done) }, (_, n) => copy(done + n)).join("\n"));
  }
  appendFileSync(file, "</ListRecords></OAI-PMH>\n");
  return file;
}
