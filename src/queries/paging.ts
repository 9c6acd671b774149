import { createHmac } from "node:crypto";
import type { Services } from "../imports/services.js";
import { badInput, RequestError } from "../messages/errors.js";
import { toInteger, type Value } from "../values/value.js";

const DEFAULT_PAGE = 100;

export interface PageArgs {
  readonly first?: number | null;
  readonly after?: string | null;
}

export interface Page<Node> {
  readonly nodes: Node[];
  readonly pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

/** A list that reads only what is asked of it. */
export interface Connection<Node> {
  count(): Promise<number>;
  page(): Promise<Page<Node>>;
}

/** Checks `first`. */
export function pageSizeOf({ settings }: Services, first: PageArgs["first"], usual = DEFAULT_PAGE): number {
  const { pageSize } = settings.limits;
  const size = first ?? Math.min(usual, pageSize);
  if (!Number.isInteger(size) || size < 0) throw badInput("`first` must be a whole number, 0 or more.");
  if (size <= pageSize) return size;
  throw new RequestError("LIMIT_EXCEEDED", `\`first\` is at most ${pageSize}, which is the limit pageSize.`);
}

/** One request for a page. Cursors are signed for their list, so what comes back in one needs no other check. */
export class Paging {
  readonly size: number;
  /** What `after` holds. */
  readonly after: Value[] | undefined;

  constructor(
    private readonly services: Services,
    private readonly list: string,
    private readonly args: PageArgs,
  ) {
    this.size = pageSizeOf(services, args.first);
    if (!args.after) return;
    const [body, signature] = args.after.split(".");
    if (signature !== this.sign(body))
      throw badInput("`after` is no cursor of this list in this order. Pass the endCursor of the page before.");
    const values = JSON.parse(Buffer.from(body, "base64url").toString()) as (Value | [string])[];
    this.after = values.map((value) => (Array.isArray(value) ? toInteger(BigInt(value[0])) : value));
  }

  /** Makes the page from up to one item more than its size, which tells whether there is more, unless `hasMore` does. */
  pageOf<Item, Node>(
    items: readonly Item[],
    cursorOf: (item: Item) => readonly Value[],
    nodeOf: (item: Item) => Node,
    hasMore = items.length > this.size,
  ): Page<Node> {
    const shown = items.slice(0, this.size);
    const last = shown.at(-1);
    const endCursor = last === undefined ? (this.args.after ?? null) : this.cursor(cursorOf(last));
    return { nodes: shown.map(nodeOf), pageInfo: { hasNextPage: hasMore, endCursor } };
  }

  cursor(values: readonly Value[]): string {
    const body = Buffer.from(
      JSON.stringify(values.map((value) => (typeof value === "bigint" ? [String(value)] : value))),
    ).toString("base64url");
    return `${body}.${this.sign(body)}`;
  }

  private sign(body: string): string {
    return createHmac("sha256", this.services.store.secret)
      .update(`cursor ${this.list} ${body}`)
      .digest("base64url")
      .slice(0, 16);
  }
}

/** Work that is done at most once, and only if it is asked for. */
export function once<T>(work: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => {
    result ??= work();
    return result;
  };
}
