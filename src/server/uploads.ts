import type { IncomingMessage, ServerResponse } from "node:http";
import type { Readable, Writable } from "node:stream";
import type { FileInfo } from "busboy";
import { type GraphQLOperation, processRequest, type Upload } from "graphql-upload-minimal";
import type { SourceFile } from "../files/source-file.js";
import type { HeldFile } from "../files/spool.js";
import type { Services } from "../imports/services.js";
import { badInput } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { bodyTooLarge } from "./body.js";
import { HttpFault, malformed } from "./faults.js";
import { feed, multipartFault, UploadedFile } from "./multipart.js";

interface Arrival {
  readonly file: UploadedFile;
  /** Whether the map gives it to more than one variable. */
  readonly isShared: boolean;
  state: "waiting" | "taken" | "done";
  held?: HeldFile;
}

/** The files of one GraphQL multipart request. */
export class Uploads {
  private readonly arrivals = new Map<string, Arrival>();
  private onArrival = () => {};
  /** The paths in `operations` of each file. */
  private paths = new Map<string, unknown[]>();
  private operations: unknown;

  constructor(
    private readonly services: Services,
    private readonly signal: AbortSignal,
  ) {}

  /** Resolves once the operation is there, before any file is read. */
  async parse(request: IncomingMessage, response: ServerResponse): Promise<GraphQLOperation | GraphQLOperation[]> {
    const { limits } = this.services.settings;
    // The library gives its parser to nothing but the request's `pipe`, so this stands in for the request.
    const tap = {
      headers: request.headers,
      pipe: (parser: Writable) => feed(request, this.watch(parser), limits),
      unpipe: () => request.unpipe(),
      resume: () => {},
      once: () => {},
    };
    return processRequest(tap as unknown as IncomingMessage, response, { maxFieldSize: limits.jsonBody }).catch(
      (error: unknown) => {
        throw multipartFault(error);
      },
    );
  }

  async lend<T>(upload: Upload, work: (file: SourceFile) => Promise<T>): Promise<T> {
    const arrival = await this.reach(upload);
    if (arrival.isShared && arrival.state === "waiting") await arrival.file.during(this.pass(arrival));
    if (arrival.state === "taken" || (arrival.state === "done" && !arrival.held))
      throw badInput("A file's variable can be used only once. To use a file twice, map it to two variables.");
    const { file, held } = arrival;
    if (arrival.isShared && held) return work({ ...held, isOnDisk: false });
    Object.assign(arrival, { state: "taken", held: undefined });
    return file.during(work(held ? { ...held, isOnDisk: false } : file)).finally(() => held?.release());
  }

  async close(): Promise<void> {
    for (const { held } of this.arrivals.values()) await held?.release();
  }

  /** Files come one after another. So those before the wanted one are thrown away if used, and else set aside on disk. */
  private async reach(upload: Upload): Promise<Arrival> {
    while (!upload.file) {
      const blocking = [...this.arrivals.values()].find(({ state }) => state !== "done");
      if (blocking) await blocking.file.during(this.pass(blocking));
      else {
        await new Promise<unknown>((resolve, reject) => {
          this.onArrival = () => resolve(undefined);
          upload.promise.catch((error: unknown) => reject(multipartFault(error)));
        });
      }
    }
    return this.arrivals.get(upload.file.fieldName) as Arrival;
  }

  private async pass(arrival: Arrival): Promise<void> {
    const { spool, settings } = this.services;
    const { file, state } = arrival;
    // Set first, so that the rest of a file that failed here can never pass for the whole.
    arrival.state = "done";
    if (state === "waiting") arrival.held = await spool.hold(file, { signal: this.signal });
    else await file.discard(settings.limits.fileSize);
  }

  /** Checks each part before the library sees it, and keeps from it those that follow a fault. */
  private watch(parser: Writable): Writable {
    const [[onField], [onFile]] = [parser.listeners("field"), parser.listeners("file")];
    parser.removeAllListeners("field").on("field", (name: string, value: string, info: { valueTruncated: boolean }) => {
      const fault = info.valueTruncated ? bodyTooLarge(this.services.settings.limits) : this.checkField(name, value);
      if (fault) parser.destroy(fault);
      else if (!parser.destroyed) onField(name, value, info);
    });
    return parser.removeAllListeners("file").on("file", (name: string, stream: Readable, info: FileInfo) => {
      if (this.arrivals.has(name))
        parser.destroy(malformed("The multipart request has two files with one field name."));
      if (parser.destroyed) return;
      const paths = this.paths.get(name);
      if (paths) {
        const file = new UploadedFile(stream, info.filename);
        this.arrivals.set(name, { file, isShared: paths.length > 1, state: "waiting" });
      }
      onFile(name, stream, info);
      this.onArrival();
    });
  }

  /** The library follows a path into inherited properties, so `variables.toString.call` would break the whole process. */
  private checkField(name: string | undefined, value: string): HttpFault | undefined {
    if (name !== "operations" && name !== "map")
      return malformed(
        `The multipart request has the field ${quoted(name ?? "")} where \`operations\` and \`map\` belong.`,
      );
    let content: unknown;
    try {
      content = JSON.parse(value);
    } catch {
      return undefined;
    }
    if (name === "operations" && Array.isArray(content))
      return malformed(
        "Batched operations are not supported. Send one operation, which may have several fields and files.",
      );
    if (name === "operations") this.operations = content;
    if (name !== "map" || !isObject(content) || this.operations === undefined) return undefined;
    const { filesPerRequest } = this.services.settings.limits;
    this.paths = new Map(Object.entries(content).map(([file, paths]) => [file, [paths].flat()]));
    if (this.paths.size > filesPerRequest) {
      return new HttpFault(
        413,
        "LIMIT_EXCEEDED",
        `The request has over ${filesPerRequest} files, which is the limit filesPerRequest.`,
      );
    }
    const stray = Object.values(content)
      .flat()
      .find((path) => typeof path === "string" && !isOwnPath(this.operations, path));
    return stray === undefined
      ? undefined
      : malformed(`The multipart field \`map\` has the path ${JSON.stringify(stray)}, which is not in \`operations\`.`);
  }
}

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

function isOwnPath(root: unknown, path: string): boolean {
  const steps = path.split(".").slice(0, -1);
  return isObject(
    steps.reduce((node, step) => (isObject(node) && Object.hasOwn(node, step) ? node[step] : undefined), root),
  );
}
