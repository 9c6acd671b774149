import { browserTransport } from "./browser-transport.js";
import { Client } from "./client.js";
import type { ClientOptions } from "./endpoint.js";

export * from "./common.js";

export const createClient = (options: ClientOptions): Client => new Client(options, browserTransport);
