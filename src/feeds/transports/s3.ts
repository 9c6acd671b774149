import type { IncomingMessage } from "node:http";
import { AwsV4Signer } from "aws4fetch";
import { unescaped } from "../../settings/address.js";
import type { S3Place } from "../../settings/inbox.js";
import { Http } from "./http.js";
import { FileChanged, InboxError, type RemoteFile, type Transport, unreadable, type Visit } from "./transport.js";

/** A page has at most 1,000 keys of 1,024 bytes, each of which may be escaped. */
const MOST_ANSWER_BYTES = 8 * 1024 * 1024;

const CAUSES: Record<string, string> = {
  NoSuchBucket: "The bucket does not exist",
  AccessDenied: "Access is denied. The key must be allowed s3:ListBucket and s3:GetObject",
  InvalidAccessKeyId: "The store does not know the `accessKeyId`",
  SignatureDoesNotMatch: "The `secretAccessKey` is wrong",
  ExpiredToken: "The `sessionToken` has expired",
  RequestTimeTooSkewed: "This machine's clock is too far from the store's",
  PermanentRedirect: "The bucket is in another `region`",
  AuthorizationHeaderMalformed: "The bucket is in another `region`",
};

const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** What stands in each element of this name. S3's answers are flat and have no attributes, so this is enough. */
const elements = (xml: string, name: string): string[] =>
  xml
    .split(`<${name}>`)
    .slice(1)
    .map((rest) => rest.split(`</${name}>`, 1)[0]);

const textIn = (xml: string, name: string): string | undefined =>
  elements(xml, name)[0]?.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (whole, number?: string, entity = "") =>
    number ? String.fromCodePoint(Number(`0${number}`)) : (ENTITIES[entity] ?? whole),
  );

/** As the signature spells it, which escapes more than `encodeURIComponent` does. */
const escaped = (text: string): string =>
  encodeURIComponent(text).replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);

/** A folder in a bucket of S3, or of a store that speaks its protocol. */
export class Bucket implements Transport {
  private readonly http: Http;
  private readonly etags = new Map<string, string | undefined>();

  constructor(
    private readonly place: S3Place,
    visit: Visit,
  ) {
    this.http = new Http(visit);
  }

  async *list(isWanted: (name: string) => boolean): AsyncGenerator<RemoteFile> {
    const { prefix } = this.place;
    const query = `?list-type=2&delimiter=%2F&encoding-type=url&prefix=${escaped(prefix)}`;
    for (let token: string | undefined; ; ) {
      const response = await this.get(token ? `${query}&continuation-token=${escaped(token)}` : query);
      const page = await this.textOf(response);
      if (response.statusCode !== 200) throw refusal(response, page);
      if (!page.includes("</ListBucketResult>"))
        throw new InboxError("The `endpoint` did not answer as an S3 store does.");
      const isEscaped = textIn(page, "EncodingType") === "url";
      for (const entry of elements(page, "Contents")) {
        const [key = "", etag, size, time = ""] = ["Key", "ETag", "Size", "LastModified"].map((part) =>
          textIn(entry, part),
        );
        const name = (isEscaped ? unescaped(key.replaceAll("+", " ")) : key).slice(prefix.length);
        if (name === "" || name.includes("/") || !isWanted(name)) continue;
        this.etags.set(name, etag);
        yield {
          name,
          version: [size, time, etag].join(),
          size: Number(size),
          modifiedAt: Date.parse(time) || undefined,
        };
      }
      if (textIn(page, "IsTruncated") !== "true") return;
      const next = textIn(page, "NextContinuationToken");
      if (!next || next === token) throw new InboxError("The store's listing breaks off, and names no next page.");
      token = next;
    }
  }

  async *read({ name, size }: RemoteFile): AsyncGenerator<Buffer> {
    const etag = this.etags.get(name);
    const path = (this.place.prefix + name).split("/").map(escaped).join("/");
    const response = await this.get(path, etag ? { "if-match": etag } : {});
    if (response.statusCode !== 200) {
      const answer = await this.textOf(response);
      if (response.statusCode === 404 || response.statusCode === 412) throw new FileChanged();
      throw textIn(answer, "Code") === "InvalidObjectState"
        ? unreadable(name, "it is archived")
        : refusal(response, answer);
    }
    let count = 0;
    for await (const chunk of this.http.bodyOf(response)) {
      count += chunk.length;
      yield chunk;
    }
    if (count !== size) throw new InboxError("The store sent a file of another size than it had listed.");
  }

  close(): void {
    this.http.close();
  }

  private async get(path: string, headers: Record<string, string> = {}): Promise<IncomingMessage> {
    const { region, accessKeyId, secretAccessKey, sessionToken } = this.place;
    const url = new URL(bucketUrl(this.place) + path);
    if (accessKeyId === undefined || secretAccessKey === undefined) return this.http.get(url, headers);
    const signer = { url: url.href, headers, service: "s3", region, accessKeyId, secretAccessKey, sessionToken };
    return this.http.get(url, Object.fromEntries((await new AwsV4Signer(signer).sign()).headers));
  }

  private async textOf(response: IncomingMessage): Promise<string> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of this.http.bodyOf(response)) {
      size += chunk.length;
      if (size > MOST_ANSWER_BYTES) throw new InboxError("The store's answer is too long to be a page of a listing.");
      chunks.push(chunk);
    }
    return Buffer.concat(chunks).toString();
  }
}

/** Amazon wants the bucket in the host's name, but its certificates do not cover a name with a dot. */
export function bucketUrl({ endpoint, bucket, region }: Pick<S3Place, "endpoint" | "bucket" | "region">): string {
  if (endpoint) return `${endpoint}/${bucket}/`;
  const host = `s3.${region}.amazonaws.com${region.startsWith("cn-") ? ".cn" : ""}`;
  return /^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}/` : `https://${host}/${bucket}/`;
}

/** Only a code that is known here is repeated, since the rest of the answer can quote the key's id. */
function refusal({ statusCode }: IncomingMessage, answer: string): InboxError {
  const code = textIn(answer, "Code") ?? "";
  return new InboxError(
    Object.hasOwn(CAUSES, code) ? `${CAUSES[code]} (${code}).` : `The store answered ${statusCode}.`,
  );
}
