import { isUnreadable } from "../formats/record.js";
import { ImportFailure } from "../messages/errors.js";
import { counted, listed, message, quoted } from "../messages/message.js";
import type { Column } from "../settings/settings.js";
import type { FilePlan, Planning, Verdict } from "./file-plan.js";
import type { Header } from "./header.js";
import type { Expected } from "./layout.js";
import { cellName, mappingText } from "./mapping.js";
import { lacksOptional, lacksRequired } from "./missing-columns.js";
import type { Naming } from "./name-cells.js";
import { NO_PAST } from "./past.js";
import { doubtPosition, likeliestMapping } from "./suggest/doubt-position.js";
import { pairings, sourceOf, suggest, TELLING_NAME, type Unmatched } from "./suggest/matcher.js";

interface Planned extends Planning {
  readonly plan: FilePlan;
  readonly naming: Naming;
  readonly mapped: ReadonlyMap<number, string | null>;
  readonly expected: Expected;
}

/** Finds what is wrong or doubtful in how a file's cells reach the columns. The first failure stands. */
export async function judgePlan(planned: Planned, verdict: Verdict): Promise<void> {
  const { plan, naming, expected, options } = planned;
  const { header, dropped } = plan;
  const { provider, transform, schemaless } = expected.layout;
  if (header && plan.isUnknown) {
    const text = `This was taken for a header and skipped: ${listed(header.names)}. Its names are not known, so cells go by position. If it is a record, set the option header to false.`;
    const isMeant = (options.header || options.headerLine || options.columns) && !expected.fit(header.names);
    verdict.messages.push(message(isMeant ? "INFO" : "WARNING", "UNKNOWN_HEADER", text, { line: header.line }));
  }
  if (provider.mixed) return;
  if (header?.mend) tellMend(header, plan, verdict);
  if (naming.positional.length > 0 && !naming.isKeyOnly && planned.mapped.size === 0) checkWidth(planned, verdict);
  if (header) verdict.failure ??= unreadableName(planned) ?? repeatedColumn(planned);
  if (transform || schemaless) return;
  await judgeColumns(planned, verdict);
  if (dropped.length === 0) return;
  const text = `These columns are not wanted, and were dropped: ${listed(droppedSources(plan))}.`;
  verdict.messages.push(message("INFO", "DROPPED_COLUMNS", text));
}

/** The cells that are dropped, as the header calls them. */
export function droppedSources({ dropped, header, names }: FilePlan): string[] {
  const own = new Map(names.flatMap((name, at) => (name === cellName(at) ? [[name, header?.names[at]]] : [])));
  return dropped.map((name) => own.get(name) || name);
}

function tellMend({ mend, names, line }: Header, { positions }: FilePlan, verdict: Verdict): void {
  if (mend === "delimiter") {
    const text = `The header has lost or gained a delimiter. It was read as ${listed(names)}.`;
    verdict.messages.push(message("WARNING", "HEADER_MENDED", text, { line }));
    return;
  }
  const fault = "The header has one cell fewer than every record";
  if (mend === "row names") {
    const text = `${fault}, so the first cell of each was taken for the row's name.`;
    verdict.messages.push(message(positions.includes(0) ? "INFO" : "WARNING", "ROW_NAMES", text, { line }));
    return;
  }
  const text = `${fault}, and the cells do not fit their columns if the first is the row's name. Add the missing name, or set the option raggedRows to keep, which drops the last cell.`;
  verdict.failure ??= new ImportFailure("LAYOUT_MISMATCH", text, { line });
}

function checkWidth({ plan: { width = 0 }, expected, options }: Planned, verdict: Verdict): void {
  if (expected.width === undefined || width >= expected.width) return;
  const text = `The file has no known header, and its records have ${counted(width, "cell")} where the layout has ${expected.width}: ${listed(expected.names)}.`;
  const advice = "To send only some of them, put their names in a first line, or set the option mapping.";
  if (options.raggedRows === "KEEP")
    verdict.messages.push(message("WARNING", "LAYOUT_MISMATCH", `${text} The missing ones are null.`));
  else verdict.failure ??= new ImportFailure("LAYOUT_MISMATCH", `${text} ${advice}`);
}

/** Such a name does no harm if it still matches, or if no column can be the one that it was meant for. */
function unreadableName({ plan, expected }: Planned): ImportFailure | undefined {
  const isLost = (name: string) => isUnreadable(name) && expected.knownNames([name]) === 0;
  const isComplete = plan.positions.length > 0 && !plan.positions.includes(-1);
  if (isComplete || !plan.names.some(isLost)) return undefined;
  const text =
    "The header holds a NUL, or bytes that are not in the file's encoding. Save the file as UTF-8, or set the option encoding.";
  return new ImportFailure("BAD_VALUE", text, { line: plan.header?.line });
}

