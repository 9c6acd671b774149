import { expect, test } from "vitest";
import { csv, FEEDS } from "../../support/feeds.js";
import { startServer } from "../../support/server.js";

test.for([
  [true, false],
  [false, true],
])("uploads that wait for a busy writer keep their order (background: %s, then %s)", async (backgrounds) => {
  const { app, upload } = await startServer(FEEDS);
  await upload(csv(1), "acme");
  const { write } = app.services.store.engine;
  const loads = [];
  await write.transaction().execute(async () => {
    for (const [at, background] of backgrounds.entries()) {
      const file = { name: "stock.csv", open: () => [Buffer.from(csv(2 + at))] };
      loads.push(app.load([file], { provider: "acme", options: { mode: "REPLACE", background } }));
      await new Promise((later) => setTimeout(later, 100));
    }
  });
  expect((await Promise.all(loads)).map(({ id }) => id)).toEqual(["2", "3"]);
});
