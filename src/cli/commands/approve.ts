import type { Command } from "commander";
import { actOnImport } from "../act-on-import.js";
import { examples } from "../flags/common.js";

export function define(command: Command): void {
  actOnImport(command, "approve").addHelpText(
    "after",
    examples("csv-intake approve 7", "csv-intake approve 7 --server https://intake.example.com"),
  );
}
