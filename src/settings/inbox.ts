import { createHash } from "node:crypto";
import { homedir } from "node:os";
import * as z from "zod";
import { type Address, address, isSafeToFetch, unescaped, urlOf } from "./address.js";
import type { Path } from "./explain.js";
import { number, withVariables } from "./fields.js";
import { namePattern } from "./name-pattern.js";
import type { SettingsSource } from "./source.js";

const WEEK = 7 * 86_400;
const text = withVariables.optional();

export const inboxSchema = z.strictObject({
  from: address.describe(
    "A folder, `sftp://user@host/folder`, `s3://bucket/prefix`, or the `https://` address of a file.",
  ),
  files: z
    .union([z.string().min(1), z.array(z.string().min(1)).min(1)])
    .optional()
    .describe("The names to take, with `*`, `?`, `[0-9]` and `{a,b}`, in any case. All by default."),
  everySeconds: number(0.05, WEEK).default(300).describe("How often to look."),
  settleSeconds: number(0, WEEK).default(60).describe("How long a file must stand unchanged before it is taken."),
  timeoutSeconds: number(0.1, 3600).default(30).describe("How long the other side may stay silent."),
  hostKey: z
    .union([withVariables, z.array(withVariables).min(1)])
    .optional()
    .describe("SFTP: the host's public key, or its `SHA256:` fingerprint. Required."),
  keyFile: text.describe("SFTP: the path of the private key that signs in."),
  passphrase: text.describe("SFTP: what unlocks that key."),
  password: text.describe("SFTP: the password that signs in."),
  endpoint: text.describe("S3: the address of a store other than Amazon's. `AWS_ENDPOINT_URL` by default."),
  region: text.describe("S3: the bucket's region. `AWS_REGION` by default, or else `us-east-1`."),
  accessKeyId: text.describe("S3: the key's id. `AWS_ACCESS_KEY_ID` by default. With none, the bucket must be public."),
  secretAccessKey: text.describe("S3: the key. `AWS_SECRET_ACCESS_KEY` by default."),
  sessionToken: text.describe("S3: the token of a temporary key. `AWS_SESSION_TOKEN` by default."),
  headers: z.record(z.string(), withVariables).optional().describe("HTTPS: headers to send, such as `Authorization`."),
});

type RawInbox = z.output<typeof inboxSchema>;
type Fail = (key: keyof RawInbox, text: string) => never;

export interface FolderPlace {
  readonly kind: "folder";
  readonly path: string;
}

export interface SftpPlace extends Pick<RawInbox, "keyFile" | "passphrase" | "password"> {
  readonly kind: "sftp";
  readonly host: string;
  readonly port: number;
  readonly username: string;
  readonly path: string;
  readonly hostKeys: readonly { readonly fingerprint: string; readonly type?: string }[];
}

export interface S3Place extends Pick<RawInbox, "endpoint" | "accessKeyId" | "secretAccessKey" | "sessionToken"> {
  readonly kind: "s3";
  readonly bucket: string;
  /** Empty, or ending in a slash. */
  readonly prefix: string;
  readonly region: string;
}

export interface WebPlace {
  readonly kind: "https";
  readonly url: Address;
  readonly headers: Readonly<Record<string, string>>;
}

export interface Inbox extends Pick<RawInbox, "everySeconds" | "settleSeconds" | "timeoutSeconds"> {
  readonly place: FolderPlace | SftpPlace | S3Place | WebPlace;
  /** Its address, with no secret in it. */
  readonly from: string;
  /** Empty if every name is taken. */
  readonly files: readonly RegExp[];
}

/** The keys that only one kind of place takes. */
const OWN_KEYS = {
  sftp: ["hostKey", "keyFile", "passphrase", "password"],
  s3: ["endpoint", "region", "accessKeyId", "secretAccessKey", "sessionToken"],
  https: ["headers"],
} as const;

export const fingerprintOfKey = (key: Buffer): string =>
  `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;

export function buildInbox(raw: RawInbox, path: Path, source: SettingsSource): Inbox {
  const fail: Fail = (key, text) => source.fail([...path, key], text);
  const place = placeOf(raw, source, fail);
  for (const [kind, keys] of Object.entries(OWN_KEYS)) {
    const stray = keys.find((key) => kind !== place.kind && raw[key] !== undefined);
    if (stray) fail(stray, `This is only for an inbox whose \`from\` starts with ${kind}://.`);
  }
  const files = [raw.files ?? []].flat();
  if (files.length > 0 && place.kind === "https") fail("files", "An https:// address is one file. Leave `files` out.");
  if (files.some((pattern) => pattern.includes("/")))
    fail("files", "This matches names in one folder. Put the folder in `from`.");
  const { everySeconds, settleSeconds, timeoutSeconds } = raw;
  const patterns = files.map((pattern) => {
    try {
      return namePattern(pattern);
    } catch {
      return fail("files", "A range in brackets runs from the lower to the higher, as in [0-9].");
    }
  });
  return { place, from: raw.from.shown, files: patterns, everySeconds, settleSeconds, timeoutSeconds };
}

