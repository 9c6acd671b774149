import { createHash } from "node:crypto";
import { request } from "node:http";

// Requests spelled out by hand, for what fetch would correct or refuse to send.

export const MULTIPART = { "content-type": "multipart/form-data; boundary=b" };
export const END = "--b--\r\n";

export const field = (name: string, value: unknown) =>
  `--b\r\ncontent-disposition: form-data; name="${name}"\r\n\r\n${typeof value === "string" ? value : JSON.stringify(value)}\r\n`;

export const file = (name: string, content: string) =>
  `--b\r\ncontent-disposition: form-data; name="${name}"; filename="${name}.csv"\r\n\r\n${content}\r\n`;

/** The fields of a mutation that uploads the files named in `uses`, in that order. `mapped` names those in the map. */
export function uploading(uses: string[], mapped = [...new Set(uses)]) {
  const calls = uses.map((name, at) => `u${at}: uploadCsv(file: $${name}, provider: "acme") { status rowCount }`);
  const query = `mutation (${[...new Set(uses)].map((name) => `$${name}: Upload!`)}) { ${calls.join(" ")} }`;
  const each = (value: (name: string) => unknown) => Object.fromEntries(mapped.map((name) => [name, value(name)]));
  const map = each((name) => [`variables.${name}`]);
  return field("operations", { query, variables: each(() => null) }) + field("map", map);
}

interface Sending {
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  /** Leave the request open after its body. */
  stalls?: boolean;
}

export function send(url: string, { body, method = body === undefined ? "GET" : "POST", headers, stalls }: Sending) {
  const sent = request(url, { method, headers: { connection: "keep-alive", ...headers }, agent: false });
  const answer = new Promise<{ status: number; headers: Record<string, unknown>; text: string }>((resolve, reject) => {
    sent.on("error", reject).on("response", (response) => {
      const { statusCode: status, headers } = response;
      response.toArray().then((chunks) => resolve({ status, headers, text: chunks.join("") }), reject);
    });
  });
  if (stalls) sent.write(body);
  else sent.end(body);
  return answer.finally(() => sent.destroy());
}

export async function sendParts(url: string, body: string, more: Sending = {}) {
  const { status, text } = await send(url, { ...more, body, headers: { ...MULTIPART, ...more.headers } });
  return { status, body: JSON.parse(text) };
}

/** Subscribes to an import over SSE. `events` grows as they come, and `done` resolves when the stream ends. */
export async function subscribe({ get }, id: string) {
  const query = `subscription { importProgress(id: "${id}") { status processedBytes rowCount } }`;
  const response = await get(`/graphql?${new URLSearchParams({ query })}`, {
    headers: { accept: "text/event-stream" },
  });
  const events = [];
  const read = async () => {
    let rest = "";
    for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
      const lines = (rest + text).split("\n");
      rest = lines.pop();
      for (const line of lines.filter((one) => one.startsWith("data: {"))) {
        const { data, errors } = JSON.parse(line.slice("data: ".length));
        events.push(data?.importProgress ?? errors[0].extensions);
      }
    }
    return events;
  };
  const done = read();
  done.catch(() => {});
  return { events, done };
}

const sha256 = (token: string) => createHash("sha256").update(token).digest("hex");

/** Each token is its role's or provider's name, and then `-token`. */
export const TOKENS = [
  ...["admin", "reader"].map((role) => ({ sha256: sha256(`${role}-token`), role })),
  ...["acme", "bolt"].map((provider) => ({ sha256: sha256(`${provider}-token`), provider })),
];
