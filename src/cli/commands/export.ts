import { type Command, Option } from "commander";
import type { ExportOptions, Order } from "../../generated/schema.js";
import { badInput } from "../../messages/errors.js";
import { exportRows } from "../../queries/export.js";
import { rejectedFile } from "../../queries/rejected.js";
import { stopSignal } from "../exit.js";
import { commaList, examples } from "../flags/common.js";
import { addRowFlags, type RowFlags, readOrder } from "../flags/rows.js";
import { writeDownload } from "../output/write-download.js";
import { addPlaceFlags, type PlaceFlags, serverOf } from "../place/place.js";
import { withExistingApp } from "../place/with-app.js";

interface Flags extends PlaceFlags, RowFlags, Omit<ExportOptions, "format"> {
  readonly orderBy?: Order[];
  readonly format?: keyof typeof FORMATS;
  readonly rejected?: string;
  readonly output?: string;
}

const FORMATS = { csv: "CSV", ndjson: "NDJSON", xlsx: "XLSX" } as const;

export function define(command: Command): void {
  addRowFlags(command)
    .option("--order-by <list>", "Columns to sort by, each with :desc if need be.", readOrder)
    .addOption(
      new Option("--format <format>", "csv by default, or xlsx if the output is so named.").choices(
        Object.keys(FORMATS),
      ),
    )
    .option("--columns <list>", "Only these columns, in this order.", commaList)
    .option("--labels <list>", "A header label for each column.", commaList)
    .option("-d, --delimiter <character>", "A comma by default. May be a semicolon, a pipe or `tab`.")
    .option("--bom", "Start with a byte-order mark, which Excel needs to read UTF-8.")
    .option("--origin", "Add each row's provider, import and line.")
    .option("--gzip", "Compress the file.")
    .option("--raw", "Leave text as it is, even where a spreadsheet would run it as a formula.");
  const rowFlags = command.options.map((option) => option.attributeName());
  addPlaceFlags(command)
    .addOption(new Option("--rejected <id>", "The records that this import rejected, not rows.").conflicts(rowFlags))
    .option("-o, --output <file>", "Where to write. Standard output by default.")
    .addHelpText(
      "after",
      examples(
        "csv-intake export --provider acme > acme.csv",
        "csv-intake export --where 'Price<5000' --order-by Year:desc --format ndjson",
        "csv-intake export --rejected 7 -o to-correct.csv",
      ),
    )
    .action(exportFile);
}

async function exportFile(flags: Flags): Promise<void> {
  const { settings: _settings, database: _database, server: _server, token, output: path, rejected, ...asked } = flags;
  const { provider, dataset, import: importId, asOf, where, orderBy, ...shape } = asked;
  const query = { provider, dataset, importId, asOf, where, orderBy };
  const output = path === "-" ? undefined : path;
  const format = FORMATS[flags.format ?? (/\.xlsx$/i.test(output ?? "") ? "xlsx" : "csv")];
  if ((flags.gzip || format === "XLSX") && output === undefined && process.stdout.isTTY)
    throw badInput(`A terminal cannot show ${flags.gzip ? "gzip" : "a workbook"}. Give --output, or redirect it.`);
  const options = { ...shape, format } as const;
  const signal = stopSignal();
  const server = serverOf(flags);
  if (server !== undefined) {
    const { remoteExport, remoteRejected } = await import("../place/remote-download.js");
    const client = (await import("../place/remote.js")).connect(server, token);
    const download = rejected === undefined ? remoteExport(client, query, options) : remoteRejected(client, rejected);
    return writeDownload(await download, output, signal);
  }
  await withExistingApp(flags, async ({ services }) => {
    const download =
      rejected === undefined ? exportRows(services, query, options, signal) : rejectedFile(services, rejected);
    await writeDownload(await download, output, signal);
  });
}
