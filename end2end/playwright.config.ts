import { execSync } from "node:child_process";
import { defineConfig } from "@playwright/test";

/** The system's Chromium, if it has one; otherwise Playwright uses its own. */
function systemChromium(): string | undefined {
  return execSync("command -v chromium || command -v chromium-browser || true").toString().trim() || undefined;
}

export default defineConfig({
  testDir: "tests",
  timeout: 120_000,
  expect: { timeout: 15_000 },
  workers: 2,
  fullyParallel: true,
  forbidOnly: true,
  reporter: "list",
  use: {
    actionTimeout: 15_000,
    viewport: { width: 1360, height: 900 },
    screenshot: "only-on-failure",
    launchOptions: { executablePath: systemChromium() },
  },
});
