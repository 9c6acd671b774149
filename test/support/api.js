import { request } from "node:http";

export const IMPORT = `id provider providerName columns status mode dryRun duplicateOf
  recordCount rowCount rejectedCount warnedCount skippedCount unmatchedCount
  insertedCount updatedCount unchangedCount deletedCount totalBytes processedBytes fileName sha256
  encoding delimiter headerLine dateOrder decimalMark droppedColumns mapping { position source column } rejectedUrl
  error { code text line } sample { line dataset values } summary { severity code column count }
  messages(first: 100) { nodes { severity code text file line dataset column value } }`;

const UPLOAD = `mutation ($file: Upload!, $provider: String, $options: ImportOptions) {
  uploadCsv(file: $file, provider: $provider, options: $options) { ${IMPORT} } }`;

const ROWS = `query ($provider: String, $dataset: String, $importId: ID, $asOf: ID, $where: [Condition!], $orderBy: [Order!], $first: Int, $after: String) {
  rows(provider: $provider, dataset: $dataset, importId: $importId, asOf: $asOf, where: $where, orderBy: $orderBy, first: $first, after: $after) {
    totalCount nodes { id provider importId file line values } pageInfo { hasNextPage endCursor } } }`;

/** The answer's data. A GraphQL error is thrown, with its `code` and the HTTP `status`. */
function dataOf(body, status) {
  if (!body.errors) return body.data;
  throw Object.assign(new Error(body.errors[0].message), { code: body.errors[0].extensions?.code, status });
}

/** Talks to a server over its socket, with nothing of the project's own client. */
export function api(url, token) {
  const auth = token ? { authorization: `Bearer ${token}` } : {};
  const get = (path, init = {}) => fetch(url + path, { ...init, headers: { ...auth, ...init.headers } });
  const post = async (body, headers) => {
    const response = await get("/graphql", { method: "POST", body, headers });
    return dataOf(await response.json(), response.status);
  };
  const query = (text, variables) =>
    post(JSON.stringify({ query: text, variables }), { "content-type": "application/json" });
  const page = async (args = {}) => (await query(ROWS, args)).rows;
  const change = async (field, id) =>
    (await query(`mutation ($id: ID!) { ${field}(id: $id) { ${IMPORT} } }`, { id }))[field];
  const findImport = async (id) => (await query(`query ($id: ID!) { import(id: $id) { ${IMPORT} } }`, { id })).import;

  /** Sends a multipart operation whose `$file` is these bytes. */
  function sendFile(text, variables, bytes, name = "upload.csv") {
    const form = new FormData();
    form.set("operations", JSON.stringify({ query: text, variables: { ...variables, file: null } }));
    form.set("map", '{"0":["variables.file"]}');
    form.set("0", new Blob([bytes]), name);
    return post(form);
  }

  async function rows(args = {}) {
    const all = [];
    for (let after; ; ) {
      const { nodes, pageInfo } = await page({ first: 1000, ...args, after });
      all.push(...nodes);
      if (!pageInfo.hasNextPage) return all;
      after = pageInfo.endCursor;
    }
  }

  /** An upload that the caller feeds by hand, and may stall, end or drop. */
  function beginUpload(provider, options) {
    const part = (name, more = "") => `--b\r\ncontent-disposition: form-data; name="${name}"${more}\r\n\r\n`;
    const headers = { ...auth, "content-type": "multipart/form-data; boundary=b" };
    const sent = request(`${url}/graphql`, { method: "POST", headers, agent: false });
    const result = new Promise((resolve, reject) => {
      sent.on("error", reject).on("response", (response) => {
        const read = async () =>
          dataOf(JSON.parse(Buffer.concat(await response.toArray())), response.statusCode).uploadCsv;
        read().then(resolve, reject);
      });
    });
    result.catch(() => {});
    const operations = JSON.stringify({ query: UPLOAD, variables: { file: null, provider, options } });
    sent.write(
      `${part("operations")}${operations}\r\n${part("map")}{"0":["variables.file"]}\r\n${part("0", '; filename="upload.csv"')}`,
    );
    return {
      result,
      write: (bytes) => new Promise((written) => sent.write(bytes, written)),
      end() {
        sent.end("\r\n--b--\r\n");
        return result;
      },
      drop: () => sent.destroy(),
    };
  }

  return {
    url,
    get,
    query,
    sendFile,
    beginUpload,
    page,
    rows,
    findImport,
    as: (other) => api(url, other),
    upload: async (bytes, provider, options, name) =>
      (await sendFile(UPLOAD, { provider, options }, bytes, name)).uploadCsv,
    values: async (args) => (await rows(args)).map((row) => row.values),
    count: async (args) => (await page({ ...args, first: 0 })).totalCount,
    imports: async () => (await query(`{ imports(first: 200) { nodes { ${IMPORT} } } }`)).imports.nodes,
    cancel: (id) => change("cancelImport", id),
    approve: (id) => change("approveImport", id),
    revert: (id) => change("revertImport", id),
    ended: (id) =>
      until(async () => {
        const found = await findImport(id);
        return found.status !== "QUEUED" && found.status !== "RUNNING" && found;
      }),
  };
}

/** Resolves to the first truthy result. */
export async function until(look, milliseconds = 30_000) {
  for (const end = Date.now() + milliseconds; Date.now() < end; await new Promise((again) => setTimeout(again, 25))) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`This did not come true in ${milliseconds} ms: ${look}`);
}
