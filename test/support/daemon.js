import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout } from "node:timers/promises";

const START_TIMEOUT_MS = 50_000;

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** Runs a server program, and waits until `probe` stops throwing. After `stop`, `start` runs it again. */
export async function startDaemon(program, args, options) {
  let stop;
  async function start() {
    stop = await runOnce(program, args, options);
  }
  await start();
  return { start, stop: (signal) => stop(signal) };
}

async function runOnce(program, args, { probe, stopSignal = "SIGTERM", patienceMs = START_TIMEOUT_MS, ...options }) {
  const child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  await once(child, "spawn");
  let lastOutput = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (chunk) => {
      lastOutput = (lastOutput + chunk).slice(-4000);
    });

  const signalStop = () => child.kill(stopSignal);
  process.on("exit", signalStop);
  const exited = once(child, "exit").then(() => process.off("exit", signalStop));
  async function stop(signal = stopSignal) {
    child.kill(signal);
    await exited;
  }

  for (const deadline = Date.now() + patienceMs; ; await setTimeout(50)) {
    try {
      await probe();
      return stop;
    } catch (cause) {
      if (child.exitCode === null && child.signalCode === null && Date.now() < deadline) continue;
      await stop();
      throw new Error(`${program} did not start:\n${lastOutput}`, { cause });
    }
  }
}
