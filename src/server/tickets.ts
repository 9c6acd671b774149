import { createHmac, timingSafeEqual } from "node:crypto";
import { RequestError } from "../messages/errors.js";
import type { Caller } from "../resolvers/access.js";

const LIFE_MS = 5 * 60_000;

/** A browser's download sends no header, so a link carries its maker's rights: to that address alone, for a few minutes. */
export class Tickets {
  constructor(private readonly secret: string) {}

  issue(path: string, parameters: URLSearchParams, caller: Caller): string {
    const body = Buffer.from(JSON.stringify([{ ...caller, name: undefined }, Date.now() + LIFE_MS])).toString(
      "base64url",
    );
    return `${body}.${this.sign(path, parameters, body).toString("base64url")}`;
  }

  redeem(path: string, parameters: URLSearchParams, ticket: string): Caller {
    const [body, signature = ""] = ticket.split(".");
    const [given, right] = [Buffer.from(signature, "base64url"), this.sign(path, parameters, body)];
    if (given.length === right.length && timingSafeEqual(given, right)) {
      const [caller, expires] = JSON.parse(Buffer.from(body, "base64url").toString()) as [Caller, number];
      if (Date.now() < expires) return caller;
    }
    throw new RequestError("UNAUTHENTICATED", "This link has expired, or was changed. Ask for a new one.");
  }

  private sign(path: string, parameters: URLSearchParams, body: string): Buffer {
    return createHmac("sha256", this.secret).update(`ticket ${path}?${parameters} ${body}`).digest();
  }
}
