import busboy from "busboy";
import type { SourceFile } from "../../files/source-file.js";
import { dumpRows } from "../../queries/export.js";
import { describeProvider } from "../../queries/providers.js";
import type { Import } from "../../reports/report.js";
import { authorize } from "../../resolvers/access.js";
import { DEFAULT_PROVIDER, providerKey } from "../../settings/settings.js";
import type { Call } from "../exchange.js";
import { malformed, sendJson } from "../faults.js";
import { feed, multipartFault, UploadedFile } from "../multipart.js";
import { sendStream } from "../send-stream.js";

// The two routes of timkay/csvuploader, for scripts that were written against it.

const AS_THAT_TOOL = { mode: "REPLACE", raggedRows: "KEEP", force: true, background: false };
const FAILURE_STATUSES: Record<string, number> = { LIMIT_EXCEEDED: 413, STORAGE_FAILED: 503, INTERNAL_ERROR: 500 };

export const faultBody = (text: string, code: string): object => ({ status: "error", code, message: text });

export async function answerUpload(call: Call): Promise<void> {
  const { services, response, log } = call;
  const { id, provider, providerName, status, error, rowCount, rejectedCount, warnedCount, skippedCount } =
    await load(call);
  log.info({ importId: Number(id), status }, "import answered");
  const counts = { importId: id, rowCount, rejectedCount, warnedCount, skippedCount };
  if (status === "HELD" || status === "QUEUED")
    return sendJson(response, 202, {
      status: "held",
      message: "The file is not live until it has been reviewed.",
      ...counts,
    });
  if (status !== "SUCCEEDED" && status !== "WARNED") {
    const { text = "The import was cancelled.", code = status } = error ?? {};
    return sendJson(response, FAILURE_STATUSES[code] ?? 422, { ...faultBody(text, code), ...counts });
  }
  const { columns } = describeProvider(services, provider);
  sendJson(response, 200, {
    status: "success",
    provider: providerKey(provider),
    name: providerName,
    columns,
    n: rowCount,
    ...counts,
  });
}

async function load({ request, services, caller, parameters, app, quotas, signal }: Call): Promise<Import> {
  const { limits } = services.settings;
  let parser: busboy.Busboy;
  try {
    parser = busboy({ headers: request.headers, defParamCharset: "utf8", limits: { fieldSize: 1000 } });
  } catch (error) {
    throw multipartFault(error);
  }
  let named = parameters.provider ?? undefined;
  let hasFile = false;
  parser.on("field", (name, value) => {
    if (name !== "provider") return;
    // By now the file may be loading for the provider that the token, the address or an earlier field named.
    if (hasFile && named !== undefined && providerKey(value) !== providerKey(named))
      parser.destroy(malformed("The request names two providers."));
    else named = value;
  });
  const ended = new Promise((resolve, reject) =>
    parser.once("finish", resolve).once("error", (error) => reject(multipartFault(error))),
  );
  const part = await new Promise<UploadedFile>((resolve, reject) => {
    parser.once("file", (_, stream, { filename }) => {
      hasFile = true;
      // The file ends only when the request does, so that a second one is refused before the first has replaced anything.
      resolve(new UploadedFile(stream, filename, ended));
      parser.on("file", () => parser.destroy(malformed("Send one file in a request.")));
    });
    ended.then(() => reject(malformed("The request has no file.")), reject);
    feed(request, parser, limits);
  });

  const loadFrom = async (source: SourceFile) => {
    const { provider } = await authorize(services, caller, "write", { provider: named });
    return app.load([source], { provider, options: AS_THAT_TOOL, left: signal });
  };
  return quotas.asUpload(named, async () => {
    if (named !== undefined) return part.during(loadFrom(part));
    // The provider's name may still follow the file, and replacing the rows of `default` would be no guess to make.
    const held = await part.during(services.spool.hold(part, { signal }));
    return loadFrom(held).finally(() => held.release());
  });
}

export async function answerDump(call: Call): Promise<void> {
  const { services, response, parameters, signal } = call;
  const provider = parameters.provider || DEFAULT_PROVIDER;
  const open = await dumpRows(services, provider, {
    provider: providerKey(provider),
    name: describeProvider(services, provider).name,
  });
  response.setHeader("content-type", "application/json; charset=utf-8");
  await sendStream(call, open(signal));
}
