import { once } from "node:events";
import { createServer } from "node:http";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { Tickets } from "../../src/server/tickets.js";
import { FEEDS } from "../support/feeds.js";
import { startServer } from "../support/server.js";

const SECRET = "s".repeat(32);
const claims = (more: object) => ({ iss: "idp", aud: "intake", exp: Date.now() / 1000 + 600, ...more });
const sign = (more: object, key: unknown = Buffer.from(SECRET), alg = "HS256") =>
  new SignJWT(claims(more)).setProtectedHeader({ alg }).sign(key);

/** Gives what a token is taken for: a provider, a role, or an error's code. */
async function start(jwt: object) {
  const server = await startServer({ ...FEEDS, auth: { jwt: { issuer: "idp", audience: "intake", ...jwt } } });
  return async (token: string | Promise<string>) =>
    server
      .as(await token)
      .query("{ viewer { role provider } }")
      .then(
        ({ viewer }) => viewer.provider ?? viewer.role,
        (error) => error.code,
      );
}

test("a JWT's claims name the provider or role", async () => {
  const who = await start({ secret: SECRET, providerClaim: "org" });
  expect(await who(sign({ org: "ACME", role: "admin" }))).toBe("acme");
  expect(await who(sign({ role: ["other", "reader"] }))).toBe("READER");
  expect(await who(sign({ role: "admin" }))).toBe("ADMIN");
  for (const unusable of [{}, { org: " " }, { org: 7, role: "admin" }])
    expect(await who(sign(unusable))).toBe("FORBIDDEN");
});

test("a JWT needs the right signature, issuer and audience, and an expiry to come", async () => {
  const who = await start({ secret: SECRET });
  const role = "admin";
  const wrong = [{ iss: "x" }, { aud: "x" }, { exp: 1 }, { exp: undefined }].map((more) => sign({ role, ...more }));
  const forged = [sign({ role }, Buffer.alloc(32)), new UnsecuredJWT(claims({ role })).encode(), "a.b.c"];
  for (const token of [...wrong, ...forged]) expect(await who(token)).toBe("UNAUTHENTICATED");
});

test("keys come from a JWKS, whose failure is not the caller's fault", async () => {
  const [own, other] = [await generateKeyPair("ES256"), await generateKeyPair("ES256")];
  const keys = [await exportJWK(own.publicKey)];
  let status = 500;
  const identity = createServer((_, response) => response.writeHead(status).end(JSON.stringify({ keys })));
  await once(identity.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void identity.close());
  const who = await start({ jwks: `http://127.0.0.1:${identity.address().port}/keys` });
  const token = sign({ provider: "acme" }, own.privateKey, "ES256");
  expect(await who(token)).toBe("UNAVAILABLE");
  status = 200;
  expect(await who(token)).toBe("acme");
  expect(await who(sign({ role: "admin" }, other.privateKey, "ES256"))).toBe("UNAUTHENTICATED");
  expect(await who(sign({ role: "admin" }))).toBe("UNAUTHENTICATED");
});

test("a JWKS may redirect, and a token with no kid may be of any of its keys, also of a new one", async () => {
  const pairs = await Promise.all([1, 2, 3].map(() => generateKeyPair("ES256")));
  const [first, second, later] = await Promise.all(pairs.map(({ publicKey }) => exportJWK(publicKey)));
  const keys = [first, second];
  const identity = createServer(({ url }, response) =>
    url === "/keys" ? response.end(JSON.stringify({ keys })) : response.writeHead(302, { location: "/keys" }).end(),
  );
  await once(identity.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void identity.close());
  const who = await start({ jwks: `http://127.0.0.1:${identity.address().port}/moved` });
  const by = (at: number, more = {}) => who(sign({ provider: "acme", ...more }, pairs[at].privateKey, "ES256"));
  expect([await by(0), await by(1), await by(2)]).toEqual(["acme", "acme", "UNAUTHENTICATED"]);
  expect(await by(1, { exp: 1 })).toBe("UNAUTHENTICATED");
  keys.push(later);
  vi.setSystemTime(Date.now() + 31_000);
  onTestFinished(() => void vi.useRealTimers());
  expect(await by(2)).toBe("acme");
});

test("a ticket lasts five minutes", () => {
  const [tickets, query] = [new Tickets(SECRET), new URLSearchParams()];
  const ticket = tickets.issue("/export.csv", query, { role: "READER" });
  expect(tickets.redeem("/export.csv", query, ticket)).toEqual({ role: "READER" });
  vi.setSystemTime(Date.now() + 5 * 60_000);
  onTestFinished(() => void vi.useRealTimers());
  expect(() => tickets.redeem("/export.csv", query, ticket)).toThrow(/expired/);
});
