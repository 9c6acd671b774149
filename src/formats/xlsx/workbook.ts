import { posix } from "node:path";
import { ImportFailure } from "../../messages/errors.js";
import { quoted } from "../../messages/message.js";
import { formatSize } from "../../messages/size.js";
import { type Archive, type ArchiveOptions, checkUnpackedSize, type Member } from "../zip/archive.js";
import { readSharedStrings } from "./shared-strings.js";
import { StringStore } from "./string-store.js";
import { type Format, Styles } from "./styles.js";
import { damagedWorkbook, fromEscapes, isTrue, type XmlListener, XmlReader, xmlText } from "./xml.js";

/** The parts that list sheets, links and styles are read before the first row, and some of each is kept. */
const LARGEST_LIST = 64 * 1024 * 1024;
const MOST_LINKS = 20_000;
/** The first strings are also the ones that repeat, such as makes and colours. */
const STRINGS_IN_MEMORY = 32 * 1024 * 1024;

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  /** The name of its XML in the archive. */
  readonly part: string;
}

interface Link {
  readonly id: string | undefined;
  /** The last word of its type, which is the same in ordinary and strict workbooks. */
  readonly type: string;
  readonly part: string;
}

/** The parts of an .xlsx file, and what its sheets have in common. */
export class Workbook {
  /** Those with cells in them, as opposed to a chart. */
  readonly sheets: Sheet[] = [];
  is1904 = false;
  private links: Link[] = [];
  /** Names in a package are the same in any case. */
  private readonly parts: ReadonlyMap<string, Member>;

  private constructor(
    private readonly archive: Archive,
    private readonly options: ArchiveOptions,
  ) {
    this.parts = new Map(archive.members.map((member) => [member.name.replace(/^\//, "").toLowerCase(), member]));
  }

  static async open(archive: Archive, options: ArchiveOptions): Promise<Workbook> {
    checkUnpackedSize(archive.size, options.limits);
    const workbook = new Workbook(archive, options);
    await workbook.readSheets();
    return workbook;
  }

  get visibleSheets(): string[] {
    return this.sheets.filter(({ isHidden }) => !isHidden).map(({ name }) => name);
  }

  xml(part: string): AsyncIterable<string> {
    return xmlText(part, this.archive.read(this.member(part)));
  }

  /** The format of each cell style. */
  async formats(): Promise<Format[]> {
    const styles = new Styles();
    const part = this.linked("styles");
    if (part) await this.read(part, styles);
    return styles.formats();
  }

  /** The caller closes them. */
  async sharedStrings(): Promise<StringStore> {
    const { limits, tempDir } = this.options;
    const part = this.linked("sharedStrings");
    if (!part) return new StringStore(0, tempDir);
    const { size } = this.member(part);
    if (size > limits.sharedStrings) {
      const text = `The workbook's shared strings are larger than ${formatSize(limits.sharedStrings)}, which is the limit sharedStrings. Save the sheet as CSV, or ask for a higher limit.`;
      throw new ImportFailure("LIMIT_EXCEEDED", text);
    }
    const strings = new StringStore(Math.min(size * 3, STRINGS_IN_MEMORY), tempDir);
    try {
      await readSharedStrings(part, this.xml(part), strings, limits);
      return strings;
    } catch (error) {
      await strings.close();
      throw error;
    }
  }

  private async readSheets(): Promise<void> {
    const main = (await this.linksOf("")).find(({ type }) => type === "officeDocument")?.part ?? "xl/workbook.xml";
    this.links = await this.linksOf(main);
    const byId = new Map(this.links.map((link) => [link.id, link]));
    let count = 0;
    await this.read(main, {
      open: (element, attribute) => {
        // An extension may have an element of the same name.
        if (element === "workbookPr") this.is1904 ||= isTrue(attribute("date1904"));
        if (element !== "sheet" || !attribute("id")) return;
        if (++count > this.parts.size) throw damagedWorkbook("it lists more sheets than it has");
        const name = fromEscapes(attribute("name") ?? "")
          .slice(0, 255)
          .replace(/[\p{Cc}\p{Cs}]/gu, " ");
        const link = byId.get(attribute("id"));
        if (!link) throw damagedWorkbook(`it does not say where the sheet ${quoted(name)} is`);
        const isHidden = /hidden/i.test(attribute("state") ?? "");
        if (link.type === "worksheet") this.sheets.push({ name, isHidden, part: link.part });
      },
    });
    if (count === 0) throw damagedWorkbook("it lists no sheets");
  }

  /** A link's target is a path from the part's own folder, or from the root if it begins with a slash. */
  private async linksOf(part: string): Promise<Link[]> {
    const folder = posix.dirname(part);
    const list = posix.join(folder, "_rels", `${posix.basename(part)}.rels`);
    const links: Link[] = [];
    if (!this.find(list)) return links;
    await this.read(list, {
      open(element, attribute) {
        if (element !== "Relationship" || attribute("TargetMode") === "External") return;
        const target = (attribute("Target") ?? "").replaceAll("\\", "/");
        const type = posix.basename(attribute("Type") ?? "");
        const count = links.push({ id: attribute("Id"), type, part: posix.resolve("/", folder, target).slice(1) });
        if (count > MOST_LINKS) throw damagedWorkbook(`${quoted(list)} has too many links`);
      },
    });
    return links;
  }

  /** Some writers leave out the link, and some link to a part that they did not write. */
  private linked(type: string): string | undefined {
    const parts = [this.links.find((link) => link.type === type)?.part, `xl/${type}.xml`];
    return parts.find((part) => part && this.find(part)?.size);
  }

  private find(part: string): Member | undefined {
    const name = part.toLowerCase();
    return this.parts.get(name) ?? this.parts.get(name.replaceAll("%20", " "));
  }

  private member(part: string): Member {
    const member = this.find(part);
    if (!member) throw damagedWorkbook(`it lacks its part ${quoted(part)}`);
    return member;
  }

  private async read(part: string, listener: XmlListener): Promise<void> {
    if (this.member(part).size > LARGEST_LIST) {
      const text = `The workbook's part ${quoted(part)} is larger than ${formatSize(LARGEST_LIST)}. Copy the sheet into a new workbook, or save it as CSV.`;
      throw new ImportFailure("LIMIT_EXCEEDED", text);
    }
    const reader = new XmlReader(part, listener, this.options.limits);
    for await (const text of this.xml(part)) reader.write(text);
    reader.end();
  }
}
