import { ExplainNode, sql } from "kysely";
import { expect, test } from "vitest";
import { listPending } from "../../../src/db/imports/pending.js";
import { findNewest, listWithContent } from "../../../src/db/imports/records.js";
import { FEEDS } from "../../support/feeds.js";
import { startServer } from "../../support/server.js";

test.for([
  ["status", (db) => listPending(db, 1)],
  ["fingerprint", (db) => findNewest(db, 1, { fingerprint: "a" })],
  ["content", (db) => findNewest(db, 1, { content_hash: "a" })],
  ["content", (db) => listWithContent(db, 1, "a")],
  ["published", (db) => findNewest(db, 1)],
])("what every import asks goes by the %s index, and not through its provider's history", async ([index, ask]) => {
  const { engine } = (await startServer(FEEDS)).app.services.store;
  const explain = ExplainNode.create(undefined, sql`query plan`.toOperationNode());
  const steps = [];
  await ask(
    engine.write.withPlugin({
      transformQuery: ({ node }) => ({ ...node, explain }),
      async transformResult({ result }) {
        steps.push(...result.rows.map(({ detail }) => detail));
        return result;
      },
    }),
  );
  expect(steps.join("\n")).toContain(`USING INDEX intake_imports_${index} `);
});
