import type { Command } from "commander";
import { actOnImport } from "../act-on-import.js";
import { examples } from "../flags/common.js";

export function define(command: Command): void {
  actOnImport(command, "revert").addHelpText(
    "after",
    examples("csv-intake revert 7", "csv-intake revert 7 --server https://intake.example.com"),
  );
}
