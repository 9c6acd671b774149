/** A `File` or `Blob` anywhere. In Node.js also a path, a Node.js or web stream, or any async iterable of bytes. */
export type Source = Blob | string | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array | string>;

/** A file among the variables of an operation. */
export class Attachment {
  readonly name: string;

  constructor(
    readonly source: Source,
    name?: string,
  ) {
    this.name = name ?? (ownName(source) || "upload.csv");
  }
}

/** Marks a path or stream as a file in the variables of your own operation. A `Blob` needs this only for a name. */
export const attach = (source: Source, name?: string): Attachment => new Attachment(source, name);

function ownName(source: Source): string | undefined {
  if (source instanceof Blob) return (source as Partial<File>).name;
  // A stream from `createReadStream` knows its path.
  const path = typeof source === "string" ? source : (source as { path?: unknown }).path;
  return typeof path === "string" ? path.split(/[\\/]/).at(-1) : undefined;
}

/** Takes the files out of some variables, as the GraphQL multipart request spec says. */
export function extractFiles(given: unknown): { variables: unknown; files: Attachment[]; map: object } {
  const files: Attachment[] = [];
  const map: Record<number, [string]> = {};
  const visit = (value: unknown, path: string): unknown => {
    if (value instanceof Blob || value instanceof Attachment) {
      map[files.length] = [path];
      files.push(value instanceof Blob ? attach(value) : value);
      return null;
    }
    if (Array.isArray(value)) return value.map((one, at) => visit(one, `${path}.${at}`));
    if (typeof value !== "object" || value === null || "toJSON" in value) return value;
    return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, visit(one, `${path}.${key}`)]));
  };
  return { variables: visit(given, "variables"), files, map };
}
