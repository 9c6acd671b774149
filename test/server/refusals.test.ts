import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { WITH_TOKENS } from "../client/fixtures.js";
import { startServer } from "../support/server.js";
import { END, file, MULTIPART, uploading } from "../support/wire.js";

const BODY = uploading(["a"]) + file("a", `VIN\n${"x\n".repeat(4_000_000)}`) + END;

test.each([
  ["no token", "/graphql HTTP/1.1", "", /UNAUTHENTICATED/],
  ["a reader's token", "/graphql HTTP/1.1", "reader", /FORBIDDEN/],
  ["the older route", "/api/v1/upload HTTP/1.1", "reader", /^HTTP\/1.1 403/],
  ["HTTP/1.0 and too big a file", "/graphql HTTP/1.0", "admin", /"FAILED"/],
])("an upload with %s, on a connection that is to close, can read its refusal", async (_, target, token, refusal) => {
  const { url } = await startServer({ ...WITH_TOKENS, limits: { fileSize: "6 MB" } });
  const socket = connect(Number(new URL(url).port), "127.0.0.1").pause();
  const head = [
    `POST ${target}`,
    "host: localhost",
    "connection: close",
    `content-type: ${MULTIPART["content-type"]}`,
    `content-length: ${BODY.length}`,
    ...(token ? [`authorization: Bearer ${token}`] : []),
  ];
  const body = token === "admin" ? BODY.replaceAll("x\n", "\n\n") : BODY;
  await new Promise((sent, failed) => socket.on("error", failed).write(`${head.join("\r\n")}\r\n\r\n${body}`, sent));
  expect(await text(socket)).toMatch(refusal);
});
