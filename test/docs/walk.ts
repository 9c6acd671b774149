import { chmodSync, cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { expect } from "vitest";
import { workplace } from "../cli/run.js";
import { until } from "../support/api.js";
import { freePort } from "../support/daemon.js";
import { BIN } from "../support/process.js";

const BLOCK = /^(?<before>[^\n]*)\n\n```(?<language>\w*)\n(?<code>.*?)^```$/gms;
/** A block is a file if the sentence before it ends in the file's name. */
const FILE_NAME = /`([\w-]+\.\w+)`:$/;

/** What a page shows is part of the output, line by line and in order. `…` stands for any text. */
const patternOf = (lines: string[]) =>
  new RegExp(
    lines
      .map((line) =>
        line
          .trim()
          .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
          .replaceAll("…", ".*")
          .replace(/ +/g, "\\s+"),
      )
      .join(".*"),
    "s",
  );

/**
 * Follows a page as a reader would, in a copy of the examples. It saves the files that the page gives, runs the commands
 * of its `console` blocks, and checks what they print. A command that ends in `&` stays running.
 */
export async function walk(page: string) {
  const { folder, launch } = workplace({});
  cpSync("examples", join(folder, "examples"), { recursive: true });
  mkdirSync(join(folder, "node_modules/.bin"), { recursive: true });
  for (const name of ["csv-intake", "standardwebhooks", "better-sqlite3"])
    symlinkSync(resolve(name === "csv-intake" ? "." : `node_modules/${name}`), join(folder, "node_modules", name));
  const command = join(folder, "node_modules/.bin/csv-intake");
  writeFileSync(command, `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`);
  chmodSync(command, 0o755);

  const [server, receiver] = [String(await freePort()), String(await freePort())];
  const text = readFileSync(page, "utf8").replace(/(?<=:|listen\()(4000|4100)\b/g, (port) =>
    port === "4000" ? server : receiver,
  );
  const env = {
    PATH: `${join(folder, "node_modules/.bin")}:${process.env.PATH}`,
    PORT: server,
    LOG_LEVEL: "error",
    no_proxy: "*",
  };
  const background = [];
  let [place, count] = [folder, 0];

  async function run(line: string, shown: string[]) {
    const [, exported, value] = /^export (\w+)=(.*)$/.exec(line) ?? [];
    const isKept = line.endsWith("&");
    const script = exported ? `printf %s ${value}` : isKept ? `exec ${line.slice(0, -1)}` : line;
    const started = launch("bash", ["-c", `exec 2>&1; cd "${place}" && ${script}`], env);
    const pattern = patternOf(shown);
    count++;
    if (isKept) {
      background.push(started.seen);
      return until(() => pattern.test(started.seen.stdout));
    }
    const { code, stdout } = await started.ended;
    if (exported) env[exported] = stdout;
    const [, target] = /(?:^|&& )cd (\S+)$/.exec(line) ?? [];
    if (target) place = join(place, target);
    if (shown.length === 0) expect(code, `${line}: ${stdout}`).toBe(0);
    // What a program in the background prints appears in the same terminal.
    const printed = () => stripVTControlCharacters(stdout + background.map((seen) => seen.stdout).join(""));
    if (background.length > 0) await until(() => pattern.test(printed()), 15_000).catch(() => {});
    expect(printed(), line).toMatch(pattern);
  }

  for (const { groups } of text.matchAll(BLOCK)) {
    const [, name] = FILE_NAME.exec(groups.before) ?? [];
    if (groups.language !== "console") {
      if (name) writeFileSync(join(place, name), groups.code);
      continue;
    }
    for (const step of groups.code.replace(/\\\n/g, "").split(/^\$ /m).slice(1)) {
      const [line, ...shown] = step.trimEnd().split("\n");
      if (!line.startsWith("npm ")) await run(line, shown);
    }
  }
  return count;
}
