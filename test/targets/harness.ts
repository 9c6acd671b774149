import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import type { ImportMode } from "../../src/generated/schema.js";
import { openTarget } from "../../src/targets/open-target.js";
import type { TargetDocument } from "../../src/targets/target.js";
import { arangodb } from "./servers/arangodb.js";
import { couchdb } from "./servers/couchdb.js";
import { elasticsearch } from "./servers/elasticsearch.js";
import { mongodb } from "./servers/mongodb.js";
import type { Fields, Mishap, RunningServer, StoreFixture } from "./servers/server.js";

export const STORES = [couchdb, mongodb, elasticsearch, arangodb];

export const keyed = (bodies: Record<string, Fields>): TargetDocument[] =>
  Object.entries(bodies).map(([id, body]) => ({ id, body }));

export const keyless = (...bodies: Fields[]): TargetDocument[] => bodies.map((body) => ({ id: undefined, body }));

export const refusal = (index: number, reason: RegExp) => ({ index, reason: expect.stringMatching(reason) });

/** Runs a server for a suite. Each `open` gives a test a place of its own, and a target on it. */
export function useServer<Server extends RunningServer>(fixture: StoreFixture, start: () => Promise<Server>) {
  let running: Server;
  beforeAll(async () => {
    running = await start();
  });
  afterAll(() => running?.close());

  return async function open() {
    const name = `intake_${randomUUID().slice(0, 8)}`;
    const place = fixture.place(running.url, name);
    const target = await openTarget(place.url);
    onTestFinished(async () => {
      await target.close?.();
      await place.drop();
    });
    const write = (documents: TargetDocument[], mode: ImportMode = "APPEND", signal = new AbortController().signal) =>
      target.write(documents, mode, signal);
    return { ...place, running, server: running.url, name, target, write };
  };
}

/** The same on the local server, which can be told to fail. */
export function useLocalServer(fixture: StoreFixture) {
  const open = useServer(fixture, fixture.start);
  return async function openLocal(...planned: Mishap[]) {
    const opened = await open();
    const { mishaps } = opened.running;
    mishaps.push(...planned);
    onTestFinished(() => void mishaps.splice(0));
    return { ...opened, mishaps };
  };
}
