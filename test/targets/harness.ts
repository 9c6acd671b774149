import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import type { ImportMode } from "../../src/generated/schema.js";
import { openTarget } from "../../src/targets/open-target.js";
import type { TargetDocument } from "../../src/targets/target.js";
import { arangodb } from "./servers/arangodb.js";
import { couchdb } from "./servers/couchdb.js";
import { elasticsearch } from "./servers/elasticsearch.js";
import { mongodb } from "./servers/mongodb.js";
import type { Fields, LocalServer, Mishap, StoreFixture } from "./servers/server.js";

export const STORES = [couchdb, mongodb, elasticsearch, arangodb];

export const keyed = (bodies: Record<string, Fields>): TargetDocument[] =>
  Object.entries(bodies).map(([id, body]) => ({ id, body }));

export const keyless = (...bodies: Fields[]): TargetDocument[] => bodies.map((body) => ({ id: undefined, body }));

export const refusal = (index: number, reason: RegExp) => ({ index, reason: expect.stringMatching(reason) });

/** Runs a local server for a suite. Each `open` gives a test a place of its own, and a target on it. */
export function useStore(fixture: StoreFixture) {
  let local: LocalServer;
  beforeAll(async () => {
    local = await fixture.start();
  });
  afterAll(() => local.close());

  async function openAt(server: string) {
    const name = `intake_${randomUUID().slice(0, 8)}`;
    const place = fixture.place(server, name);
    const target = await openTarget(place.url);
    onTestFinished(async () => {
      local.mishaps.length = 0;
      await target.close?.();
      await place.drop();
    });
    const write = (documents: TargetDocument[], mode: ImportMode = "APPEND", signal = new AbortController().signal) =>
      target.write(documents, mode, signal);
    return { ...place, server, name, target, write };
  }

  return {
    /** On the real server, if the environment names one. */
    open: () => openAt(process.env[`TEST_${fixture.kind.toUpperCase()}_URL`]?.replace(/\/$/, "") || local.url),
    /** Always on the local server, since a real one cannot be told to fail. */
    async openLocal(...mishaps: Mishap[]) {
      const opened = await openAt(local.url);
      local.mishaps.push(...mishaps);
      return { ...opened, mishaps: local.mishaps };
    },
  };
}
