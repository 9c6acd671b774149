import { ClientError, networkError } from "./error.js";
import type { Incoming, Multipart, Outgoing, Transport } from "./transport.js";

export const browserTransport: Transport = async (request) => {
  request.signal?.throwIfAborted();
  return typeof request.body === "string" ? post(request, request.body) : upload(request, request.body);
};

async function post({ url, headers, signal }: Outgoing, body: string): Promise<Incoming> {
  const fail = (cause: unknown): never => {
    throw signal?.aborted ? signal.reason : networkError(url, cause);
  };
  const response = await fetch(url, {
    method: "POST",
    headers: { ...headers, "content-type": "application/json" },
    body,
    signal,
  }).catch(fail);
  // Safari cannot iterate over a stream.
  async function* text(): AsyncGenerator<string> {
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    try {
      while (reader) {
        const { done, value } = await reader.read().catch(fail);
        if (done) return;
        yield value;
      }
    } finally {
      reader?.cancel().catch(() => {});
    }
  }
  return { status: response.status, type: response.headers.get("content-type") ?? "", text: text() };
}

/** Only XMLHttpRequest tells how much has been sent. The browser reads a `File` from the disk as it goes. */
function upload({ url, headers, signal, onProgress }: Outgoing, { fields, files }: Multipart): Promise<Incoming> {
  const form = new FormData();
  let totalBytes = 0;
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  for (const [at, { source, name }] of files.entries()) {
    if (!(source instanceof Blob))
      throw new ClientError("BAD_USER_INPUT", "A browser can upload a File or a Blob, but not a path or a stream.");
    form.set(String(at), source, name);
    totalBytes += source.size;
  }
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const abort = () => request.abort();
    request.open("POST", url);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) =>
      onProgress?.({ sentBytes: Math.max(0, totalBytes - (total - loaded)), totalBytes });
    request.onloadend = () => {
      signal?.removeEventListener("abort", abort);
      const { status, responseText } = request;
      if (status === 0) reject(signal?.aborted ? signal.reason : networkError(url));
      else resolve({ status, type: request.getResponseHeader("content-type") ?? "", text: [responseText] });
    };
    signal?.addEventListener("abort", abort);
    request.send(form);
  });
}
