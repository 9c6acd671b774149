import { ImportFailure } from "../../messages/errors.js";
import { listed, type Message, message, quoted } from "../../messages/message.js";
import type { Part } from "../contents.js";
import type { Expectation } from "../csv/delimiter.js";
import { type CsvOptions, openCsv } from "../csv/open-csv.js";
import { isZip, type Kind, kindOfBytes, kindOfPackage, notCsv } from "../file-kind.js";
import { commonWidth } from "../record.js";
import { Workbook } from "../xlsx/workbook.js";
import { Archive, type ArchiveOptions, badArchive, checkUnpackedSize, type Member, tooManyMembers } from "./archive.js";

type Options = ArchiveOptions & CsvOptions;

/** Enough of a member to tell a table from a note. */
const HEAD_SIZE = 64 * 1024;
/** Under such a name, what cannot be read fails the import. To skip it would lose rows. */
const TABLE_NAME = /\.(csv|tsv|tab|psv|xls[xmb]?|ods|numbers)$/i;
const NOTE_NAME =
  /(^|\/)((read[ _-]?me|liesmich)[^/]*|(licen[cs]e|copying|notice|changelog)(\.\w+)?)$|\.(md|md5|sha\d*|sig|ini|log)$/i;

/** What macOS, Windows and Excel leave beside files. */
const isIgnored = ({ name }: Member): boolean =>
  name.split("/").some((part) => /^(__MACOSX$|\.(?!\.?$)|~\$|thumbs\.db$|desktop\.ini$)/i.test(part));

/** The tables in a zip file, by name. Every member is checked before the first is given, since a target cannot take rows back. */
export async function* membersOf(archive: Archive, options: Options, expectation: Expectation): AsyncGenerator<Part> {
  const members = archive.members.filter((member) => !isIgnored(member));
  members.sort((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)));
  if (members.length > options.limits.archiveMembers) throw tooManyMembers(members.length, options.limits);
  let size = members.reduce((sum, member) => sum + member.size, 0);
  checkUnpackedSize(size, options.limits);

  const tables: { member: Member; isWorkbook: boolean }[] = [];
  const skipped: Message[] = [];
  for (const member of members) {
    const { kind, unpacked } = await examine(archive, member, options, expectation).catch(about(member));
    if (kind?.is === "archive") throw nested(member, kind);
    if (kind && (kind.is === "spreadsheet" || TABLE_NAME.test(member.name))) about(member)(notCsv(kind));
    if (kind) skipped.push(skip(member, kind));
    else tables.push({ member, isWorkbook: unpacked !== undefined });
    size += (unpacked ?? member.size) - member.size;
    checkUnpackedSize(size, options.limits);
  }
  if (tables.length === 0) {
    const held = members.length > 0 ? `only ${listed(members.map(({ name }) => name))}` : "nothing";
    throw new ImportFailure("NOT_CSV", `The archive holds no CSV file or workbook, but ${held}. Add the tables to it.`);
  }

  for (const { member, isWorkbook } of tables) {
    const inner = isWorkbook ? await Archive.open(archive.read(member), options) : undefined;
    try {
      const workbook = inner && (await Workbook.open(inner, options).catch(about(member)));
      const content = workbook ?? archive.read(member);
      yield { member: member.name, content, sheets: workbook?.visibleSheets, messages: skipped.splice(0) };
    } finally {
      await inner?.close();
    }
  }
}

const about =
  ({ name }: Member) =>
  (error: unknown): never => {
    if (error instanceof ImportFailure) error.detail.file ??= name;
    throw error;
  };

const nested = ({ name }: Member, kind: Kind): ImportFailure =>
  badArchive(
    `${quoted(name)} is ${kind.name} inside an archive, which is not unpacked. Put its files in the zip directly.`,
  );

function skip({ name }: Member, kind: Kind): Message {
  const text = `${quoted(name)} in the archive looks like ${kind.name}, not a table, and was skipped.`;
  return { ...message("WARNING", "MEMBER_SKIPPED", text), file: name };
}

/** What a member is if it is no table that can be read, and for a workbook how large it is unpacked. */
async function examine(
  archive: Archive,
  member: Member,
  options: Options,
  expectation: Expectation,
): Promise<{ kind?: Kind; unpacked?: number }> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of archive.read(member)) {
    if (size < HEAD_SIZE) chunks.push(chunk);
    else if (options.partial) break;
    size += chunk.length;
  }
  const head = Buffer.concat(chunks, Math.min(size, HEAD_SIZE));
  if (isZip(head)) {
    const inner = await Archive.open(archive.read(member), options);
    await inner.close();
    const kind = kindOfPackage(inner.members.map(({ name }) => name));
    return kind === "workbook" ? { unpacked: inner.size } : { kind };
  }
  const kind = kindOfBytes(head, member.name);
  if (kind || TABLE_NAME.test(member.name)) return { kind };
  const isNote = NOTE_NAME.test(member.name) || !(await isTable(head, member, options, expectation));
  return isNote ? { kind: { name: "a note or a document", is: "other", advice: "" } } : {};
}

/** Text under a name that does not tell is a table if it has the layout's names or width, or else even columns. */
async function isTable(head: Buffer, member: Member, options: Options, expectation: Expectation): Promise<boolean> {
  const bytes = (async function* () {
    yield head;
  })();
  try {
    const file = await openCsv(bytes, { ...options, partial: head.length < member.size }, expectation);
    await file.close();
    const { sample } = file;
    if (sample.length === 0) return head.length < member.size;
    if (sample.some(({ cells }) => expectation.knownNames(cells) * 2 > cells.length)) return true;
    const width = commonWidth(sample, expectation.width);
    const isEven = sample.filter(({ cells }) => cells.length === width).length > sample.length * 0.6;
    return isEven && (width === expectation.width || (width > 1 && sample.length > 2));
  } catch (error) {
    if (!(error instanceof ImportFailure)) throw error;
    // Any other fault is a table's, and is told when its turn comes.
    return error.detail.code !== "NOT_CSV";
  }
}
