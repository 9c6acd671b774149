export type Fields = Record<string, unknown>;

/**
 * What a local server does to one write request.
 *
 * - `busy`: turns it away unapplied.
 * - `busyDocument`: turns its first document away, inside a good reply.
 * - `lostReply`: applies it, then says that the service is unavailable.
 * - `hangUp`: applies it, then drops the connection.
 * - `failover`: applies it, then says that too few nodes confirmed it. Only MongoDB does this.
 * - `stall`: never answers.
 */
export type Mishap = "busy" | "busyDocument" | "lostReply" | "hangUp" | "failover" | "stall";

export interface RunningServer {
  /** In the form that `TEST_…_URL` takes. */
  readonly url: string;
  close(): Promise<void>;
}

export interface LocalServer extends RunningServer {
  /** Each write request takes the first of these. */
  readonly mishaps: Mishap[];
}

/** A test's own database, index or collection, seen without the code under test. */
export interface Place {
  readonly url: string;
  /** By id, without the store's own fields. */
  documents(): Promise<Record<string, Fields>>;
  /** Makes the store refuse a document whose `price` is a word. */
  requireNumericPrice(): Promise<unknown>;
  drop(): Promise<unknown>;
}

export interface StoreFixture {
  readonly kind: "couchdb" | "mongodb" | "elasticsearch" | "arangodb";
  readonly idField: string;
  start(): Promise<LocalServer>;
  place(serverUrl: string, name: string): Place;
}

export const USER = "loader";
export const PASSWORD = "s3cr/t@pä$$";

export function byId(documents: Fields[], idField: string): Record<string, Fields> {
  const ownFields = (document: Fields) => Object.entries(document).filter(([name]) => !/^_(id|key|rev)$/.test(name));
  return Object.fromEntries(documents.map((each) => [String(each[idField]), Object.fromEntries(ownFields(each))]));
}
