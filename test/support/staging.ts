import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { Checking } from "../../src/imports/checking.js";
import { until } from "./api.js";
import { countStored, tempFolder } from "./database.js";
import { BULK, FEEDS } from "./feeds.js";

/** Begins an upload, and leaves it open once some of its rows are in the database. */
export async function stageUpload(server, provider = "acme", options = {}) {
  const before = await countStored(server.database);
  const upload = server.beginUpload(provider, options);
  await upload.write(BULK);
  await until(async () => (await countStored(server.database)) > before);
  return { ...upload, id: (await server.imports())[0].id };
}

/** Resolves once no run is open, and the first dataset's table has just this many rows, visible or not. */
export const cleared = ({ database }, rows = 0) =>
  until(async () => (await countStored(database, "intake_runs")) === 0 && (await countStored(database)) === rows);

export const spooled = ({ folder }) =>
  existsSync(join(folder, "spool"))
    ? readdirSync(join(folder, "spool"), { recursive: true }).filter((name) => /(job|temp)-/.test(name))
    : [];

/** Settings in which an import of `acme` or `bolt` stands still at a record whose note is `wait`, until `open`. */
export function gated(jobs = {}) {
  const folder = tempFolder();
  const [gate, reached] = [join(folder, "closed"), join(folder, "reached")];
  writeFileSync(gate, "");
  writeFileSync(
    join(folder, "gate.mjs"),
    `import { existsSync, writeFileSync } from "node:fs";
    import { setTimeout } from "node:timers/promises";
    export default async (record) => {
      if (record.Note === "wait") writeFileSync(${JSON.stringify(reached)}, "");
      while (record.Note === "wait" && existsSync(${JSON.stringify(gate)})) await setTimeout(10);
      return record;
    };`,
  );
  const held = { dataset: "items", transform: join(folder, "gate.mjs") };
  return {
    folder,
    settings: {
      ...FEEDS,
      providers: { ...FEEDS.providers, acme: held, bolt: held },
      jobs: { ...FEEDS.jobs, spoolDir: join(folder, "spool"), ...jobs },
    },
    reached: () => until(() => existsSync(reached)),
    open: () => rmSync(gate, { force: true }),
  };
}

export const WAIT = "last,1,wait\n";

export const reaches = (server, id: string, status: string) =>
  until(async () => (await server.findImport(id)).status === status);

/** Until `open`, imports stand still once they have read their files and looked at the others, right before they land. */
export function pauseBeforeChecks() {
  const { judge } = Checking.prototype;
  const gate = { waiting: 0, open: () => {} };
  const opened = new Promise<void>((resolve) => {
    gate.open = resolve;
  });
  const spy = vi.spyOn(Checking.prototype, "judge").mockImplementation(async function (...given) {
    gate.waiting++;
    await opened;
    return judge.apply(this, given);
  });
  onTestFinished(() => {
    gate.open();
    spy.mockRestore();
  });
  return gate;
}
