import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { onTestFinished } from "vitest";
import { hashToken } from "../../src/server/authenticate.js";

export const SETTINGS = {
  datasets: {
    cars: {
      key: ["VIN"],
      columns: ["VIN", "Make", { name: "Price", type: "decimal" }, { name: "Sold", type: "date" }],
    },
  },
  providers: { default: { name: "Default" }, acme: { name: "Acme Motors" } },
};

/** Each token is its own role's or provider's name. */
export const WITH_TOKENS = {
  ...SETTINGS,
  auth: {
    tokens: [
      { sha256: hashToken("admin"), role: "admin" },
      { sha256: hashToken("reader"), role: "reader" },
      { sha256: hashToken("acme"), provider: "acme" },
    ],
  },
};

export const HEADER = "VIN,Make,Price,Sold\n";

export const cars = (count: number, prefix = "V") =>
  HEADER + Array.from({ length: count }, (_, at) => `${prefix}${at},Škoda,${at},2024-03-25\n`).join("");

/** A server that answers as the test says. It is closed when the test ends. */
export async function stubServer(answer: RequestListener): Promise<string> {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
