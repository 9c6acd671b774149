import { ImportFailure, RequestError } from "../messages/errors.js";
import { counted } from "../messages/message.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import type { Report } from "../reports/report.js";
import { type ImportOptions, OPTION_NAMES, OPTIONS } from "../settings/import-options.js";
import { isWholeStock } from "../settings/modes.js";

export function refuseTooMany({ options: { maxRejected } }: ImportPlan, { rejectedCount }: Report): void {
  if (maxRejected === undefined || rejectedCount <= maxRejected) return;
  const text = `With ${counted(rejectedCount, "record")} rejected, the file is past maxRejected, which is ${maxRejected}. Correct it and send it again.`;
  throw new ImportFailure("TOO_MANY_REJECTED", text);
}

/** Fails an import that was read to its end, but should not land. */
export function enforceGuards(plan: ImportPlan, report: Report): void {
  const { rowCount, rejectedCount, unmatchedCount, summary } = report;
  const { options, mode } = plan;
  const hadNothingToDo =
    !isWholeStock(mode) &&
    summary.some(
      ({ code, severity }) => severity === "WARNING" && (code === "MISSING_ROW" || code === "MISSING_PARENT"),
    );
  const mayBeEmpty = hadNothingToDo || (options.allowEmpty && rejectedCount + unmatchedCount === 0);
  if (rowCount === 0 && !mayBeEmpty) {
    const first = summary.find(({ severity }) => severity === "ERROR")?.example.text;
    throw new ImportFailure(
      "NO_VALID_ROWS",
      `No record could be accepted. ${first ?? "Each was skipped, or was of no known record type."}`,
    );
  }
  refuseTooMany(plan, report);
  if (isWholeStock(mode) && options.maxRejected === undefined && rejectedCount * 10 > rowCount + rejectedCount) {
    const text = `With ${rejectedCount} of ${counted(rowCount + rejectedCount, "record")} rejected, which is over a tenth, nothing was replaced. Correct the file and send it again, or set the option maxRejected.`;
    throw new ImportFailure("TOO_MANY_REJECTED", text);
  }
}

/** Of each guard, a lower value is the stricter one: fewer records, a smaller share, false, or a rejection. */
const leniency = (value: unknown): number => (value === "REJECT" ? 0 : value === "WARN" ? 1 : Number(value));

/** For a provider's own token, which may tighten a guard that the settings state, but not loosen it. */
export function refuseLooserGuards(stated: ImportOptions, given: ImportOptions): void {
  for (const name of OPTION_NAMES) {
    if (OPTIONS[name].affects !== "guard" || stated[name] === undefined || given[name] === undefined) continue;
    if (leniency(given[name]) <= leniency(stated[name])) continue;
    const text = `The settings have ${name}: ${String(stated[name]).toLowerCase()} for this provider. Its own token may tighten that, but only an admin may loosen it.`;
    throw new RequestError("FORBIDDEN", text);
  }
}
