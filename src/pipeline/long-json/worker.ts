import { parentPort } from "node:worker_threads";
import { parseJson } from "../../values/types/json.js";

parentPort?.on("message", (texts: string[]) => parentPort?.postMessage(texts.map(parseJson)));