function placeOf(raw: RawInbox, source: SettingsSource, fail: Fail): Inbox["place"] {
  const { whole } = raw.from;
  if (whole.trim() === "") fail("from", "It cannot be empty.");
  const scheme = /^(\w+):\/\//.exec(whole)?.[1].toLowerCase();
  if (scheme === undefined) return { kind: "folder", path: pathOf(whole, source) };
  if (scheme === "s3") return s3Place(raw, fail);
  const url = urlOf(whole);
  if (!url?.hostname || !["sftp", "https", "http"].includes(scheme))
    return fail("from", "Expected a folder, sftp://user@host/folder, s3://bucket/prefix or an https:// address.");
  if (scheme === "sftp") return sftpPlace(raw, url, source, fail);
  if (!isSafeToFetch(url)) fail("from", "Use https://. Over http:// anyone on the way could change the file.");
  const headers = Object.entries(raw.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value.trim()]);
  if (headers.some(([name, value]) => !/^[\w-]+$/.test(name) || /[^\t\x20-\x7e]/.test(value)))
    fail("headers", "A header's name is one word, and its value one line of ASCII.");
  return { kind: "https", url: raw.from, headers: Object.fromEntries(headers) };
}

const pathOf = (path: string, source: SettingsSource): string => source.resolve(path.replace(/^~(?=\/)/, homedir));

function sftpPlace(raw: RawInbox, url: URL, source: SettingsSource, fail: Fail): SftpPlace {
  const [host, port] = [url.hostname.replace(/^\[|\]$/g, ""), Number(url.port || 22)];
  const password = raw.password ?? (unescaped(url.password) || undefined);
  if (!url.username) fail("from", "Name the user, as in sftp://user@host/folder.");
  const help = "Ask the host's owner for it, or print it with ssh-keyscan and have them confirm it.";
  if (raw.hostKey === undefined) fail("hostKey", `SFTP needs the host's key, so that nobody can pose as it. ${help}`);
  if (raw.keyFile === undefined && password === undefined) fail("from", "Give a `keyFile` or a `password` to sign in.");
  const hostKeys = [raw.hostKey]
    .flat()
    .flatMap((lines) => lines.trim().split("\n"))
    .filter((line) => !line.startsWith("#"))
    .map((line) => {
      const fingerprint = /SHA256:[A-Za-z\d+/]{43}/.exec(line)?.[0];
      if (fingerprint) return { fingerprint };
      const [, type, key] = /(?:^|\s)((?:ssh|ecdsa)-\S+)\s+(AAAA[A-Za-z\d+/]+)/.exec(line) ?? [];
      if (!key) fail("hostKey", `Expected a key such as "ssh-ed25519 AAAA…", or a fingerprint, "SHA256:…". ${help}`);
      return { type, fingerprint: fingerprintOfKey(Buffer.from(key, "base64")) };
    });
  if (hostKeys.length === 0) fail("hostKey", `This holds only comments, and no key. ${help}`);
  return {
    kind: "sftp",
    host,
    port,
    username: unescaped(url.username),
    path: unescaped(url.pathname + url.search + url.hash).replace(/^(\/~(?=\/|$)|$)/, "."),
    hostKeys,
    keyFile: raw.keyFile && pathOf(raw.keyFile, source),
    passphrase: raw.passphrase,
    password,
  };
}

function s3Place(raw: RawInbox, fail: Fail): S3Place {
  const variable = (name: string) => process.env[`AWS_${name}`] || undefined;
  const [, bucket, prefix] = /^s3:\/\/([\w.-]+)(?:\/(.*))?$/is.exec(raw.from.whole) ?? [];
  if (!bucket) fail("from", "Expected s3://bucket/prefix. A store other than Amazon's goes in `endpoint`.");
  const endpoint = raw.endpoint ?? variable("ENDPOINT_URL_S3") ?? variable("ENDPOINT_URL");
  if (endpoint !== undefined && !(/^https?:\/\/[^@?#]+$/i.test(endpoint) && urlOf(endpoint)))
    fail("endpoint", "Expected an address such as https://storage.example.com, with no login in it.");
  const region = raw.region ?? variable("REGION") ?? variable("DEFAULT_REGION") ?? "us-east-1";
  if (!/^[\w-]+$/.test(region)) fail("region", "Expected a region such as eu-central-1.");
  const { accessKeyId, secretAccessKey, sessionToken } =
    (raw.accessKeyId ?? raw.secretAccessKey)
      ? raw
      : {
          accessKeyId: variable("ACCESS_KEY_ID"),
          secretAccessKey: variable("SECRET_ACCESS_KEY"),
          sessionToken: raw.sessionToken ?? variable("SESSION_TOKEN"),
        };
  if ((accessKeyId === undefined) !== (secretAccessKey === undefined))
    fail("accessKeyId", "A key has two parts. Give both `accessKeyId` and `secretAccessKey`.");
  if (/[^\x20-\x7e]/.test(`${accessKeyId?.trim()}${sessionToken?.trim()}`))
    fail("accessKeyId", "A key's id and its token are each one line of ASCII.");
  return {
    kind: "s3",
    bucket,
    prefix: prefix ? prefix.replace(/\/?$/, "/") : "",
    endpoint: endpoint?.replace(/\/+$/, ""),
    region,
    accessKeyId: accessKeyId?.trim(),
    secretAccessKey: secretAccessKey?.trim(),
    sessionToken: sessionToken?.trim(),
  };
}
