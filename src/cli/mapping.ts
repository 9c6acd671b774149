import { InvalidArgumentError, Option } from "commander";
import type { Report } from "../library/types.js";
import { lacksColumn } from "../reports/lacks-column.js";
import type { Mapping } from "../settings/mapping.js";
import { shellText } from "./output/shell-text.js";

/** `--map 'Preis brutto=Price'`, once for each column. It fills the option `mapping`. */
export function mapFlag(takes: string, description = ""): Option {
  const option = new Option(`--map ${takes}`, `${description} Give it once for each.`).argParser(addEntry);
  option.attributeName = () => "mapping";
  return option;
}

function addEntry(text: string, earlier: Mapping = []): Mapping {
  const at = text.lastIndexOf("=");
  if (at < 1) throw new InvalidArgumentError("Write it as 'Preis brutto=Price', or as 'Colour=' to drop a column.");
  return [...earlier, { source: text.slice(0, at), column: text.slice(at + 1).trim() || null }];
}

/** Each suggestion as the flag that would apply it. */
export function suggestionLines({ suggestions = [], status, summary, dryRun }: Report): string[] {
  const isWanted = dryRun || status === "FAILED" || lacksColumn(summary);
  if (!isWanted) return [];
  return suggestions.map(
    ({ source, column, reason }) => `suggestion: --map ${shellText(`${source}=${column}`)} (${reason})`,
  );
}
