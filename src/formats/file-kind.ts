import { ImportFailure } from "../messages/errors.js";

const SAVE_AS_CSV = 'Open it in a spreadsheet, and save it as "CSV UTF-8".';
const UNPACK = "Send the CSV file itself, plain or gzipped.";
const EXPORT = "Export the table as CSV, and send that.";

const SIGNATURES: [RegExp, string, string][] = [
  [/^504b0304/, "a zip archive", UNPACK],
  [/^d0cf11e0/, "an old Excel workbook (.xls)", SAVE_AS_CSV],
  [/^255044462d/, "a PDF document", EXPORT],
  [/^(1f8b|377abcaf|526172211a|fd377a58|28b52ffd|425a683.314159)/, "an archive", UNPACK],
  [/^(89504e47|ffd8ff|474946383[79]61)/, "a picture", EXPORT],
  [/^(53514c69746520666f726d6174203300|5041523115)/, "a database file", EXPORT],
];

const TEXTS: [RegExp, string, string][] = [
  [
    /^<(!doctype html|!--|(html|head|body|table|meta|script|style|title|div)[\s>])/i,
    "an HTML page",
    "If you downloaded it, the link may have led to a sign-in page.",
  ],
  [/^<\?xml/, "XML", EXPORT],
  [
    /^(\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*(\]\s*$|\{\s*"|\[\s*["\d[-])|\[[\s\d",.-]+\]\s*$|\[\s*"[^\n]*"\s*\]\s*$|\[\s*\n)/,
    "JSON",
    EXPORT,
  ],
  [/^\{\\rtf/, "a rich text document", EXPORT],
];

const notCsv = (kind: string, advice: string) =>
  new ImportFailure("NOT_CSV", `This looks like ${kind}, not a CSV file. ${advice}`);

export function refuseOtherBytes(head: Buffer): void {
  const hex = head.toString("hex", 0, 16);
  if (
    hex.startsWith("504b0304") &&
    /\[Content_Types\]|xl\/|_rels\/|docProps\/|opendocument\.spreadsheet/.test(head.toString("latin1"))
  ) {
    throw notCsv("a workbook (.xlsx or .ods)", SAVE_AS_CSV);
  }
  if (head.toString("latin1", 257, 262) === "ustar" && head[99] === 0) throw notCsv("a tar archive", UNPACK);
  for (const [signature, kind, advice] of SIGNATURES) if (signature.test(hex)) throw notCsv(kind, advice);
}

export function refuseOtherText(head: string): void {
  const start = head.slice(0, 2000).trimStart();
  for (const [signature, kind, advice] of TEXTS) if (signature.test(start)) throw notCsv(kind, advice);
  // Exports pad with NUL and separate with the codes from 0x1c, so those do not count.
  const controls = [...start].filter((char) => char > "\x01" && char < "\x1a" && !/\s/.test(char)).length;
  if (controls > 8 && controls > start.length / 25) throw notCsv("binary data", EXPORT);
}
