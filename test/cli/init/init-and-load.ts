import { studyFile } from "../../../src/cli/init/study-file.js";
import { settingsLines } from "../../../src/cli/init/write-settings.js";
import { parseSettings } from "../../../src/settings/load.js";
import { readerOf } from "../../support/read.js";

/** Writes settings from a file as `init` does, and then reads that file with them. */
export async function initAndLoad(file: string | Buffer, options = {}) {
  const study = await studyFile({ name: "file.csv", open: () => [Buffer.from(file)] }, options);
  const text = settingsLines("things", study).join("\n");
  const read = await readerOf(parseSettings(text));
  return { ...(await read(file)), text, read, remarks: study.remarks, columns: study.columns.map(({ name }) => name) };
}
