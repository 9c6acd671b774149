import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { packageFile } from "../../files/package-file.js";
import { RequestError } from "../../messages/errors.js";
import type { DatasetNames } from "../../resolvers/typed-names.js";
import type { Exchange } from "../exchange.js";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

const WEB_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** GraphiQL is one page with nearly everything inline. This still keeps it from every other host. */
const GRAPHIQL_POLICY =
  "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval' blob:; style-src 'unsafe-inline'; frame-ancestors 'none'";

export async function answerWeb({ url, request, response }: Exchange): Promise<void> {
  // Express gives `/intake` to what is mounted there as `/`, and the page's relative addresses need the slash.
  const last = (request as { originalUrl?: string }).originalUrl?.split("?")[0].split("/").at(-1);
  if (url.pathname === "/" && last) return void response.writeHead(302, { location: `./${last}/` }).end();
  const name = url.pathname === "/" ? "index.html" : url.pathname.slice("/assets/".length);
  const content = await readFile(packageFile(`dist/web/${name}`)).catch(() => {
    throw new RequestError("NOT_FOUND", "There is no such page.");
  });
  response.setHeader("content-type", TYPES[extname(name)]);
  response.setHeader("content-security-policy", WEB_POLICY);
  response.end(content);
}

const typedExample = ({ field, columnFields }: DatasetNames): string => `query TypedRows {
  ${field}(first: 20, orderBy: [{ column: ${columnFields[0]}, direction: DESC }]) {
    totalCount
    nodes { ${columnFields.slice(0, 10).join(" ")} }
  }
}

`;

/** The page is public, so on a server with tokens it gets no `names`. */
function exampleQueries(names: readonly DatasetNames[]): string {
  const [first] = names;
  // The page has this inside a script element, which no name may close.
  const which = names.length > 1 ? `, dataset: ${JSON.stringify(first.dataset.name).replaceAll("<", "\\u003c")}` : "";
  return `# Pick a query with the run button. Files go in through the web page or curl.
# Opened from the web page, this uses its sign-in. Otherwise, put { "Authorization": "Bearer TOKEN" } under Headers.

query Rows {
  rows(first: 20${which}) {
    totalCount
    nodes { provider line values }
    pageInfo { hasNextPage endCursor }
  }
}

${first ? typedExample(first) : ""}query Imports {
  imports(first: 10) {
    nodes {
      id provider fileName status rowCount rejectedCount
      error { code text }
      summary { severity code column count }
    }
  }
}

query Settings {
  providers { id name columns mode }
  datasets { name key columns { name type required } }
}
`;
}

/** Its 9 MB are loaded only when someone asks for the page. */
export const answerGraphiql =
  (names: readonly DatasetNames[]) =>
  async ({ response }: Exchange): Promise<void> => {
    const { renderGraphiQL } = await import("@graphql-yoga/render-graphiql");
    response.setHeader("content-type", TYPES[".html"]);
    response.setHeader("content-security-policy", GRAPHIQL_POLICY);
    const page = renderGraphiQL({
      title: "csv-intake",
      defaultQuery: exampleQueries(names),
      subscriptionsProtocol: "SSE",
    });
    response.end(page.replace("<title>", '<script src="assets/graphiql.js"></script><title>'));
  };
