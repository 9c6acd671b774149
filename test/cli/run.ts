import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { tempFolder } from "../support/database.js";
import { BIN } from "../support/process.js";

export const SETTINGS = "datasets: { cars: { columns: [VIN, { name: Price, type: integer }] } }\n";

export const cars = (count: number, from = 0): string =>
  Array.from({ length: count }, (_, at) => `v${from + at},${at}\n`).join("");

export const jsonLines = (text: string) => text.split("\n").flatMap((line) => (line ? [JSON.parse(line)] : []));

/** A folder with these files, and ways to run the built command in it. */
export function workplace(files: Record<string, string>, folder = tempFolder()) {
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const { DATABASE_URL: _database, PORT: _port, HOST: _host, ...inherited } = process.env;

  function launch(program: string, args: string[], env: object = {}) {
    const child = spawn(program, args, { cwd: folder, env: { ...inherited, ...env } });
    onTestFinished(() => void child.kill("SIGKILL"));
    const seen = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name].setEncoding("utf8").on("data", (text) => {
        seen[name] += text;
      });
    child.stdin.on("error", () => {});
    return { child, seen, ended: once(child, "close").then(([code]) => ({ code, ...seen })) };
  }

  /** The arguments are split at spaces. */
  const start = (line: string, env?: object) => launch(process.execPath, [BIN, ...line.split(" ")], env);

  function run(line: string, input = "", env?: object) {
    const { child, ended } = start(line, env);
    child.stdin.end(input);
    return ended;
  }

  return { folder, launch, start, run };
}
