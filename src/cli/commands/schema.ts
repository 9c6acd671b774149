import type { Command } from "commander";
import { printSchema } from "graphql";
import { servedSchema } from "../../resolvers/schema.js";
import { findSettings } from "../find-settings.js";
import { examples, settingsFlag } from "../flags/common.js";
import { print } from "../output/print.js";

export function define(command: Command): void {
  command
    .addOption(settingsFlag())
    .addHelpText("after", examples("csv-intake schema > served.graphql"))
    .action(({ settings }: { settings?: string }) =>
      print(printSchema(servedSchema(findSettings(settings)).schema).split("\n")),
    );
}
