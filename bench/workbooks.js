import { spawnSync } from "node:child_process";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { fileURLToPath } from "node:url";
import { ZipFile } from "yazl";
import { vehicleFile } from "./files.js";
import { inTurns, report, reportPeaks, run, seconds, upload, withServer } from "./measure.js";
import { MILLION, timedUpload } from "./sqlite.js";
import { vehicleWorkbook } from "./workbook-file.js";

const ROWS = Math.round(MILLION * 0.3);
const ITERATE = `import sys, openpyxl
print(sum(1 for _ in openpyxl.load_workbook(sys.argv[1], read_only=True).worksheets[0].iter_rows(values_only=True)))`;

/** The name and the command of a reader that prints how many rows it saw. */
function peerReader() {
  const python = ["python3", "/usr/bin/python3"].find((one) => spawnSync(one, ["-c", "import openpyxl"]).status === 0);
  if (python) return ["openpyxl's read-only mode", python, "-c", ITERATE];
  return ["yauzl and saxen alone", process.execPath, fileURLToPath(new URL("plain-sheet-reader.js", import.meta.url))];
}

export async function xlsx({ folder, pairs }) {
  const file = await vehicleWorkbook(folder, ROWS);
  const [name, command, ...args] = peerReader();
  const iterate = async () => {
    if (Number(await run(command, [...args, file])) !== ROWS + 1) throw new Error("The peer missed rows.");
  };
  const { ours, peer } = await inTurns(pairs, {
    ours: () => timedUpload(folder, file, { rowCount: ROWS }),
    peer: async () => ({ time: await seconds(iterate) }),
  });
  report(`a workbook of ${ROWS} rows to SQLite`, ours, name, peer);
}

/** Each row has two strings that no other has. */
export async function xlsxMemory({ folder, pairs }) {
  const load = (rowCount) => async () => timedUpload(folder, await vehicleWorkbook(folder, rowCount), { rowCount });
  const { full, part } = await inTurns(pairs, { full: load(MILLION), part: load(ROWS) });
  reportPeaks(`a sheet of ${MILLION} rows`, full, `${ROWS}`, part);
}

export async function xlsxExport({ folder, pairs }) {
  const file = await vehicleFile(folder, ROWS);
  const { workbook, csv, peak } = await withServer(folder, {}, async (server) => {
    await upload(server, file, { rowCount: ROWS });
    const download = (path) => async () => ({
      time: await seconds(() => run("curl", ["-sSf", "-o", join(folder, "download"), server.url + path])),
    });
    return inTurns(pairs, { workbook: download("/export.xlsx"), csv: download("/export.csv?gzip") });
  });
  report(`export of ${ROWS} rows as a workbook`, { ...workbook, peak }, "as gzipped CSV", csv);
}

export async function zip({ folder, pairs }) {
  const [plain, packed] = [await vehicleFile(folder, MILLION), join(folder, "vehicles.zip")];
  const archive = new ZipFile();
  archive.addFile(plain, "vehicles.csv");
  archive.end();
  await pipeline(archive.outputStream, createWriteStream(packed));
  const load = (file) => () => timedUpload(folder, file, { rowCount: MILLION });
  const { ours, peer } = await inTurns(pairs, { ours: load(packed), peer: load(plain) });
  report("a zip file to SQLite", ours, "the CSV file in it", peer);
}
