import { expect, test } from "vitest";
import { parseSettings } from "../../src/settings/load.js";
import { namePattern } from "../../src/settings/name-pattern.js";

const acme = (text: string) => `providers: { acme: { ${text} } }`;
const hook = (text: string) => `webhooks: [{ ${text} }]`;
const SECRET = `secret: ${"a".repeat(32)}`;

test.each([
  [acme("inbox: { from: 'ftp://acme:s3cret@example.com/out' }"), /inbox.from: Expected a folder/],
  [acme("inbox: { from: 'http://example.com/a.csv?key=s3cret' }"), /inbox.from: Use https/],
  [acme("inbox: { from: 'sftp://acme:s3cret@example.com/out' }"), /SFTP needs the host's key/],
  [acme("inbox: { from: 'sftp://acme:s3cret@example.com', hostKey: any }"), /hostKey: Expected a key/],
  [acme("inbox: { from: 'sftp://acme:s3cret@example.com', hostKey: '# a comment' }"), /only comments/],
  [acme("inbox: { from: 'sftp://acme@example.com', hostKey: ssh-ed25519 AAAA }"), /`keyFile` or a `password`/],
  [acme("inbox: { from: 's3://feeds', secretAccessKey: s3cret }"), /Give both/],
  [acme("inbox: { from: in, password: s3cret }"), /password: This is only for .* sftp/],
  [acme("inbox: { from: in, files: 'old/*.csv' }"), /files: This matches names in one folder/],
  [acme("inbox: { from: in, files: '[9-0].csv' }"), /files: A range/],
  [acme(`inbox: { from: '\${NO_SUCH_VARIABLE}' }`), /NO_SUCH_VARIABLE is not set/],
  [acme("expect: { cron: '0 6 * * *', everyHours: 1 }"), /not both/],
  [acme("expect: { cron: '06:00' }"), /cron: Expected a pattern/],
  [acme("expect: { cron: '0 6 30 2 *' }"), /never comes/],
  [acme("expect: { cron: '0 6 * * *', timezone: Berlin }"), /time zone/],
  [hook(`url: 'example.com/s3cret', ${SECRET}`), /url: Expected an https/],
  [hook("url: 'https://example.com', secret: 's3cret words'"), /secret: A secret is whsec_/],
  [hook("url: 'https://example.com', secret: s3cret00"), /too short/],
  [hook(`url: 'https://example.com', ${SECRET}, events: [import.done]`), /import\.landed/],
])("%s is refused with the cause, and with no secret", (line, cause) => {
  const parse = () => parseSettings(`datasets: { cars: { columns: [VIN] } }\n${line}`);
  expect(parse).toThrow(cause);
  expect(parse).not.toThrow("s3cret");
});

test.each([
  ["stock-*.csv", "STOCK-1.CSV", "stock-1xcsv"],
  ["day-[0-9][!a]?.{csv,*.gz}", "day-1bc.csv.gz", "day-1ac.csv"],
  ["a+(b)|$[.csv", "a+(b)|$[.csv", "aab"],
])("%s matches %s, and not %s", (pattern, name, other) => {
  expect([name, other].map((one) => namePattern(pattern).test(one))).toEqual([true, false]);
});