function repeatedColumn({ plan: { header, names }, naming, expected }: Planned): ImportFailure | undefined {
  const { transform, schemaless, types } = expected.layout;
  const [{ dataset }] = types;
  const columnOf = (name: string) =>
    transform || schemaless ? name || undefined : dataset.columns[dataset.positions.get(name) ?? -1]?.name;
  if (!header || naming.positional.length > 0) return undefined;
  const columns = names.map(columnOf);
  const second = columns.findIndex((column, at) => column !== undefined && columns.indexOf(column) < at);
  if (second < 0) return undefined;
  const cell = (at: number) => `${cellName(at)} (${quoted(header.names[at])})`;
  const text = `The header has this column twice, as ${cell(columns.indexOf(columns[second]))} and ${cell(second)}. Remove or rename one, or drop it with the option mapping.`;
  return new ImportFailure("DUPLICATE_COLUMN", text, { line: header.line, column: columns[second] });
}

async function judgeColumns(planned: Planned, verdict: Verdict): Promise<void> {
  const { plan, naming, mapped, expected, options } = planned;
  const { header, positions, names, dropped, width = 0 } = plan;
  const [{ dataset, values }] = expected.layout.types;
  const wanted = [...dataset.columns.keys()].filter((position) => !values.has(position));
  const missing = wanted.filter((position) => positions[position] < 0).map((position) => dataset.columns[position]);
  const isByName = naming.positional.length === 0;
  // Position is in doubt under a header that nobody vouches for, and where it has already failed.
  const isInDoubt = !isByName && !options.columns && (plan.isUnknown || verdict.failure !== undefined);
  const isLacking = missing.length > 0 && options.mode !== "DELETE" && (isByName || mapped.size > 0);
  const past = isInDoubt || isLacking ? ((await planned.past?.()) ?? NO_PAST) : NO_PAST;

  const droppedNames = new Set(dropped);
  const isFree = (at: number) => !mapped.has(at) && (isInDoubt || droppedNames.has(names[at] || cellName(at)));
  const unmatched: Unmatched = {
    dataset,
    names: header?.names ?? [],
    records: plan.body.filter(({ cells, flaw }) => cells.length >= width && flaw !== "bad-quote"),
    cells: Array.from({ length: width }, (_, at) => at).filter(isFree),
    columns: wanted.filter((position) => positions[position] < 0 || (isInDoubt && isFree(positions[position]))),
  };
  const weighed = unmatched.cells.length > 0 ? await pairings(unmatched, past, options) : [];
  verdict.suggestions = suggest(weighed, unmatched);
  if (header && isInDoubt && !verdict.failure) {
    const targets = Array.from({ length: width }, (_, at) => positions.indexOf(at));
    const file = { ...unmatched, targets, pairings: weighed };
    const doubt = doubtPosition(file, past);
    if (doubt) {
      const given = [...mapped].map(([at, column]) => ({ source: sourceOf(header.names, at), column }));
      const text = `The header's names are not known, and its cells cannot go by position: ${doubt}. Check this mapping, and send it as the option mapping: ${mappingText([...given, ...likeliestMapping(file)])}`;
      verdict.failure = new ImportFailure("UNKNOWN_HEADER", text, { line: header.line });
    }
  }

  const isPartial = options.mode === "UPSERT" || options.mode === "DELETE";
  const line = isByName ? header?.line : undefined;
  const renamed = weighed.filter((one) => one.name.score >= TELLING_NAME).map((one) => dataset.columns[one.position]);
  const lack = { missing, renamed, names, dropped, suggestions: verdict.suggestions, line, isPartial };
  const isNeeded = (column: Column) =>
    column.default === undefined &&
    (isPartial ? dataset.key.includes(dataset.columns.indexOf(column)) : column.required);
  const needed = missing.find(isNeeded);
  if (needed) verdict.failure ??= lacksRequired(needed, lack);
  if (needed || !isLacking) return;
  // A column whose own cell a mapping drops is meant to be empty.
  const unwanted = [...mapped].map(([at, column]) => column === null && dataset.positions.get(header?.names[at] ?? ""));
  const lost = missing.filter((column) => !unwanted.includes(dataset.columns.indexOf(column)));
  verdict.messages.push(...lacksOptional({ ...lack, missing: lost }, expected.layout, past));
}
