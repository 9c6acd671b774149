import type { ExportFormat } from "../../generated/schema.js";
import { type Download, exportRows, template } from "../../queries/export.js";
import { rejectedFile } from "../../queries/rejected.js";
import { fromParameters } from "../../resolvers/export-link.js";
import type { Call } from "../exchange.js";
import { sendStream } from "../send-stream.js";

async function send(call: Call, { name, type, open }: Download): Promise<void> {
  const { request, response, signal } = call;
  const safe = name.replace(/[^\p{L}\p{M}\p{N}.-]+/gu, "_");
  response.setHeader("content-type", type);
  response.setHeader(
    "content-disposition",
    `attachment; filename="${safe.replace(/[^\w.-]/g, "_")}"; filename*=UTF-8''${encodeURIComponent(safe)}`,
  );
  if (request.method === "HEAD") response.end();
  else await sendStream(call, open(signal));
}

export const answerExport =
  (format: ExportFormat) =>
  async (call: Call): Promise<void> => {
    const asked = fromParameters(call.parameters);
    await send(call, await exportRows(call.services, asked, { ...asked, format }, call.signal));
  };

export const answerRejected = async (call: Call): Promise<void> =>
  send(call, await rejectedFile(call.services, call.parameters.id ?? ""));

export const answerTemplate = (call: Call): Promise<void> =>
  send(call, template(call.services, call.parameters.provider));
