import { beforeEach, describe, expect, test, vi } from "vitest";
import { keyed, keyless, refusal, STORES, useLocalServer } from "./harness.js";
import type { Mishap } from "./servers/server.js";

const clock = vi.hoisted(() => ({ waits: [] as number[], stopped: false }));

vi.mock("node:timers/promises", async (original) => {
  const { setTimeout } = await original<typeof import("node:timers/promises")>();
  return {
    setTimeout(ms: number, value: undefined, options: { signal?: AbortSignal }) {
      clock.waits.push(ms);
      return setTimeout(clock.stopped ? 60_000 : 0, value, options);
    },
  };
});

beforeEach(() => {
  Object.assign(clock, { waits: [], stopped: false });
});

describe.each(STORES)("$kind", (fixture) => {
  const openLocal = useLocalServer(fixture);

  describe.each<Mishap>(["busy", "busyDocument", "lostReply", "hangUp"])("after %s", (mishap) => {
    test("writes each document once, with or without an id", async () => {
      const { write, documents, mishaps } = await openLocal(mishap, mishap);
      expect(await write([...keyless({ n: 1 }, { n: 2 }), ...keyed({ a: { n: 3 } })])).toEqual([]);
      expect(mishaps).toEqual([]);
      const stored = Object.values(await documents());
      expect(stored.map(({ n }) => n).sort()).toEqual([1, 2, 3]);
    });

    test("still refuses an id that was there before", async () => {
      const { write, documents, mishaps } = await openLocal();
      await write(keyed({ b: { n: 0 } }));
      mishaps.push(mishap);
      expect(await write(keyed({ a: { n: 1 }, b: { n: 2 } }))).toEqual([refusal(1, /"b"/)]);
      expect(await documents()).toEqual({ a: { n: 1 }, b: { n: 0 } });
    });

    test("finishes an UPSERT and a DELETE", async () => {
      const { write, documents, mishaps } = await openLocal(mishap);
      expect(await write(keyed({ a: { n: 1 }, b: { n: 2 }, c: { n: 3 } }), "UPSERT")).toEqual([]);
      mishaps.push(mishap);
      expect(await write(keyed({ b: {}, c: {} }), "DELETE")).toEqual([]);
      expect(await documents()).toEqual({ a: { n: 1 } });
    });
  });

  test("gives up on a store that stays busy, and says how many documents it took", async () => {
    const { write } = await openLocal("busyDocument", ...Array<Mishap>(20).fill("busy"));
    await expect(write(keyed({ a: {}, b: {}, c: {} }))).rejects.toMatchObject({
      name: "TargetError",
      message: expect.stringContaining("still busy after 10 attempts"),
      written: 2,
    });
    expect(clock.waits).toHaveLength(9);
    expect(clock.waits[0]).toBeLessThanOrEqual(100);
    expect(clock.waits[8]).toSatisfy((ms: number) => ms >= 5000 && ms <= 10_000);
  });

  test.each<Mishap>(["busy", "stall"])("stops at the signal during %s", async (mishap) => {
    const { write, documents, mishaps } = await openLocal(mishap);
    clock.stopped = true;
    const controller = new AbortController();
    const writing = write(keyed({ a: {} }), "APPEND", controller.signal);
    await vi.waitUntil(() => (mishap === "busy" ? clock.waits.length > 0 : mishaps.length === 0), { interval: 5 });
    controller.abort(new Error("cancelled"));
    await expect(writing).rejects.toBe(controller.signal.reason);
    await expect(write(keyed({ b: {} }), "APPEND", controller.signal)).rejects.toBe(controller.signal.reason);
    expect(await documents()).toEqual({});
  });
});
