import { readFileSync } from "node:fs";
import { Command } from "commander";
import { packageFile } from "../files/package-file.js";
import { exit, reportError, watchOutput } from "./exit.js";
import { plain } from "./output/print.js";
import { tuneHeap } from "./tune-heap.js";

export { wasSmallLoad } from "./tune-heap.js";

/** Each is a file in `commands/`, and only the one that is asked for is loaded. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<{ define(command: Command): void }>]> = {
  serve: ["Run the GraphQL server and its web page.", () => import("./commands/serve.js")],
  load: ["Load files into the database, a server or a target.", () => import("./commands/load.js")],
  fetch: ["Look into the providers' inboxes once, and load what is new.", () => import("./commands/fetch.js")],
  export: ["Write rows as CSV, JSON lines or a workbook.", () => import("./commands/export.js")],
  aggregate: ["Print counts, sums and averages by group.", () => import("./commands/aggregate.js")],
  changes: ["Print the feed of changes as JSON lines.", () => import("./commands/changes.js")],
  history: ["Print what imports have done to one key.", () => import("./commands/history.js")],
  imports: ["List imports, or show one.", () => import("./commands/imports.js")],
  feeds: ["Show whether each provider is late, failing or held.", () => import("./commands/feeds.js")],
  webhooks: ["List the deliveries of webhooks, or send one again.", () => import("./commands/webhooks.js")],
  approve: ["Publish an import that is held for review.", () => import("./commands/approve.js")],
  decline: ["Cancel an import that is held for review.", () => import("./commands/decline.js")],
  revert: ["Take an import back.", () => import("./commands/revert.js")],
  mapping: ["Show or remove the mapping that is saved for a provider.", () => import("./commands/mapping.js")],
  purge: ["Erase a provider's rows and history for good.", () => import("./commands/purge.js")],
  copy: ["Copy a whole database into an empty one, of either kind.", () => import("./commands/copy.js")],
  check: ["Check the settings, and try files without storing them.", () => import("./commands/check.js")],
  init: ["Write settings that fit a file.", () => import("./commands/init.js")],
  schema: ["Print the GraphQL schema that the server would serve.", () => import("./commands/schema.js")],
  token: ["Make a bearer token, and the settings that admit it.", () => import("./commands/token.js")],
};

async function run(args: string[]): Promise<void> {
  const { version } = JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string };
  const program = new Command("csv-intake")
    .description("Loads providers' CSV files into typed rows, and serves them over GraphQL.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(`${plain(text.trim().replace(/^error/, "csv-intake"))}\n`) })
    .addHelpText("after", "\nFrom a file to typed rows:\n  csv-intake init cars.csv\n  csv-intake load cars.csv");
  const asked = args[0] === "help" ? args[1] : args[0];
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name === asked) (await load()).define(command);
  }
  // After the imports, since tuning slows them. `load` decides by its files.
  if (asked !== "load") tuneHeap();
  // nosqlimport's `-db NAME` would be read as `-d b NAME`.
  await program.parseAsync(
    args.map((arg) => arg.replace(/^-db(?==|$)/, "--db")),
    { from: "user" },
  );
}

/** Runs a command, and ends the process. */
export function start(args: string[]): void {
  watchOutput();
  void run(args)
    .catch((error: unknown) => {
      process.exitCode = reportError(error);
    })
    .then(exit);
}
