import { stat } from "node:fs/promises";
import { expect, test } from "vitest";
import { giveWay } from "../../src/concurrency/give-way.js";

test("work that I/O has woken lets a due timer run before its next step", async () => {
  await stat(".");
  const order = [];
  setTimeout(() => order.push("timer"), 1);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  await giveWay();
  order.push("work");
  expect(order).toEqual(["timer", "work"]);
});
