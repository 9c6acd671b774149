import { GraphQLError, type GraphQLSchema } from "graphql";
import type { Upload } from "graphql-upload-minimal";
import { createGraphQLError, createYoga, type GraphQLParams, type Plugin } from "graphql-yoga";
import type { Log } from "../../messages/log.js";
import type { Caller } from "../../resolvers/access.js";
import { Batches, type Context } from "../../resolvers/context.js";
import type { Limits } from "../../settings/schema.js";
import { readBody } from "../body.js";
import type { Call } from "../exchange.js";
import { faultOf, HttpFault } from "../faults.js";
import { useQueryLimits } from "../query-limits.js";
import { sendStream } from "../send-stream.js";
import { Uploads } from "../uploads.js";

interface ServerContext extends Context {
  /** The operation of a multipart request, which is parsed before Yoga sees it. */
  readonly multipart?: unknown;
}

/** Yoga's own multipart parser would hold the whole file in memory. */
const useParsedMultipart = (): Plugin<object, ServerContext> => ({
  onRequestParse({ serverContext: { multipart }, setRequestParser }) {
    if (multipart) setRequestParser(() => multipart as GraphQLParams);
  },
});

/** These tell a client to stop sending, or to come back later, so they are the answer's HTTP status too. */
const PASSED_ON = new Set([401, 403, 429, 503]);

/** Gives every error a code, and masks those that were not expected. */
function withCode(error: unknown, log: Log): GraphQLError {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  if (error instanceof GraphQLError && (cause instanceof GraphQLError || error.extensions.code)) {
    error.extensions.code ??= "BAD_USER_INPUT";
    return error;
  }
  const { status, code, text } = faultOf(cause, log);
  const { nodes, path } = error instanceof GraphQLError ? error : { nodes: undefined, path: undefined };
  const http = cause instanceof HttpFault || PASSED_ON.has(status) || !path ? { http: { status } } : {};
  return createGraphQLError(text, { nodes, path, extensions: { code, ...http } });
}

const useErrorCodes = (): Plugin<object, ServerContext> => ({
  onResultProcess({ result, setResult, serverContext: { log } }) {
    const coded = <Result extends { errors?: readonly GraphQLError[] }>(one: Result): Result =>
      one.errors ? { ...one, errors: one.errors.map((error) => withCode(error, log)) } : one;
    if (Array.isArray(result)) return;
    if (!(Symbol.asyncIterator in result)) return setResult(coded(result));
    setResult(
      (async function* () {
        try {
          for await (const one of result) yield coded(one);
        } catch (error) {
          yield { errors: [withCode(error, log)] };
        }
      })(),
    );
  },
});

export function graphqlAnswer(
  schemaFor: (caller: Caller) => GraphQLSchema,
  limits: Limits,
): (call: Call) => Promise<void> {
  const yoga = createYoga<ServerContext>({
    schema: ({ caller }) => schemaFor(caller),
    plugins: [useParsedMultipart(), useQueryLimits(limits), useErrorCodes()],
    // Each of these is done before Yoga is called, or by a plugin above.
    multipart: false,
    maxRequestBodySize: false,
    cors: false,
    graphiql: false,
    maskedErrors: false,
    logging: false,
  });

  return async (call) => {
    const { request, response, url, services, signal, quotas } = call;
    const uploads = new Uploads(services, signal);
    try {
      const isPost = request.method === "POST";
      const isMultipart = isPost && /^multipart\//i.test(request.headers["content-type"] ?? "");
      const context: ServerContext = {
        ...call,
        batches: new Batches(),
        withFile: (upload, provider, work) => quotas.asUpload(provider, () => uploads.lend(upload as Upload, work)),
        multipart: isMultipart ? await uploads.parse(request, response) : undefined,
      };
      const { accept, "content-type": type } = request.headers;
      const headers = { ...(accept && { accept }), ...(type && { "content-type": type }) };
      const body = isPost && !isMultipart ? await readBody(request, limits) : undefined;
      const answer = await yoga.fetch(
        `http://localhost/graphql${url.search}`,
        { method: request.method, headers, body },
        context,
      );
      response.statusCode = answer.status;
      for (const [name, value] of answer.headers) response.setHeader(name, value);
      if (!answer.headers.get("content-type")?.includes("json") && answer.body) {
        response.setHeader("x-accel-buffering", "no");
        await sendStream(call, answer.body);
      } else response.end(await answer.text());
    } finally {
      await uploads.close();
    }
  };
}
