import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import type { ConnectionOptions } from "node:tls";
import { codeOf } from "../../messages/errors.js";

export type Tls = ConnectionOptions | false;

type Given = (parameter: string, variable?: string) => string | undefined;

/** What the driver's own `ssl` parameter has always meant. */
const OLD_MODES: Record<string, string> = {
  true: "verify-full",
  1: "verify-full",
  0: "disable",
  false: "disable",
  "no-verify": "no-verify",
};

/** The ways to encrypt a connection that `sslmode` allows, in the order in which libpq tries them. */
export function tlsChoices(given: Given): Tls[] {
  const mode = given("sslmode") ?? OLD_MODES[given("ssl") ?? ""] ?? given("sslmode", "PGSSLMODE");
  if (mode === "disable") return [false];
  const root = given("sslrootcert", "PGSSLROOTCERT");
  const own = {
    ca: root === "system" ? undefined : read("sslrootcert", root, "root.crt"),
    crl: read("sslcrl", given("sslcrl", "PGSSLCRL"), "root.crl"),
    cert: read("sslcert", given("sslcert", "PGSSLCERT"), "postgresql.crt"),
    key: read("sslkey", given("sslkey", "PGSSLKEY"), "postgresql.key"),
    passphrase: given("sslpassword"),
  };
  // Anyone can get a certificate from a public authority, so only its name proves anything.
  if (root === "system" && (mode ?? "verify-full") !== "verify-full")
    throw new Error("sslrootcert=system needs sslmode=verify-full");
  const anyName = { ...own, rejectUnauthorized: own.ca !== undefined, checkServerIdentity: () => undefined };
  // A URL that names an authority, and no mode, must not fall back to plain text.
  switch (mode ?? (given("sslrootcert") || root === "system" ? "verify-full" : "prefer")) {
    case "allow":
      return [false, anyName];
    case "prefer":
      return [anyName, false];
    case "require":
      return [anyName];
    case "no-verify":
      return [{ ...own, rejectUnauthorized: false }];
    case "verify-ca":
      if (!own.ca) throw new Error("sslmode=verify-ca needs the authority's certificate. Name its file in sslrootcert");
      return [anyName];
    case "verify-full":
      return [{ ...own, rejectUnauthorized: true }];
    default:
      throw new Error("sslmode must be one of disable, allow, prefer, require, verify-ca, verify-full");
  }
}

function read(parameter: string, path: string | undefined, usualName: string): string | undefined {
  const usual = join(homedir(), ".postgresql", usualName);
  if (path === undefined && !existsSync(usual)) return undefined;
  try {
    return readFileSync(path ?? usual, "utf8");
  } catch (error) {
    throw new Error(`The file ${path ?? usual}, for ${parameter}, cannot be read (${codeOf(error)})`);
  }
}
