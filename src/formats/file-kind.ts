import { ImportFailure } from "../messages/errors.js";

/** A kind of file that cannot be read as it is. */
export interface Kind {
  /** Goes on from "This looks like". */
  readonly name: string;
  readonly advice: string;
  readonly is: "spreadsheet" | "archive" | "other";
}

const SAVE = 'Open it in a spreadsheet, and save it as an Excel workbook (.xlsx) or as "CSV UTF-8".';
const UNLOCK = 'Save a copy without the password, as an Excel workbook (.xlsx) or as "CSV UTF-8".';

const spreadsheet = (name: string, advice = SAVE): Kind => ({ name, advice, is: "spreadsheet" });
const archive = (name: string): Kind => ({
  name,
  advice: "Send the file itself, plain, gzipped or in a zip archive.",
  is: "archive",
});
const other = (name: string, advice = "Export the table as CSV, and send that."): Kind => ({
  name,
  advice,
  is: "other",
});

const ZIP = archive("a zip archive");

const SIGNATURES: [RegExp, Kind][] = [
  [/^504b0304/, ZIP],
  [/^09(00040002|0[248]..0000..)0010/, spreadsheet("an old Excel workbook (.xls)")],
  [/^255044462d/, other("a PDF document")],
  [/^(1f8b|377abcaf|526172211a|fd377a58|28b52ffd|425a683.314159)/, archive("an archive")],
  [/^(89504e47|ffd8ff|474946383[79]61)/, other("a picture")],
  [/^(53514c69746520666f726d6174203300|5041523115)/, other("a database file")],
];

const TEXTS: [RegExp, Kind][] = [
  [
    /^<(!doctype html|!--|(html|head|body|table|meta|script|style|title|div)[\s>])/i,
    other("an HTML page", "If you downloaded it, the link may have led to a sign-in page."),
  ],
  [/^<\?xml[\s\S]*schemas-microsoft-com:office:spreadsheet/, spreadsheet("an XML spreadsheet of Excel 2003")],
  [/^<\?xml/, other("XML")],
  [
    /^(\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*(\]\s*$|\{\s*"|\[\s*["\d[-])|\[[\s\d",.-]+\]\s*$|\[\s*"[^\n]*"\s*\]\s*$|\[\s*\n)/,
    other("JSON"),
  ],
  [/^\{\\rtf/, other("a rich text document")],
];

export const notCsv = ({ name, advice }: Kind): ImportFailure =>
  new ImportFailure("NOT_CSV", `This looks like ${name}, not a CSV file. ${advice}`);

/** A zip file begins with its first member, or with its directory if it has none. */
export const isZip = (head: Buffer): boolean => /^504b(0304|0506|0708|3030504b)/.test(head.toString("hex", 0, 6));

/** What the first bytes show a file to be, if that is not text. */
export function kindOfBytes(head: Buffer, name?: string): Kind | undefined {
  const hex = head.toString("hex", 0, 16);
  if (hex.startsWith("d0cf11e0")) return kindOfCompound(head, name);
  if (head.toString("latin1", 257, 262) === "ustar" && head[99] === 0) return archive("a tar archive");
  return SIGNATURES.find(([signature]) => signature.test(hex))?.[1];
}

/** Office's old container also wraps a workbook that has a password. Its directory tells, but may lie further on. */
function kindOfCompound(head: Buffer, name = ""): Kind {
  const holds = (stream: string) => head.includes(stream, 0, "utf16le");
  if (/\.(doc|docx|ppt|pptx|msg|msi|db)$/i.test(name)) return other("an Office document");
  if (holds("EncryptedPackage") || holds("EncryptionInfo") || holds("DataSpaces"))
    return spreadsheet("a password-protected workbook", UNLOCK);
  if (holds("Workbook") || holds("Book")) return spreadsheet("an old Excel workbook (.xls)");
  return spreadsheet(
    "an old Excel workbook (.xls) or a password-protected one",
    'Open it in a spreadsheet, and save it without a password as an Excel workbook (.xlsx) or as "CSV UTF-8".',
  );
}

/** What a zip file is, by the names of its members. */
export function kindOfPackage(names: readonly string[]): Kind | "workbook" {
  const has = (pattern: RegExp) => names.some((name) => pattern.test(name));
  if (has(/^\/?xl\/workbook\.bin$/i)) return spreadsheet("a binary Excel workbook (.xlsb)");
  if (has(/^\/?(word|ppt|visio)\/[^/]+\.xml$/i)) return other("an Office document");
  if (has(/^\/?(xl\/workbook\.xml|_rels\/\.rels)$/i)) return "workbook";
  if (has(/^content\.xml$/) && has(/^mimetype$/)) return spreadsheet("an OpenDocument spreadsheet (.ods)");
  if (has(/^Index(\.zip|\/Document\.iwa)$/)) return spreadsheet("a spreadsheet of Apple's Numbers");
  return ZIP;
}

export function refuseOtherBytes(head: Buffer): void {
  const kind = kindOfBytes(head);
  if (kind) throw notCsv(kind);
}

export function refuseOtherText(head: string): void {
  const start = head.slice(0, 2000).trimStart();
  for (const [signature, kind] of TEXTS) if (signature.test(start)) throw notCsv(kind);
  // Exports pad with NUL and separate with the codes from 0x1c, so those do not count.
  const controls = start.match(/[^\P{Cc}\s]/gu)?.filter((char) => char > "\x01" && char < "\x1a").length ?? 0;
  if (controls > 8 && controls > start.length / 25) throw notCsv(other("binary data"));
}
