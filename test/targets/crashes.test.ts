import { describe, expect, test } from "vitest";
import { keyed, useServer } from "./harness.js";
import { couchdb } from "./servers/couchdb.js";
import { installedServer } from "./servers/installed.js";
import { mongodb } from "./servers/mongodb.js";

for (const fixture of [couchdb, mongodb]) {
  const start = installedServer(fixture.kind);

  describe.runIf(start)(`real ${fixture.kind}`, () => {
    const open = useServer(fixture, start);

    test("keeps through a crash what it has confirmed", async () => {
      const { write, documents, running } = await open();
      expect(await write(keyed({ a: { n: 1 }, b: { n: 1 } }))).toEqual([]);
      expect(await write(keyed({ b: { n: 2 }, c: { n: 2 } }), "UPSERT")).toEqual([]);
      expect(await write(keyed({ a: {} }), "DELETE")).toEqual([]);
      await running.crash();
      expect(await documents()).toEqual({ b: { n: 2 }, c: { n: 2 } });
    });
  });
}
