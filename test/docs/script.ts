import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect } from "vitest";
import { workplace } from "../cli/run.js";
import { BIN } from "../support/process.js";

const FENCE = /^```(\w+)\n(.*?)^```$/gms;

/**
 * Follows a page that speaks of other machines, which `localise` turns into the test's own. A block whose first line is a
 * comment with a path is that file, any other `sh` block is commands, and a `text` block is what they print.
 */
export function scriptedPlace(env: Record<string, string> = {}) {
  const { folder, launch } = workplace({});
  const bin = join(folder, "bin");
  mkdirSync(bin);
  const addProgram = (name: string, script: string) =>
    writeFileSync(join(bin, name), `#!/bin/bash\n${script}\n`, { mode: 0o755 });
  addProgram("csv-intake", `exec "${process.execPath}" "${BIN}" "$@"`);
  Object.assign(env, { PATH: `${bin}:${process.env.PATH}`, no_proxy: "*" });
  const start = (script: string) => launch("bash", ["-euo", "pipefail", "-c", script], env);

  async function run(script: string): Promise<string> {
    const { code, stdout, stderr } = await start(script).ended;
    expect(code, `${script}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  }

  /** `runBlock` can do what the page leaves to its reader, before or after the commands. */
  async function follow(page: string, localise: (code: string) => string, runBlock = run): Promise<void> {
    let printed = "";
    for (const [, language, given] of page.matchAll(FENCE)) {
      const code = localise(given);
      expect(code).not.toContain("example.com");
      const [, path] = /^# (\S+\.\w+)\n/.exec(code) ?? [];
      if (path) {
        expect(resolve(folder, path).startsWith(folder), path).toBe(true);
        mkdirSync(dirname(resolve(folder, path)), { recursive: true });
        writeFileSync(resolve(folder, path), code);
      } else if (language === "sh") printed = await runBlock(code);
      else for (const line of code.trim().split("\n")) expect(printed).toMatch(patternOf(line));
    }
  }

  return { folder, addProgram, start, run, follow };
}

/** `…` stands for any text, and columns may be of any width. */
const patternOf = (line: string) =>
  new RegExp(
    `^${line
      .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
      .replaceAll("…", ".*")
      .replace(/ +/g, " +")}$`,
    "m",
  );
