import type { IncomingMessage } from "node:http";
import type { HeldFile } from "../../files/spool.js";
import { isSafeToFetch, splitLogin, unescaped } from "../../settings/address.js";
import type { WebPlace } from "../../settings/inbox.js";
import { Http } from "./http.js";
import { FileChanged, InboxError, type RemoteFile, type Transport, type Visit } from "./transport.js";

const MOST_REDIRECTS = 5;
const REDIRECTS = [301, 302, 303, 307, 308];
const NOT_MODIFIED = 304;

/** What tells one version from another. `sha256` stands in where the host's headers do not. */
interface Marks {
  readonly etag?: string;
  readonly modified?: string;
  readonly sha256?: string;
}

function marksOf({ headers }: IncomingMessage): Marks | undefined {
  const { etag, "last-modified": modified, date = "" } = headers;
  // A time in whole seconds says nothing while that second lasts, and a page that is made on request always has it.
  const isPast = modified !== undefined && (Date.parse(date) || Date.now()) - Date.parse(modified) > 1000;
  return etag || isPast ? { etag, modified } : undefined;
}

/** If not, the answer ends when the connection does, and one that broke looks the same as a whole one. */
const marksItsEnd = ({ headers }: IncomingMessage): boolean =>
  headers["content-length"] !== undefined || /chunked$/i.test(headers["transfer-encoding"] ?? "");

/** The one file at an address. */
export class WebFile implements Transport {
  private readonly http: Http;
  private readonly name: string;
  /** What the listing got, which saves asking again: the unread answer, or its bytes if they had to be hashed. */
  private unread: IncomingMessage | undefined;
  private copy: HeldFile | undefined;

  constructor(
    private readonly place: WebPlace,
    private readonly visit: Visit,
  ) {
    this.http = new Http(visit);
    this.name = unescaped(/\/\/.*\/([^/$]+)$/.exec(place.url.shown)?.[1] ?? "download").replace(/\p{Cc}/gu, " ");
  }

  async *list(): AsyncGenerator<RemoteFile> {
    const { name } = this;
    await this.forget();
    const last = await this.visit.lastVersion(name);
    const known: Marks = last?.startsWith("{") ? JSON.parse(last) : {};
    const { etag, modified } = known;
    const response = await this.get(
      etag ? { "if-none-match": etag } : modified ? { "if-modified-since": modified } : {},
    );
    const isSame = response.statusCode === NOT_MODIFIED;
    let marks = isSame ? known : marksOf(response);
    if (!marks) {
      this.copy = await this.receive(response);
      marks = { sha256: this.copy.sha256 };
    } else if (isSame) response.resume();
    else this.unread = response;
    const time = marks.modified ?? response.headers["last-modified"] ?? "";
    yield { name, version: JSON.stringify(marks), modifiedAt: Date.parse(time) || undefined };
  }

  async *read({ version }: RemoteFile): AsyncGenerator<Uint8Array> {
    if (!this.copy) {
      const response = this.unread ?? (await this.get());
      if (JSON.stringify(marksOf(response)) !== version) throw new FileChanged();
      if (marksItsEnd(response)) return yield* this.http.bodyOf(response);
      this.copy = await this.receive(response);
    }
    for await (const chunk of this.copy.open()) yield chunk as Uint8Array;
  }

  async close(): Promise<void> {
    this.http.close();
    await this.forget();
  }

  private async forget(): Promise<void> {
    this.unread?.destroy();
    await this.copy?.release();
    this.unread = this.copy = undefined;
  }

  /** An answer that does not mark its end counts as whole only if a second one is the same. */
  private async receive(response: IncomingMessage): Promise<HeldFile> {
    const hold = (answer: IncomingMessage) => this.visit.hold(this.name, this.http.bodyOf(answer));
    const first = await hold(response);
    if (marksItsEnd(response)) return first;
    await first.release();
    const second = await hold(await this.get());
    if (second.sha256 === first.sha256) return second;
    await second.release();
    throw new InboxError("The host does not say how long the file is, and two downloads of it differed.");
  }

  private async get(conditions: Record<string, string> = {}): Promise<IncomingMessage> {
    const { url: first, headers: login } = splitLogin(this.place.url.whole);
    for (let url = first, count = 0; count <= MOST_REDIRECTS; count++) {
      const credentials = url.origin === first.origin ? { ...login, ...this.place.headers } : {};
      const response = await this.http.get(url, { ...credentials, ...conditions });
      const { statusCode = 0, headers } = response;
      if (statusCode === 200 || (statusCode === NOT_MODIFIED && Object.keys(conditions).length > 0)) return response;
      response.destroy();
      if (!REDIRECTS.includes(statusCode) || !headers.location || !URL.canParse(headers.location, url.href))
        throw new InboxError(
          `The host answered ${statusCode}.${statusCode === 401 || statusCode === 403 ? " Check the credentials." : ""}`,
        );
      url = new URL(headers.location, url);
      if (url.protocol !== "https:" && !(first.protocol === "http:" && isSafeToFetch(url)))
        throw new InboxError("The host redirects to an address that is not https://.");
    }
    throw new InboxError(`The host redirects more than ${MOST_REDIRECTS} times.`);
  }
}
