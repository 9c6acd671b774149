import { servedSchema } from "../resolvers/schema.js";
import type { Settings } from "../settings/settings.js";
import type { Call, Exchange, Route } from "./exchange.js";
import { sendJson } from "./faults.js";
import type { Metrics } from "./metrics.js";
import { answerDump, answerUpload, faultBody } from "./routes/csvuploader.js";
import { answerExport, answerRejected, answerTemplate } from "./routes/downloads.js";
import { graphqlAnswer } from "./routes/graphql.js";
import { answerGraphiql, answerWeb } from "./routes/pages.js";
import { schemasFor } from "./schemas.js";

const GET = ["GET", "HEAD"];

async function answerHealth({ app, response }: Exchange): Promise<void> {
  const isHealthy = await app.isHealthy();
  sendJson(response, isHealthy ? 200 : 503, { status: isHealthy ? "ok" : "unavailable" });
}

/** Every route, with who may call it. The first that matches answers. */
export function buildRoutes(settings: Settings, { registry }: Metrics): Route[] {
  const { schema, names } = servedSchema(settings);
  const answerMetrics = async ({ response }: Call) =>
    void response.setHeader("content-type", registry.contentType).end(await registry.metrics());
  const wantsPage: Route["when"] = ({ headers, method }) =>
    method === "GET" && headers.accept?.includes("text/html") === true;
  return [
    {
      name: "graphiql",
      methods: GET,
      path: /^\/graphql$/,
      when: wantsPage,
      access: "public",
      answer: answerGraphiql(settings.auth ? [] : names),
    },
    {
      name: "graphql",
      methods: ["GET", "POST"],
      path: /^\/graphql\/?$/,
      access: "read",
      answer: graphqlAnswer(schemasFor(settings, schema), settings.limits),
    },
    { name: "web", methods: GET, path: /^\/(assets\/[\w-]+\.(js|css|svg))?$/, access: "public", answer: answerWeb },
    { name: "health", methods: GET, path: /^\/health$/, access: "public", answer: answerHealth },
    { name: "metrics", methods: GET, path: /^\/metrics$/, access: "observe", answer: answerMetrics },
    { name: "export.csv", methods: GET, path: /^\/export\.csv$/, access: "read", answer: answerExport("CSV") },
    { name: "export.ndjson", methods: GET, path: /^\/export\.ndjson$/, access: "read", answer: answerExport("NDJSON") },
    { name: "export.xlsx", methods: GET, path: /^\/export\.xlsx$/, access: "read", answer: answerExport("XLSX") },
    { name: "template.csv", methods: GET, path: /^\/template\.csv$/, access: "read", answer: answerTemplate },
    {
      name: "rejected.csv",
      methods: GET,
      path: /^\/imports\/(?<id>[^/]+)\/rejected\.csv$/,
      access: "read",
      answer: answerRejected,
    },
    {
      name: "v1.upload",
      methods: ["POST"],
      path: /^\/api\/v1\/upload$/,
      access: "write",
      answer: answerUpload,
      faultBody,
    },
    { name: "v1.dump", methods: ["GET"], path: /^\/api\/v1\/dump$/, access: "read", answer: answerDump, faultBody },
  ];
}
