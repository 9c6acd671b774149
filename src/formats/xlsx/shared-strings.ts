import type { Limits } from "../../settings/schema.js";
import type { StringStore } from "./string-store.js";
import { fromXml, tooLong, withShortcut, XmlReader } from "./xml.js";

const PLAIN = /<si><t(?: xml:space="preserve")?>([^<]*)<\/t><\/si>/y;

/** The text of a shared or inline string, gathered from its runs. */
export class RichText {
  private text = "";
  private isOpen = false;
  /** A phonetic run tells how the text is spoken, and is no part of it. */
  private isPhonetic = false;

  constructor(private readonly limits: Limits) {}

  open(name: string): void {
    if (name === "rPh") this.isPhonetic = true;
    this.isOpen = name === "t" && !this.isPhonetic;
  }

  add(text: string): void {
    if (this.isOpen) this.text += text;
    if (this.text.length > this.limits.recordSize) throw tooLong("A cell", this.limits);
  }

  close(name: string): void {
    if (name === "rPh") this.isPhonetic = false;
    this.isOpen = false;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text;
  }
}

/** Reads the strings that a workbook's cells refer to by number. They keep Excel's escapes, as an inline string does. */
export async function readSharedStrings(
  part: string,
  xml: AsyncIterable<string>,
  strings: StringStore,
  limits: Limits,
): Promise<void> {
  const rich = new RichText(limits);
  const reader = new XmlReader(
    part,
    {
      open: (name) => rich.open(name),
      text: (text) => rich.add(text),
      close: (name) => (name === "si" ? strings.add(rich.take()) : rich.close(name)),
    },
    limits,
  );
  const input = withShortcut(reader, "si", (text, from) => {
    for (let at = from; ; at = PLAIN.lastIndex) {
      PLAIN.lastIndex = at;
      const match = PLAIN.exec(text);
      if (!match) return at;
      strings.add(fromXml(match[1]));
    }
  });
  for await (const text of xml) {
    input.write(text);
    await strings.flush();
  }
  input.end();
  await strings.flush();
}
