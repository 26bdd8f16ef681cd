import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const BINARY = process.env.CARDWRIGHT_BINARY ?? resolve(import.meta.dirname, "../../target/debug/cardwright");
export const SAMPLE = resolve(import.meta.dirname, "../../server/samples/harbor.csv");
export const PASSWORD = "correct horse battery";

/** A Cardwright of one test's own: a folder, a database, and a server on loopback. */
export class Installation {
  readonly folder = mkdtempSync(join(tmpdir(), "cardwright-"));
  url = "http://127.0.0.1:0";
  setupUrl = "";
  private server?: ChildProcess;

  command(args: string[], input = ""): string {
    return execFileSync(BINARY, args, { cwd: this.folder, input, stdio: "pipe", maxBuffer: 1 << 30 }).toString();
  }

  file(name: string, text: string): string {
    writeFileSync(join(this.folder, name), text);
    return join(this.folder, name);
  }

  import(source: string, profile = "orbis-2.1"): void {
    this.command(["import", "--collection", "harbor", "--profile", profile, source]);
  }

  /** Started again, it keeps its port. */
  async start(): Promise<void> {
    const server = spawn(BINARY, ["serve", "--listen", new URL(this.url).host, "--log", "warn"], {
      cwd: this.folder,
      stdio: ["ignore", "pipe", "inherit"],
    });
    this.server = server;
    let printed = "";
    await new Promise<void>((started, failed) => {
      server.once("exit", () => failed(new Error("the server stopped")));
      server.stdout.on("data", (chunk: Buffer) => {
        printed += chunk.toString();
        this.setupUrl = /http\S+\/setup\/\S+/.exec(printed)?.[0] ?? "";
        const url = /serving .* at (\S+)\n/.exec(printed)?.[1];
        if (url) {
          this.url = url;
          started();
        }
      });
    });
  }

  async kill(): Promise<void> {
    if (this.server?.kill("SIGKILL")) await once(this.server, "exit");
    this.server = undefined;
  }

  async remove(): Promise<void> {
    await this.kill();
    rmSync(this.folder, { recursive: true });
  }
}
