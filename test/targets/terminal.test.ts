import { PassThrough, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { setImmediate } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { TargetError } from "../../src/targets/open-target.js";
import { openTerminal } from "../../src/targets/terminal.js";

const { signal } = new AbortController();
const batch = [{ id: "a", body: { make: "Aston\nMartin", price: 1 } }];

test("prints JSON lines, and waits for a slow reader", async () => {
  const output = new PassThrough({ highWaterMark: 1 });
  const done = vi.fn();
  const writing = openTerminal(output).write([...batch, ...batch], "APPEND", signal);
  void writing.then(done);
  await setImmediate();
  expect(done).not.toHaveBeenCalled();
  expect(await text(output.end())).toBe('{"make":"Aston\\nMartin","price":1}\n'.repeat(2));
  expect(await writing).toEqual([]);
});

test("takes only APPEND", async () => {
  const terminal = openTerminal(new PassThrough());
  expect(terminal.modes).toEqual(["APPEND"]);
  await expect(terminal.write(batch, "DELETE", signal)).rejects.toThrow(TargetError);
});

test("a full disk is a failure, not a quiet end", async () => {
  const full = new Writable({
    write: (_text, _encoding, done) => done(Object.assign(new Error(), { code: "ENOSPC" })),
  });
  await expect(openTerminal(full).write(batch, "APPEND", signal)).rejects.toThrow(TargetError);
});
