import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { workplace } from "../cli/run.js";
import { until } from "../support/api.js";
import { freePort } from "../support/daemon.js";
import { csv, FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";
import { blocks } from "./pages.js";

test("the secret and the receiver of docs/webhooks.md take a server's events", async () => {
  const first = (language: string) => blocks(language).find(({ page }) => page === "docs/webhooks.md").code;
  const port = await freePort();
  const { folder, launch } = workplace({ "receiver.mjs": first("js").replace("4100", String(port)) });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  const { seen } = launch("bash", [
    "-c",
    `${first("sh")}echo $WEBHOOK_SECRET; exec "${process.execPath}" receiver.mjs`,
  ]);
  const [secret] = await until(() => /^whsec_.*(?=\n)/.exec(seen.stdout));
  const server = await startServer({ ...FEEDS, webhooks: [{ url: `http://127.0.0.1:${port}`, secret }] });
  await server.upload(csv(1), "acme");
  await until(() => seen.stdout.includes("msg_"), 120_000);
  expect(seen.stdout).toMatch(/^msg_\w+ import.landed acme$/m);
});
