import type { Reader } from "../db/rows/reader.js";
import { newReader } from "../queries/select.js";
import type { Context } from "./context.js";

const readers = new WeakMap<AbortSignal, Reader>();

/** The one reader of a request, so that many fields together take no more of the database than one may. */
export function readerOf({ services, signal }: Context): Reader {
  const reader = readers.get(signal) ?? newReader(services, signal);
  readers.set(signal, reader);
  return reader;
}
