import * as z from "zod";
import { fillVariables } from "./fields.js";

/** An address from the settings, which may hold secrets. */
export interface Address {
  /** With its variables filled in. */
  readonly whole: string;
  /** What a log or a caller may see: no password, no query, and each variable by its name. */
  readonly shown: string;
}

const PARTS = /^(\w+:\/\/)(?:([^/?#]*)@)?(.*)$/s;

export const address = z.string().transform((text, context): Address => {
  const fill = (part: string, encode?: (value: string) => string) => fillVariables(part, context, encode);
  const [, scheme, login, rest] = PARTS.exec(text) ?? [];
  if (scheme === undefined) return { whole: fill(text), shown: text };
  const user = login === undefined || scheme.toLowerCase() !== "sftp://" ? "" : `${login.split(":")[0]}@`;
  return {
    whole: scheme + (login === undefined ? "" : `${fill(login, encodeURIComponent)}@`) + fill(rest),
    shown: scheme + user + rest.replace(/[?#].*/s, ""),
  };
});

export const urlOf = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** A part of a URL as it was meant. A lone `%` stands for itself. */
export function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/** `fetch` refuses a URL with a login in it, so this moves the login to a header. */
export function splitLogin(whole: string): { url: URL; headers: Record<string, string> } {
  const url = new URL(whole);
  if (!url.username && !url.password) return { url, headers: {} };
  const login = Buffer.from(`${unescaped(url.username)}:${unescaped(url.password)}`).toString("base64");
  Object.assign(url, { username: "", password: "" });
  return { url, headers: { authorization: `Basic ${login}` } };
}

/** Whether nobody on the way can change what comes from there. */
export const isSafeToFetch = ({ protocol, hostname }: URL): boolean =>
  protocol === "https:" || (protocol === "http:" && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname));
