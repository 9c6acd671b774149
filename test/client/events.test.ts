import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { createClient } from "../../src/client/index.js";
import { stubServer } from "./fixtures.js";

test.each(["\n", "\r\n", "\r"])("events are read with %j line ends, several data lines and any chunks", async (end) => {
  const lines = [
    ": ping",
    "",
    "event: next",
    'data: {"data":',
    'data:{"name":"Škoda"}}',
    "",
    "event: complete",
    "data:",
    "",
    "",
  ];
  const url = await stubServer(async (_, response) => {
    response.setHeader("content-type", "text/event-stream");
    for (const byte of Buffer.from(lines.join(end))) {
      response.write(Buffer.of(byte));
      await setImmediate();
    }
    response.end();
  });
  const events: unknown[] = [];
  for await (const data of createClient({ url }).subscribe("subscription { name }", {})) events.push(data);
  expect(events).toEqual([{ name: "Škoda" }]);
});
