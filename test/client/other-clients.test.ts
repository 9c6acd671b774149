import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ApolloClient, gql, InMemoryCache } from "@apollo/client";
import { Client, fetchExchange } from "@urql/core";
import UploadHttpLink from "apollo-upload-client/UploadHttpLink.mjs";
import { auditServer } from "graphql-http";
import { describe, expect, test } from "vitest";
import { startServer } from "../support/server.js";
import { cars, SETTINGS } from "./fixtures.js";

const FILES = { a: cars(3000, "A"), b: cars(2, "B") };

type Send = (server: { url: string; folder: string }, query: string, names: string[]) => Promise<unknown>;

const variablesOf = (names: string[]) => Object.fromEntries(names.map((name) => [name, new File([FILES[name]], name)]));

const CLIENTS: Record<string, Send> = {
  async curl({ url, folder }, query, names) {
    const operations = { query, variables: Object.fromEntries(names.map((name) => [name, null])) };
    const map = Object.fromEntries(names.map((name) => [name, [`variables.${name}`]]));
    const fields = [`operations=${JSON.stringify(operations)}`, `map=${JSON.stringify(map)}`];
    const form = [...fields, ...names.map((name) => `${name}=@${name}`)].flatMap((field) => ["-F", field]);
    const { stdout } = await promisify(execFile)("curl", ["-sS", `${url}/graphql`, ...form], { cwd: folder });
    return JSON.parse(stdout).data;
  },
  async "apollo-upload-client"({ url }, query, names) {
    const client = new ApolloClient({
      cache: new InMemoryCache(),
      link: new UploadHttpLink({ uri: `${url}/graphql` }),
    });
    // Its cache would take the two fields for one, since every File looks like {} to it.
    return (await client.mutate({ mutation: gql(query), variables: variablesOf(names), fetchPolicy: "no-cache" })).data;
  },
  async urql({ url }, query, names) {
    const client = new Client({ url: `${url}/graphql`, exchanges: [fetchExchange] });
    return (await client.mutation(query, variablesOf(names))).data;
  },
};

describe.each(Object.keys(CLIENTS))("%s", (client) => {
  test.each([
    ["one file", ["a"]],
    ["several files in one request", ["a", "b"]],
  ])("uploads %s", async (_, names) => {
    const server = await startServer(SETTINGS, { files: FILES });
    const fields = names.map((name) => `${name}: uploadCsv(file: $${name}) { status fileName }`);
    const query = `mutation Upload(${names.map((name) => `$${name}: Upload!`)}) { ${fields} }`;
    // The files come in another order than the fields that read them.
    expect(await CLIENTS[client](server, query, names.toReversed())).toMatchObject(
      Object.fromEntries(names.map((name) => [name, { status: "SUCCEEDED", fileName: name }])),
    );
    expect(await server.count()).toBe(names.length === 1 ? 3000 : 3002);
  });
});

test("the server passes the audit of the GraphQL-over-HTTP spec", async () => {
  const results = await auditServer({ url: `${(await startServer(SETTINGS)).url}/graphql` });
  expect(results.length).toBeGreaterThan(50);
  expect(results.flatMap((one) => (one.status === "ok" ? [] : `${one.name}: ${one.reason}`))).toEqual([]);
});
