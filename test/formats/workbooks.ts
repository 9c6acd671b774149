import { crc32, deflateRawSync } from "node:zlib";

/** A member's content, and the fields of its entry that are to be other than right. */
type Entry = string | Buffer | { data: string | Buffer; method?: number; flags?: number; crc?: number; size?: number };

function fields(...pairs: [bytes: number, value: number][]): Buffer {
  return Buffer.concat(
    pairs.map(([bytes, value]) => {
      const field = Buffer.alloc(bytes);
      field.writeUIntLE(value, 0, bytes);
      return field;
    }),
  );
}

/** A zip file with these members, in this order. A zip library would refuse to write many of those that are needed. */
export function zip(members: Record<string, Entry>): Buffer {
  const [body, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [text, given] of Object.entries(members)) {
    const entry = typeof given === "string" || Buffer.isBuffer(given) ? { data: given } : given;
    const [name, data] = [Buffer.from(text), Buffer.from(entry.data)];
    const { method = 8, flags = 0, crc = crc32(data), size = data.length } = entry;
    const packed = method === 8 ? deflateRawSync(data) : data;
    const shared = fields(
      [2, 20],
      [2, flags],
      [2, method],
      [4, 0],
      [4, crc],
      [4, packed.length],
      [4, size],
      [4, name.length],
    );
    directory.push(fields([4, 0x02014b50], [2, 20]), shared, Buffer.alloc(10), fields([4, offset]), name);
    body.push(fields([4, 0x04034b50]), shared, name, packed);
    offset += 30 + name.length + packed.length;
  }
  const [count, listed] = [Object.keys(members).length, Buffer.concat(directory)];
  const end = fields([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, listed.length], [4, offset], [2, 0]);
  return Buffer.concat([...body, listed, end]);
}

/** Text, a number, nothing, or the XML that follows `<c r="A1"`. */
export type Cell = string | number | null | { xml: string };

export const stored = (value: string | number, attributes = ""): Cell => ({
  xml: `${attributes && ` ${attributes}`}><v>${value}</v></c>`,
});

function cellXml(cell: Cell, place: string): string {
  if (cell === null) return "";
  if (typeof cell === "object") return `<c r="${place}"${cell.xml}`;
  if (typeof cell === "number") return `<c r="${place}"><v>${cell}</v></c>`;
  return `<c r="${place}" t="inlineStr"><is><t>${cell}</t></is></c>`;
}

/** The XML of rows, from row 1. */
export const rows = (...all: Cell[][]): string =>
  all
    .map((cells, at) => {
      const xml = cells.map((cell, column) => cellXml(cell, `${String.fromCharCode(65 + column)}${at + 1}`));
      return `<row r="${at + 1}">${xml.join("")}</row>`;
    })
    .join("");

interface Extras {
  /** The XML inside each `<si>`. */
  strings?: string[];
  /** The format of each style from 1: the id of a built-in one, or a code. */
  formats?: (number | string)[];
  hidden?: string[];
  is1904?: boolean;
  /** XML that follows each sheet's rows. */
  after?: string;
}

const LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const link = (id: string, type: string, target: string) =>
  `<Relationship Id="${id}" Type="${LINKS}/${type}" Target="${target}"/>`;

/** The parts of a workbook whose sheets have these rows. The sheets come before the strings, and state a wrong size. */
export function parts(sheets: string | Record<string, string>, extras: Extras = {}): Record<string, string> {
  const { strings = [], formats = [], hidden = [], is1904 = false, after = "" } = extras;
  const named = Object.entries(typeof sheets === "string" ? { Sheet1: sheets } : sheets);
  const listed = named.map(
    ([name], at) => `<sheet name="${name}" r:id="s${at}"${hidden.includes(name) ? ' state="hidden"' : ""}/>`,
  );
  const codes = formats.map((code, at) =>
    typeof code === "string" ? `<numFmt numFmtId="${164 + at}" formatCode="${code.replaceAll('"', "&quot;")}"/>` : "",
  );
  const styles = formats.map((code, at) => `<xf numFmtId="${typeof code === "string" ? 164 + at : code}"/>`);
  return {
    ...Object.fromEntries(
      named.map(([, xml], at) => [
        `xl/worksheets/sheet${at}.xml`,
        `<worksheet><dimension ref="A1"/><sheetData>${xml}</sheetData>${after}</worksheet>`,
      ]),
    ),
    "_rels/.rels": `<Relationships>${link("w", "officeDocument", "xl/workbook.xml")}</Relationships>`,
    "xl/workbook.xml": `<workbook xmlns:r="${LINKS}"><workbookPr date1904="${is1904}"/><sheets>${listed.join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${named.map((_, at) => link(`s${at}`, "worksheet", `worksheets/sheet${at}.xml`)).join("")}${link("t", "sharedStrings", "sharedStrings.xml")}${link("y", "styles", "styles.xml")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts>${codes.join("")}</numFmts><cellXfs><xf numFmtId="0"/>${styles.join("")}</cellXfs></styleSheet>`,
    "xl/sharedStrings.xml": `<sst>${strings.map((xml) => `<si>${xml}</si>`).join("")}</sst>`,
  };
}

export const workbook = (...given: Parameters<typeof parts>): Buffer => zip(parts(...given));
