import { createServer } from "node:net";
import { type Db, type Document, Long, MongoClient } from "mongodb";
import { speakWireProtocol } from "./mongodb-wire.js";
import { byId, type Fields, type Mishap, type StoreFixture } from "./server.js";
import { listen } from "./sockets.js";

interface Collection {
  readonly documents: Map<string, Fields>;
  numericPrice?: boolean;
}

const failure = (code: number, errmsg: string) => ({ code, errmsg });
/** An ObjectId is not the string of its digits. */
const keyOf = (id: unknown) => `${typeof id} ${id}`;
const THROTTLED = failure(16500, "Request rate is large");
const HELLO = { ismaster: true, isWritablePrimary: true, minWireVersion: 0, maxWireVersion: 21 };

/** A stand-in for a standalone server, written from the documented replies of its commands. No login succeeds. */
export const mongodb: StoreFixture = {
  kind: "mongodb",
  idField: "_id",

  async start() {
    const mishaps: Mishap[] = [];
    const collections = new Map<string, Collection>();
    const server = createServer((socket) =>
      speakWireProtocol(socket, (command) => {
        const mishap = command.insert || command.update || command.delete ? mishaps.shift() : undefined;
        if (mishap === "stall") return undefined;
        if (mishap === "busy") return { ok: 0, ...THROTTLED };
        const reply = { ok: 1, ...answer(collections, command, mishap === "busyDocument") };
        if (mishap === "hangUp") return void socket.destroy();
        if (mishap === "failover") return { ...reply, writeConcernError: failure(11602, "operation was interrupted") };
        return mishap === "lostReply" ? { ok: 0, ...failure(89, "NetworkTimeout") } : reply;
      }),
    );
    const { host, close } = await listen(server);
    return { url: `mongodb://${host}`, mishaps, close };
  },

  place(server, name) {
    async function withDatabase<Result>(use: (database: Db) => Promise<Result>): Promise<Result> {
      const client = new MongoClient(server);
      return use(client.db(name)).finally(() => client.close());
    }
    const validator = { price: { $not: { $type: "string" } } };
    return {
      url: server.replace(/\/?(\?|$)/, `/${name}/cars$1`),
      documents: () => withDatabase(async (db) => byId(await db.collection("cars").find().toArray(), "_id")),
      requireNumericPrice: () => withDatabase((db) => db.command({ collMod: "cars", validator })),
      drop: () => withDatabase((db) => db.dropDatabase()),
    };
  },
};

function answer(collections: Map<string, Collection>, command: Document, firstIsBusy: boolean): Document {
  const [[verb, name]] = Object.entries(command);
  const ns = `${command.$db}.${verb === "listCollections" ? command.filter.name : name}`;
  const cursor = (firstBatch: unknown[]) => ({ cursor: { id: Long.ZERO, ns, firstBatch } });
  const collection = collections.get(ns);
  if (/^(hello|ismaster)$/i.test(verb)) return HELLO;
  if (verb === "saslStart") return { ok: 0, ...failure(18, "Authentication failed.") };
  if (verb === "listCollections") return cursor(collection ? [{ name: command.filter.name }] : []);
  if (verb === "create") collections.set(ns, { documents: new Map() });
  if (verb === "create" || verb === "dropDatabase") return {};
  if (!collection) return { ok: 0, ...failure(26, "ns does not exist") };
  if (verb === "collMod") collection.numericPrice = true;
  if (verb === "find") {
    const ids: string[] | undefined = command.filter._id?.$in.map(keyOf);
    return cursor([...collection.documents].filter(([id]) => ids?.includes(id) ?? true).map(([, stored]) => stored));
  }

  const operations: Document[] = command.documents ?? command.updates ?? command.deletes ?? [];
  const writeErrors = [];
  let n = 0;
  for (const [index, operation] of operations.entries()) {
    const error = firstIsBusy && index === 0 ? THROTTLED : apply(collection, verb, operation);
    if (error) writeErrors.push({ index, ...error });
    else n++;
    if (error && command.ordered) break;
  }
  return writeErrors.length > 0 ? { n, writeErrors } : { n };
}

function apply({ documents, numericPrice }: Collection, verb: string, operation: Document): Document | undefined {
  const { _id } = verb === "insert" ? operation : operation.q;
  const stored = documents.get(keyOf(_id));
  if (verb === "delete") return void documents.delete(keyOf(_id));
  if (verb === "insert" && stored) return failure(11000, `E11000 duplicate key error dup key: { _id: "${_id}" }`);
  if (verb === "update" && !stored && !operation.upsert) return undefined;
  const next: Fields = verb === "insert" ? operation : { _id, ...stored, ...changesOf(operation.u) };
  if (numericPrice && typeof next.price === "string") return failure(121, "Document failed validation");
  return void documents.set(keyOf(_id), next);
}

function changesOf(update: Document): Fields {
  if (Array.isArray(update)) return update[0].$replaceWith.$mergeObjects[1].$literal;
  // `$set` takes a dotted name as a path.
  const nest = ([name, ...rest]: string[], value: unknown): Fields => ({
    [name]: rest.length > 0 ? nest(rest, value) : value,
  });
  return Object.assign({}, ...Object.entries(update.$set).map(([path, value]) => nest(path.split("."), value)));
}
