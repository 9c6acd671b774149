import { isUtf8 } from "node:buffer";
import { Parser } from "saxen";
import { CHUNK_SIZE } from "../../files/streams.js";
import { ImportFailure } from "../../messages/errors.js";
import { quoted } from "../../messages/message.js";
import { formatSize } from "../../messages/size.js";
import type { Limits } from "../../settings/schema.js";
import { badArchive } from "../zip/archive.js";

const DEEPEST = 100;
const ENTITIES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&apos;": "'" };

/** Gives an attribute of the element that has just opened, by its name without a prefix. */
export type Attribute = (name: string) => string | undefined;

/** Elements come by their names without a prefix, since some writers put one on every tag. */
export interface XmlListener {
  open(name: string, attribute: Attribute): void;
  close?(name: string): void;
  text?(text: string): void;
}

export const damagedWorkbook = (cause: string): ImportFailure =>
  badArchive(`The workbook is damaged: ${cause}. Open it in a spreadsheet, save it anew, and send it again.`);

export function tooLong(what: string, { recordSize }: Limits, line?: number): ImportFailure {
  const text = `${what} is longer than ${formatSize(recordSize)}, which is the limit recordSize.`;
  return new ImportFailure("LIMIT_EXCEEDED", text, { line });
}

export const isTrue = (flag: string | undefined): boolean => flag === "1" || flag === "true";

/** Text as XML means it. Only XML's own five entities and character numbers are known, so none can be expanded. */
export function fromXml(raw: string): string {
  const text = raw.includes("\r") ? raw.replace(/\r\n?/g, "\n") : raw;
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(\d+)|#x([\da-f]+)|[\w.-]+);/gi, (entity, decimal?: string, hex?: string) => {
    const code = decimal ? Number(decimal) : Number.parseInt(hex ?? "", 16);
    const meant = code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES[entity];
    if (meant === undefined) throw damagedWorkbook(`it uses the XML entity ${quoted(entity)}, which is never expanded`);
    return meant;
  });
}

/** Excel writes what XML cannot hold as `_x000D_`, and such text itself as `_x005F_x000D_`. */
export const fromEscapes = (text: string): string =>
  text.includes("_x")
    ? text.replace(/_x([\da-fA-F]{4})_/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
    : text;

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Reads one part's XML piece by piece, in bounded memory. */
export class XmlReader {
  /** The element whose closing tag came last, as it is spelled. Whoever waits for one clears this first. */
  lastClosed = "";
  private readonly parser = new Parser();
  private depth = 0;
  /** Characters since the last tag, which the parser may be holding. */
  private held = 0;
  private unparsed = "";

  constructor(
    private readonly part: string,
    listener: XmlListener,
    private readonly limits: Limits,
  ) {
    let attributes: () => Record<string, string>;
    const attribute: Attribute = (name) => {
      const all = attributes();
      const value =
        all[name] ?? (name === "id" ? all[Object.keys(all).find((key) => key.endsWith(":id")) ?? ""] : undefined);
      return value && fromXml(value);
    };
    this.parser
      .on("openTag", (name, lazy) => {
        if (++this.depth > DEEPEST) throw damagedWorkbook(`${quoted(part)} is nested too deeply`);
        this.held = 0;
        attributes = lazy;
        listener.open(local(name), attribute);
      })
      .on("closeTag", (name, _, isSelfClosing) => {
        this.depth--;
        if (!isSelfClosing) this.lastClosed = name;
        listener.close?.(local(name));
      })
      .on("text", (text) => listener.text?.(fromXml(text)))
      .on("cdata", (text) => listener.text?.(text))
      .on("attention", () => {
        throw damagedWorkbook(`${quoted(part)} has a DOCTYPE, and XML entities are never expanded`);
      })
      .on("error", (error) => {
        throw damagedWorkbook(`${quoted(part)} is not well-formed XML (${error.message})`);
      });
  }

  write(xml: string): void {
    // An escape can take eight characters for one.
    if (this.held > this.limits.recordSize * 8 + CHUNK_SIZE)
      throw tooLong(`A text in ${quoted(this.part)}`, this.limits);
    this.unparsed += xml;
    // The parser goes through what it holds again at each write, so the more that is, the more it must be given.
    if (this.held > CHUNK_SIZE * 2 && this.unparsed.length < this.held / 2) return;
    this.parse();
  }

  end(): void {
    this.parse();
    this.parser.end();
  }

  private parse(): void {
    const xml = this.unparsed;
    this.unparsed = "";
    this.held += xml.length;
    this.parser.write(xml);
  }
}

/** A part's text, in pieces of whole characters. It is UTF-8, or UTF-16 with a byte order mark. */
export async function* xmlText(part: string, bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let decode: ((chunk: Buffer) => string) | undefined;
  for await (const chunk of bytes) {
    decode ??= chunk[0] >= 0xfe ? utf16Decoder(chunk[0] === 0xff) : utf8Decoder(part);
    for (let at = 0; at < chunk.length; at += CHUNK_SIZE) yield decode(chunk.subarray(at, at + CHUNK_SIZE));
  }
}

function utf16Decoder(isLittleEndian: boolean): (chunk: Buffer) => string {
  const decoder = new TextDecoder(isLittleEndian ? "utf-16le" : "utf-16be");
  return (chunk) => decoder.decode(chunk, { stream: true });
}

/** Several times as quick as a `TextDecoder` that refuses bad bytes. */
function utf8Decoder(part: string): (chunk: Buffer) => string {
  let rest: Buffer = Buffer.alloc(0);
  return (chunk) => {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let end = bytes.length;
    // A last character of several bytes may be cut, so it waits for the next chunk.
    if (bytes[end - 1] >= 0x80) for (end--; end > 0 && end > bytes.length - 4 && bytes[end] < 0xc0; ) end--;
    rest = bytes.subarray(end);
    if (!isUtf8(bytes.subarray(0, end))) throw damagedWorkbook(`${quoted(part)} holds bytes that are not UTF-8`);
    return bytes.toString("utf8", 0, end);
  };
}

/**
 * Feeds XML to a reader, but first offers each element of one name to `shortcut`. That reads the few forms in which
 * nearly all are written, several times as quickly, and gives where it stopped: before the first that it has a doubt of.
 */
export function withShortcut(
  reader: XmlReader,
  element: string,
  shortcut: (xml: string, from: number) => number,
): { write(xml: string): void; end(): void } {
  const closing = `</${element}>`;
  let rest = "";
  let isBetween = false;
  return {
    write(more) {
      const xml = rest + more;
      rest = "";
      for (let at = 0; at < xml.length; ) {
        if (isBetween) at = shortcut(xml, at);
        const found = xml.indexOf(closing, at);
        // The start of an element waits for its end, which gives the shortcut its chance.
        if (found < 0 && isBetween && xml.length - at < CHUNK_SIZE && !xml.includes(`:${element}>`, at)) {
          rest = xml.slice(at);
          return;
        }
        // A closing tag that a chunk's end has cut in two is read along with the next element.
        const end = found < 0 ? xml.length : found + closing.length;
        reader.write(xml.slice(at, found < 0 ? end : found));
        reader.lastClosed = "";
        if (found >= 0) reader.write(closing);
        isBetween = reader.lastClosed === element;
        at = end;
      }
    },
    end() {
      reader.write(rest);
      reader.end();
    },
  };
}
