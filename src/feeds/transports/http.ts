import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { networkCause } from "../../messages/network.js";
import { answerTo, InboxError, type Visit } from "./transport.js";

// Not `fetch`, which unpacks what it gets, and can take a chunked answer that was cut off for a whole one.

/** The GET requests of one look. */
export class Http {
  private readonly agents = { http: new http.Agent({ keepAlive: true }), https: new https.Agent({ keepAlive: true }) };
  private isClosed = false;

  constructor(private readonly visit: Visit) {}

  /** Resolves once the headers have come. */
  get(url: URL, given: Readonly<Record<string, string>>): Promise<IncomingMessage> {
    const [client, agent] = url.protocol === "https:" ? [https, this.agents.https] : [http, this.agents.http];
    const headers = { "user-agent": "csv-intake", "accept-encoding": "identity", ...given };
    const send = (): Promise<IncomingMessage> =>
      new Promise((resolve, reject) => {
        let isAnswered = false;
        const request = client.get(url, { agent, headers }, (response) => {
          isAnswered = true;
          resolve(response);
        });
        request.on("error", (error) => {
          // The host may have closed a connection that was kept from an earlier request.
          if (request.reusedSocket && !isAnswered && !this.isClosed) resolve(send());
          else reject(new InboxError(networkCause(error)));
        });
      });
    return answerTo(this.visit, send);
  }

  /** An answer's bytes. They end with an error if it is shorter than it said. */
  async *bodyOf(response: IncomingMessage): AsyncGenerator<Buffer> {
    const chunks: AsyncIterator<Buffer> = response[Symbol.asyncIterator]();
    const next = () =>
      chunks.next().catch(() => {
        throw new InboxError("The connection broke before the end of the answer.");
      });
    try {
      for (;;) {
        const { done, value } = await answerTo(this.visit, next);
        if (done) return;
        yield value;
      }
    } finally {
      response.destroy();
    }
  }

  close(): void {
    this.isClosed = true;
    for (const agent of Object.values(this.agents)) agent.destroy();
  }
}
