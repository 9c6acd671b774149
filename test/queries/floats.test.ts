import { expect, test } from "vitest";
import { startServer } from "../support/server.js";

test("a float is exported with the digits that it was sent with", async () => {
  const server = await startServer({ datasets: { things: { columns: [{ name: "v", type: "decimal" }] } } });
  const floats = ["0.30000000000000004", "-1234.5678901234567", "1.2345678901234568e-07", "0.125", "1e-05", "2.5e+20"];
  expect((await server.upload(`v\n${floats.join("\n")}\n`)).status).toBe("SUCCEEDED");
  const exported = await (await server.get("/export.csv?columns=v")).text();
  expect(exported.trim().split(/\r?\n/).slice(1)).toEqual(floats);
});
