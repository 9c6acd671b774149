import { createWriteStream, existsSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { ZipFile } from "yazl";
import { COLUMNS, vehicle } from "./files.js";
import { typeOf } from "./measure.js";

const OPEN_XML = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${OPEN_XML}/spreadsheetml/2006/main"`;
const LINKS = `${OPEN_XML}/officeDocument/2006/relationships`;
const TYPES = COLUMNS.map(typeOf);
const EPOCH = Date.UTC(1899, 11, 30);

const links = (targets) =>
  `<Relationships xmlns="${OPEN_XML}/package/2006/relationships">${Object.entries(targets)
    .map(([type, target]) => `<Relationship Id="${type}" Type="${LINKS}/${type}" Target="${target}.xml"/>`)
    .join("")}</Relationships>`;
const override = (part, type = part) =>
  `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;

const FIXED = {
  "[Content_Types].xml": `<Types xmlns="${OPEN_XML}/package/2006/content-types">${override("workbook", "sheet.main")}${override("sheet1", "worksheet")}${override("styles")}${override("sharedStrings")}</Types>`,
  "_rels/.rels": links({ officeDocument: "xl/workbook" }),
  "xl/_rels/workbook.xml.rels": links({ worksheet: "sheet1", styles: "styles", sharedStrings: "sharedStrings" }),
  "xl/workbook.xml": `<workbook ${MAIN} xmlns:r="${LINKS}"><sheets><sheet name="Stock" sheetId="1" r:id="worksheet"/></sheets></workbook>`,
  "xl/styles.xml": `<styleSheet ${MAIN}><fonts><font/></fonts><fills><fill><patternFill/></fill></fills><borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs><cellStyles><cellStyle name="Normal" xfId="0"/></cellStyles></styleSheet>`,
};

/** Cells as Excel writes them. Text is a number in `strings`, and a fraction has 17 digits. */
function* sheetXml(rows, strings) {
  yield `<worksheet ${MAIN}><dimension ref="A1:J${rows + 1}"/><sheetData>`;
  for (let line = 1; line <= rows + 1; line++) {
    const cells = (line === 1 ? COLUMNS : vehicle(line, 0)).map((cell, at) => {
      const start = `<c r="${String.fromCharCode(65 + at)}${line}"`;
      const type = line === 1 ? "text" : TYPES[at];
      if (type === "date") return `${start} s="1"><v>${(Date.parse(cell) - EPOCH) / 86_400_000}</v></c>`;
      if (type === "decimal")
        return `${start}><v>${Number(cell)
          .toPrecision(17)
          .replace(/\.?0+$/, "")}</v></c>`;
      if (type === "integer") return `${start}><v>${cell}</v></c>`;
      if (!strings.has(cell)) strings.set(cell, strings.size);
      return `${start} t="s"><v>${strings.get(cell)}</v></c>`;
    });
    yield `<row r="${line}" spans="1:10">${cells.join("")}</row>`;
  }
  yield "</sheetData></worksheet>";
}

function* stringsXml(strings) {
  yield `<sst ${MAIN}>`;
  for (const text of strings.keys()) yield `<si><t>${text}</t></si>`;
  yield "</sst>";
}

function* inChunks(texts) {
  let chunk = "";
  for (const text of texts) {
    chunk += text;
    if (chunk.length < 1 << 16) continue;
    yield Buffer.from(chunk);
    chunk = "";
  }
  yield Buffer.from(chunk);
}

/** Writes a workbook of vehicles into the folder, unless it is there already, and gives its path. */
export async function vehicleWorkbook(folder, rows) {
  const path = join(folder, `vehicles-${rows}.xlsx`);
  if (existsSync(path)) return path;
  const zip = new ZipFile();
  const strings = new Map();
  for (const [name, xml] of Object.entries(FIXED)) zip.addBuffer(Buffer.from(xml), name);
  for (const [name, xml] of [
    ["xl/sheet1.xml", sheetXml(rows, strings)],
    ["xl/sharedStrings.xml", stringsXml(strings)],
  ])
    zip.addReadStreamLazy(name, (give) => give(null, Readable.from(inChunks(xml))));
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(path));
  return path;
}
