import { Client } from "./client.js";
import type { ClientOptions } from "./endpoint.js";
import { nodeTransport } from "./node-transport.js";

export * from "./common.js";

export const createClient = (options: ClientOptions): Client => new Client(options, nodeTransport);
