import { TargetError } from "./errors.js";

export type TargetKind = "couchdb" | "mongodb" | "elasticsearch" | "arangodb";

/** nosqlimport's way of naming a target: `-n KIND -u URL -db NAME`. */
export interface TargetOptions {
  /** The store behind an `http://` or `https://` URL. */
  readonly kind?: TargetKind;
  /** CouchDB's database, Elasticsearch's index, or the collection in MongoDB and ArangoDB, if the URL lacks it. */
  readonly database?: string;
}

/** A target's URL, taken apart and decoded. */
export interface Address {
  readonly kind: TargetKind;
  /** What the driver connects to: protocol, hosts and any proxy's prefix, with no credentials. */
  readonly server: string;
  readonly username: string;
  readonly password: string;
  /** The database, or Elasticsearch's index. */
  readonly database: string;
  /** Empty in a store that has no collections. */
  readonly collection: string;
  /** MongoDB's connection options, with their `?`. */
  readonly query: string;
  /** Our own parameters that the URL turns on. */
  readonly switches: ReadonlySet<Switch>;
}

/** Each changes the shape of what is stored, so a user asks for it in the URL. */
const SWITCHES = {
  couchdb: [],
  elasticsearch: [],
  mongodb: ["types=bson", "ids=objectid"],
  arangodb: ["edges=true"],
} as const satisfies Record<TargetKind, readonly string[]>;

type Switch = (typeof SWITCHES)[TargetKind][number];

interface Scheme {
  readonly kind: TargetKind;
  readonly protocol: string;
  readonly port?: number;
}

const SCHEMES = new Map<string, Scheme>([
  ...httpSchemes("couchdb", 5984, 6984),
  ...httpSchemes("elasticsearch", 9200, 9200),
  ...httpSchemes("elasticsearch", 9200, 9200, "opensearch"),
  ...httpSchemes("arangodb", 8529, 8529),
  ["cloudant", { kind: "couchdb", protocol: "https" }],
  ["mongodb", { kind: "mongodb", protocol: "mongodb" }],
  ["mongodb+srv", { kind: "mongodb", protocol: "mongodb+srv" }],
]);

const FORMS: Record<TargetKind, string> = {
  couchdb: "couchdb://HOST/DATABASE",
  mongodb: "mongodb://HOST/DATABASE/COLLECTION",
  elasticsearch: "elasticsearch://HOST/INDEX",
  arangodb: "arangodb://HOST/DATABASE/COLLECTION",
};

// Not `new URL`, which refuses MongoDB's list of hosts.
const URL_PARTS = /^([a-z][a-z\d+]*):\/\/(?:([^:/?#]*)(?::([^/?#]*))?@)?([^/?#@]+)([^?#@]*)(\?[^#@]*)?$/i;

function httpSchemes(kind: TargetKind, port: number, tlsPort: number, name: string = kind): [string, Scheme][] {
  return [
    [name, { kind, protocol: "http", port }],
    [`${name}s`, { kind, protocol: "https", port: tlsPort }],
    [`${name}+http`, { kind, protocol: "http" }],
    [`${name}+https`, { kind, protocol: "https" }],
  ];
}

/** The URL without its credentials, and without its options, which may hold more. Safe on a malformed URL too. */
export function describeTarget(url: string): string {
  return escapeAppName(url)
    .replace(/^([a-z][a-z\d+]*:\/\/)?.*@/is, "$1")
    .replace(/[?#].*/s, "");
}

/** Cosmos DB hands out URLs with `appName=@account@`. Any other `@` is taken to end a password. */
function escapeAppName(url: string): string {
  return url.replace(/[?&]appName=@[\w-]+@/, (option) => option.replaceAll("@", "%40"));
}

export function parseAddress(url: string, options: TargetOptions): Address {
  const invalid = (advice: string) => new TargetError(`"${describeTarget(url)}" is not a target. ${advice}`);
  const decode = (text: string) => {
    try {
      return decodeURIComponent(text);
    } catch {
      throw invalid("Write a % in it as %25.");
    }
  };

  const parts = URL_PARTS.exec(escapeAppName(url.trim()));
  if (!parts) {
    throw invalid(`Give - or a URL such as ${FORMS.couchdb}, and percent-encode any / ? # or @ in a password or name.`);
  }
  const [, schemeName, username = "", password = "", hosts, path, parameters = ""] = parts;
  const { kind, protocol, port } = findScheme(schemeName.toLowerCase(), options.kind, invalid);

  const names = path.split("/").filter(Boolean).map(decode);
  const needed = kind === "mongodb" || kind === "arangodb" ? 2 : 1;
  // To nosqlimport, CouchDB's URL is only the server. With Elasticsearch, `-db` was a mapping type, and those are gone.
  const pathIsPrefix = options.kind === "couchdb" && schemeName.startsWith("http");
  if (options.database && (names.length < needed || pathIsPrefix)) names.push(options.database);
  if (names.length < needed || (needed === 2 && names.length > 2)) throw invalid(`Write it as ${FORMS[kind]}.`);
  const [database, collection = ""] = names.splice(-needed);

  const defaultPort = port && !/:\d+$/.test(hosts) ? `:${port}` : "";
  const server = [`${protocol}://${hosts}${defaultPort}`, ...names.map(encodeURIComponent)].join("/");
  if (kind !== "mongodb" && !URL.canParse(server)) throw invalid("Check its host and port.");
  const place = { server, database, collection, ...readParameters(parameters, kind, invalid) };
  return { kind, username: decode(username), password: decode(password), ...place };
}

/** Parts our own parameters from those that MongoDB's driver reads. */
function readParameters(text: string, kind: TargetKind, invalid: (advice: string) => Error) {
  const known: readonly Switch[] = SWITCHES[kind];
  const switches = new Set<Switch>();
  const others: string[] = [];
  for (const given of text.slice(1).split("&").filter(Boolean)) {
    const name = `${given.toLowerCase().split("=")[0]}=`;
    const own = known.find((each) => each.startsWith(name));
    if (own && own !== given.toLowerCase()) throw invalid(`Write its option as ${own}, or leave it out.`);
    if (own) switches.add(own);
    else if (kind === "mongodb") others.push(given);
    else throw invalid(`After a ?, it takes no options${known.length > 0 ? ` but ${known.join(" and ")}` : ""}.`);
  }
  return { switches, query: others.length > 0 ? `?${others.join("&")}` : "" };
}

function findScheme(name: string, kind: TargetKind | undefined, invalid: (advice: string) => Error): Scheme {
  const forms = Object.values(FORMS).join(", ");
  if (kind !== undefined && !Object.hasOwn(FORMS, kind)) {
    throw invalid(`The store "${kind}" is none of ${Object.keys(FORMS).join(", ")}.`);
  }
  const isHttp = name === "http" || name === "https";
  const scheme = SCHEMES.get(isHttp && kind ? `${kind}+${name}` : name);
  if (kind !== undefined && scheme?.kind !== kind) throw invalid(`For ${kind}, write it as ${FORMS[kind]}.`);
  if (!scheme) throw invalid(`Its scheme must name the store: ${forms}.`);
  return scheme;
}
