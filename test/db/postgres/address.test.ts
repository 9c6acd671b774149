import { expect, test } from "vitest";
import { hostName, parseAddress } from "../../../src/db/postgres/address.js";
import { describeDatabase } from "../../../src/db/store.js";

test.each([
  ["postgres://user@a:5432,b:5433/intake?target_session_attrs=read-write", "a:5432 b:5433"],
  ["postgresql://a,[::1]:6432/intake", "a:5432 [::1]:6432"],
  ["postgres:///intake?host=a,b&port=6000", "a:6000 b:6000"],
  ["postgres://%2Frun%2Fpostgresql/intake", "/run/postgresql:5432"],
  ["postgres:///intake", "localhost:5432"],
])("%s names %s", (url, hosts) => {
  expect(parseAddress(url, {}).hosts.map(hostName).join(" ")).toBe(hosts);
});

test("a password may hold anything, and is never shown", () => {
  const url = "postgres://me:p@ss%2Fw:rd%@a,b/my%20db?options=-c%20search_path%3Dfeeds";
  expect(parseAddress(url, {})).toMatchObject({
    login: { user: "me", password: "p@ss/w:rd%", database: "my db" },
    settings: new Map([["search_path", "feeds"]]),
  });
  expect(describeDatabase(url)).not.toMatch(/ss|rd/);
});

test.each([
  ["postgres://a,b,c/db?port=1,2", "3 hosts and 2 ports"],
  ["postgres://a/db?target_session_attrs=master", "target_session_attrs must be one of"],
  ["postgres://a/db?sslrootcert=/no/such.crt", "for sslrootcert, cannot be read"],
])("%s is refused", (url, cause) => {
  expect(() => parseAddress(url, {})).toThrow(cause);
});
