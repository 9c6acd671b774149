import type { Command } from "commander";
import { actOnImport } from "../act-on-import.js";
import { examples } from "../flags/common.js";

export function define(command: Command): void {
  actOnImport(command, "decline").addHelpText(
    "after",
    examples("csv-intake decline 7", "csv-intake decline 7 --server https://intake.example.com"),
  );
}
