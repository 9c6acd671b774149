import type { ClientConfig } from "pg";
import { type Tls, tlsChoices } from "./tls.js";

export interface Host {
  readonly host: string;
  readonly port: number;
}

const ROLES = ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"] as const;

/** What a `postgres://` URL says, read as libpq reads it. */
export interface Address {
  readonly hosts: readonly Host[];
  /** `target_session_attrs`. */
  readonly role: (typeof ROLES)[number];
  readonly connectSeconds: number | undefined;
  /** The ways to encrypt a connection, in the order in which to try them. */
  readonly tls: readonly Tls[];
  /** From `options`. We set them ourselves, since a pooler does not pass them on. */
  readonly settings: ReadonlyMap<string, string>;
  readonly login: ClientConfig;
}

const PARTS = /^postgres(?:ql)?:\/\/(?:([^/?]*)@)?([^/?]*)(?:\/([^?]*))?(?:\?(.*))?$/is;
const HOST = /^(?:\[([^\]]+)\]|([^:]*))(?::(.*))?$/s;

/** An error never quotes the URL, since a password with a stray `/` or `?` ends up in any part of it. */
export function parseAddress(url: string, env: NodeJS.ProcessEnv = process.env): Address {
  const [, credentials = "", authority = "", database = "", query = ""] = PARTS.exec(url) ?? [];
  const parameters = new URLSearchParams(query);
  const given = (name: string, variable?: string) => parameters.get(name) || (variable && env[variable]) || undefined;
  const [user, ...password] = credentials.split(":").map(decode);
  const role = ROLES.find((one) => one === (given("target_session_attrs", "PGTARGETSESSIONATTRS") ?? "any"));
  if (!role) throw new Error(`target_session_attrs must be one of ${ROLES.join(", ")}`);
  const connectSeconds = Number(given("connect_timeout", "PGCONNECT_TIMEOUT") ?? 0);
  if (Number.isNaN(connectSeconds)) throw new Error("connect_timeout must be a number of seconds");
  const { settings, others } = readOptions(given("options", "PGOPTIONS") ?? "");
  const lockTimeout = given("lock_timeout");
  if (lockTimeout) settings.set("lock_timeout", lockTimeout);
  return {
    hosts: readHosts(authority, parameters, env),
    role,
    connectSeconds: connectSeconds > 0 ? connectSeconds : undefined,
    tls: tlsChoices(given),
    settings,
    login: {
      user: given("user") ?? user,
      password: given("password") ?? password.join(":"),
      database: given("dbname") ?? decode(database),
      application_name: given("application_name"),
      fallback_application_name: "csv-intake",
      options: others,
      sslnegotiation: given("sslnegotiation") as ClientConfig["sslnegotiation"],
    },
  };
}

export const hostName = ({ host, port }: Host): string => `${host.includes(":") ? `[${host}]` : host}:${port}`;

/** A `%` that starts no escape stands for itself. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text.replace(/%(?![\da-f]{2})/gi, "%25"));
  } catch {
    return text;
  }
}

function readHosts(authority: string, parameters: URLSearchParams, env: NodeJS.ProcessEnv): Host[] {
  const listed = authority.split(",").map((one) => HOST.exec(one) ?? []);
  const names = parameters.get("host") || listed.map(([, v6, name = ""]) => v6 ?? decode(name)).join() || env.PGHOST;
  const ports = parameters.get("port") || listed.map(([, , , port]) => port).join() || env.PGPORT;
  const [hosts, numbers] = [(names ?? "").split(","), (ports ?? "").split(",")];
  if (numbers.length > 1 && numbers.length !== hosts.length)
    throw new Error(`Invalid URL: it has ${hosts.length} hosts and ${numbers.length} ports`);
  return hosts.map((host, at) => {
    const port = Number(numbers[numbers.length > 1 ? at : 0] || 5432);
    if (Number.isInteger(port) && port > 0 && port < 65_536) return { host: host || "localhost", port };
    throw new Error("Invalid URL: a port is not a number. In a password, write / as %2F and ? as %3F");
  });
}

/** Spaces part the words of `options`, unless a backslash stands before them. */
function readOptions(options: string): { settings: Map<string, string>; others: string } {
  const settings = new Map<string, string>();
  const others = options.replace(
    /(?:^|\s)(?:-c\s*|--)([\w.-]+)=((?:\\.|[^\s\\])*)/g,
    (_, name: string, value: string) => {
      settings.set(name.replaceAll("-", "_"), value.replace(/\\(.)/g, "$1"));
      return "";
    },
  );
  return { settings, others: others.trim() };
}
