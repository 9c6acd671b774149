import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FEEDS, HEADER } from "../support/feeds.js";
import { spawnServer } from "../support/server.js";

const CELL = "x".repeat(950_000);

test.runIf(process.platform === "linux")(
  "with cells near 1 MB, pages, changes, profiles, exports and rejected.csv each stay under 450 MB",
  async () => {
    const first = await spawnServer(FEEDS);
    const upload = first.beginUpload();
    await upload.write(HEADER);
    for (let at = 0; at < 250; at++) await upload.write(`k${at},${at},${at}${CELL}\nk${at},bad,${CELL}\n`);
    const { id, rowCount, rejectedCount } = await upload.end();
    expect([rowCount, rejectedCount]).toEqual([250, 250]);
    await first.stop();

    const server = await spawnServer(FEEDS, first);
    const download = async (path: string) => {
      let bytes = 0;
      for await (const chunk of (await server.get(path)).body) bytes += chunk.length;
      expect(bytes).toBeGreaterThan(250 * CELL.length);
    };
    const steps = {
      rejected: () => download(`/imports/${id}/rejected.csv`),
      rows: async () => expect((await server.rows({ dataset: "items" })).length).toBe(250),
      sorted: () => server.page({ dataset: "items", first: 1000, orderBy: [{ column: "Note" }] }),
      changes: () => server.query("{ changes(first: 1000) { nodes { after { values } } } }"),
      profile: () => server.query('{ profile(dataset: "items") { rowCount } }'),
      export: () => download("/export.csv?dataset=items"),
    };
    for (const [name, step] of Object.entries(steps)) {
      await step();
      const [, peak] = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.child.pid}/status`, "utf8"));
      expect.soft(Number(peak) / 1024, name).toBeLessThan(450);
    }
  },
  170_000,
);
