import { PassThrough, Readable } from "node:stream";
import { ZipFile } from "yazl";
import { columnLetters } from "./cell-name.js";
import { serialOf } from "./dates.js";

/** How a column's values are written. `day` and `instant` are ISO 8601 text. */
export type CellType = "text" | "integer" | "float" | "flag" | "day" | "instant";

export interface SheetToWrite {
  readonly name: string;
  readonly columns: readonly { readonly label: string; readonly type: CellType }[];
  /** Without the header. */
  readonly rowCount: number;
  readonly batches: AsyncIterable<readonly (string | number | boolean | null)[][]>;
}

const HEAD = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const OPEN_XML = "http://schemas.openxmlformats.org";
const MAIN = `${OPEN_XML}/spreadsheetml/2006/main`;
const LINKS = `${OPEN_XML}/officeDocument/2006/relationships`;
const TYPES = "application/vnd.openxmlformats";

/** Each style's place in `STYLES`. */
const STYLE = { text: 1, header: 2, integer: 3, day: 4, instant: 5 };
const STYLES = `<styleSheet xmlns="${MAIN}">\
<numFmts count="2"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/><numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>\
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>\
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>\
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>\
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>\
<cellXfs count="6">${[0, 49, 49, 1, 164, 165]
  .map(
    (id, at) =>
      `<xf numFmtId="${id}" fontId="${Number(at === STYLE.header)}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`,
  )
  .join("")}</cellXfs>\
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

const links = (...targets: [type: string, target: string][]): string =>
  `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${targets
    .map(([type, target], at) => `<Relationship Id="rId${at + 1}" Type="${LINKS}/${type}" Target="${target}"/>`)
    .join("")}</Relationships>`;

const override = (part: string, type: string): string =>
  `<Override PartName="/xl/${part}.xml" ContentType="${TYPES}-officedocument.spreadsheetml.${type}+xml"/>`;

const fixedParts = (sheetName: string): Record<string, string> => ({
  "[Content_Types].xml": `<Types xmlns="${OPEN_XML}/package/2006/content-types"><Default Extension="rels" ContentType="${TYPES}-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>${override("workbook", "sheet.main")}${override("worksheets/sheet1", "worksheet")}${override("styles", "styles")}</Types>`,
  "_rels/.rels": links(["officeDocument", "xl/workbook.xml"]),
  "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}"><bookViews><workbookView/></bookViews><sheets><sheet name="${toXml(sheetName)}" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  "xl/_rels/workbook.xml.rels": links(["worksheet", "worksheets/sheet1.xml"], ["styles", "styles.xml"]),
  "xl/styles.xml": STYLES,
});

/** A workbook of one sheet, as a stream. Strings are written in their cells, so none has to be held back. */
export async function* writeWorkbook(sheet: SheetToWrite): AsyncGenerator<Buffer> {
  const zip = new ZipFile();
  for (const [name, xml] of Object.entries(fixedParts(allowedName(sheet.name))))
    zip.addBuffer(Buffer.from(HEAD + xml), name);
  const xml = Readable.from(sheetXml(sheet), { objectMode: false });
  const output = zip.outputStream.pipe(new PassThrough());
  // yazl does not pass on the errors of what it reads.
  for (const source of [xml, zip]) source.on("error", (error: Error) => output.destroy(error));
  // XML is so repetitive that the quickest level packs it nearly as well.
  zip.addReadStream(xml, "xl/worksheets/sheet1.xml", { compressionLevel: 1 });
  zip.end();
  try {
    yield* output;
  } finally {
    xml.destroy();
  }
}

/** Excel refuses a sheet's name of over 31 characters, with one of `\/?*[]:` or an outer apostrophe, and `History`. */
const allowedName = (name: string): string =>
  name
    .slice(0, 31)
    .replace(/[\\/?*[\]:\p{Cc}\p{Cs}]|^'|'$/gu, "_")
    .replace(/^history$/i, "$&_");

async function* sheetXml({ columns, rowCount, batches }: SheetToWrite): AsyncGenerator<string> {
  const letters = columns.map((_, at) => columnLetters(at));
  // A date in too narrow a column is shown as ####.
  const widths = columns.map(({ label, type }, at) => {
    const width = Math.min(Math.max(label.length + 2, type === "instant" ? 20 : type === "integer" ? 17 : 14), 60);
    return `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`;
  });
  const header = columns.map(({ label }, at) => textCell(`${letters[at]}1`, label, STYLE.header));
  yield `${HEAD}<worksheet xmlns="${MAIN}"><dimension ref="A1:${letters.at(-1)}${rowCount + 1}"/>\
<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>\
<cols>${widths.join("")}</cols><sheetData><row r="1">${header.join("")}</row>`;
  let line = 1;
  for await (const rows of batches) {
    let xml = "";
    for (const row of rows) {
      const number = String(++line);
      xml += `<row r="${number}">`;
      for (const [at, value] of row.entries())
        if (value !== null) xml += cell(letters[at] + number, value, columns[at].type);
      xml += "</row>";
    }
    if (xml) yield xml;
  }
  yield "</sheetData></worksheet>";
}

/** What a spreadsheet would change as a number or a date is written as text: over 15 digits, or a day before March 1900. */
function cell(place: string, value: string | number | boolean, type: CellType): string {
  if (type === "flag") return `<c r="${place}" t="b"><v>${Number(value)}</v></c>`;
  if (type === "float") return `<c r="${place}"><v>${value}</v></c>`;
  if (type === "text") return textCell(place, String(value));
  const number = type !== "integer" ? serialOf(String(value)) : Math.abs(Number(value)) < 1e15 ? value : undefined;
  return number === undefined
    ? textCell(place, String(value))
    : `<c r="${place}" s="${STYLE[type]}"><v>${number}</v></c>`;
}

/** Its format is text too, so that `=1+1` and `02134` stay as they are when someone edits the cell. */
const textCell = (place: string, text: string, style = STYLE.text): string =>
  `<c r="${place}" s="${style}" t="inlineStr"><is><t${/^\s|\s$|\n/.test(text) ? ' xml:space="preserve"' : ""}>${toXml(text)}</t></is></c>`;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;" };
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML cannot hold
const UNSAFE = /[&<>"\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[\da-fA-F]{4})/g;

const toXml = (text: string): string =>
  text.replace(
    UNSAFE,
    (char) => ENTITIES[char] ?? `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );
