import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startServer } from "../support/server.js";
import { TOKENS } from "../support/wire.js";
import { cars, SETTINGS, workplace } from "./run.js";

const REVIEWED = `${SETTINGS}review: always\n`;
const FILES = { "a.csv": cars(2), "b.csv": `${cars(3, 2)}bad,x\n`, "c.csv": "VIN,Betrag,Preis\nc,1,2\n" };

test("a held load exits with 4 and names the next command, and approving runs the files behind it", async () => {
  const { run } = workplace({ ...FILES, "settings.yaml": REVIEWED });
  const held = await run("load a.csv --database my.db");
  expect(held.code).toBe(4);
  expect(held.stdout).toMatch(/^Import 1 HELD: 2 records accepted, 2 added/);
  expect(held.stdout).toContain("csv-intake approve 1 --database my.db\n");
  expect(await run("load b.csv --database my.db")).toMatchObject({
    code: 4,
    stdout: expect.stringContaining("QUEUED"),
  });
  expect(await run("approve 1 --database my.db")).toMatchObject({
    code: 0,
    stdout: "Import 1 of default is SUCCEEDED. It is live.\n",
  });
  const declined = JSON.parse((await run("decline 2 --database my.db --json")).stdout);
  expect(declined).toMatchObject({ status: "CANCELLED", decidedBy: expect.stringContaining("command line") });
  expect(await run("decline 1 --database my.db")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("only a HELD"),
  });
});

test("every command on stored data works through a server", async () => {
  const server = await startServer(`${REVIEWED}auth: ${JSON.stringify({ tokens: TOKENS })}`);
  const place = workplace(FILES);
  const run = (line: string, who = "admin") =>
    place.run(`${line} --server ${server.url}`, "", { CSV_INTAKE_TOKEN: `${who}-token` });
  expect((await run("load b.csv")).code).toBe(4);
  expect(await run("approve 1", "reader")).toMatchObject({ code: 1, stderr: expect.stringContaining("may not") });
  expect((await run("approve 1")).stdout).toContain("is WARNED");
  expect((await run("export --where Price>0 --columns VIN --format ndjson")).stdout).toBe(
    '{"VIN":"v3"}\n{"VIN":"v4"}\n',
  );
  await run("export --rejected 1 -o bad.csv");
  expect(readFileSync(join(place.folder, "bad.csv"), "utf8")).toContain("bad,x");
  expect((await run("imports 1")).stdout).toMatch(/1 .* default +APPEND +WARNED +3 +1 +b.csv.*rejected: Line 4/s);
  expect((await run("revert 1")).stdout).toContain("is REVERTED");

  expect((await run("load c.csv --map Preis=Price --save-mapping", "acme")).code).toBe(4);
  expect((await run("mapping", "acme")).stdout).toMatch(/Preis +Price\n\nSaved by acme/);
  expect((await run("decline 2")).stdout).toContain("is CANCELLED");
  expect(JSON.parse((await run("imports --status cancelled --json")).stdout)).toMatchObject([{ id: "2" }]);
});

test("--save-mapping adds to what was saved, and saves nothing after a failure", async () => {
  const { run } = workplace({ ...FILES, "settings.yaml": SETTINGS });
  expect(await run("load c.csv --map Kosten=Price --save-mapping")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("not saved"),
  });
  await run("load c.csv --map Preis=Price --save-mapping");
  await run("load c.csv --map Betrag= --save-mapping");
  expect(JSON.parse((await run("mapping --json")).stdout).entries).toEqual([
    { source: "Preis", column: "Price" },
    { source: "Betrag", column: null },
  ]);
  expect((await run("mapping --delete --json")).stdout).toBe("null\n");
});
