import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { api } from "./api.js";

export const BIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** Starts the built `csv-intake serve` in a process of its own. `command` is what runs it, such as Node.js with flags. */
export async function spawnServe({ flags = [], cwd, env = {}, command = [process.execPath], bin = BIN }) {
  const { DATABASE_URL: _database, PORT: _port, HOST: _host, ...inherited } = process.env;
  const args = [...command.slice(1), bin, "serve", "--port", "0", ...flags];
  const child = spawn(command[0], args, { cwd, env: { ...inherited, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const exited = once(child, "close");
  let output = "";
  const url = await new Promise((resolve, reject) => {
    const read = (chunk) => {
      output = (output + chunk).slice(-1_000_000);
      const match = /http:\/\/[\d.]+:\d+/.exec(chunk);
      if (match) resolve(match[0]);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    exited.then(([code]) => reject(Object.assign(new Error(output), { code })));
  });
  return {
    ...api(url),
    child,
    exited,
    output: () => output,
    stop(signal = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}
