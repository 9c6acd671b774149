import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import ssh2 from "ssh2";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { cars, drop, listenOn, openFeeds, startRelay, withInbox } from "../feeds/support.js";
import { freePort } from "../support/daemon.js";
import { tempFolder } from "../support/database.js";
import { hasSshd, makeKey, startSshd } from "../support/sshd.js";

describe.skipIf(!hasSshd)("an inbox on OpenSSH", () => {
  let sshd: Awaited<ReturnType<typeof startSshd>>;
  beforeAll(async () => {
    sshd = await startSshd();
  });
  afterAll(() => sshd.stop());

  const settings = (path: string, inbox = {}, port = sshd.port) =>
    withInbox({
      from: `sftp://${sshd.user}@127.0.0.1:${port}${path}`,
      keyFile: sshd.keyFile,
      hostKey: sshd.hostKeys.ed25519,
      ...inbox,
    });

  test("gives its files oldest first, from a listing of several pages", async () => {
    const folder = join(sshd.home, "out put");
    for (let at = 0; at < 350; at++) drop(folder, `other-${at}.txt`, "");
    drop(folder, "stock-é 1.csv", cars(1, "a"), 20);
    drop(folder, "stock-2.csv", cars(1, "b"), 30);
    drop(folder, "stock-3.csv.filepart", cars(1, "c"));
    drop(folder, "stock-4/linked.csv", cars(1, "d"), 10);
    symlinkSync("stock-4/linked.csv", join(folder, "stock-5.csv"));
    symlinkSync("nothing", join(folder, "stock-6.csv"));
    const { take, vins } = await openFeeds(settings("/~/out put", { files: "stock-*" }));
    expect(await take()).toEqual(["stock-2.csv SUCCEEDED", "stock-é 1.csv SUCCEEDED", "stock-5.csv SUCCEEDED"]);
    expect(await vins()).toEqual(["b0", "a0", "d0"]);
  });

  test("a transfer that breaks makes no import, and a file that was taken is not downloaded again", async () => {
    const [folder, relay, content] = [tempFolder(), await startRelay(sshd.port), cars(40_000)];
    drop(folder, "stock.csv", content);
    const { look } = await openFeeds(settings(folder, {}, relay.port));
    relay.cutAfter = content.length / 2;
    expect(await look()).toMatchObject({ imports: [], waiting: ["stock.csv"], error: expect.stringMatching(/broke/) });
    relay.cutAfter = Number.POSITIVE_INFINITY;
    expect(await look()).toMatchObject({ imports: [{ id: "1", rowCount: 40_000 }], error: undefined });
    relay.bytes = 0;
    expect(await look()).toMatchObject({ imports: [], error: undefined });
    expect(relay.bytes).toBeLessThan(content.length / 10);
  });

  test("the pinned key may be any of the host's, also as a fingerprint, and another is refused", async () => {
    const folder = tempFolder();
    const fingerprint = (key: string) => execFileSync("ssh-keygen", ["-lf", "-"], { input: key }).toString();
    const stranger = makeKey(join(tempFolder(), "key"));
    const { look, change } = await openFeeds(settings(folder));
    const errorWith = (hostKey: unknown) =>
      change(settings(folder, { hostKey })).then(async () => (await look()).error);
    expect(await errorWith([stranger, `[127.0.0.1]:22 ${sshd.hostKeys.ecdsa}`])).toBeUndefined();
    expect(await errorWith(fingerprint(sshd.hostKeys.ecdsa))).toBeUndefined();
    const shown = fingerprint(sshd.hostKeys.ed25519).split(" ")[1];
    expect(await errorWith(stranger)).toContain(`${shown}, which is not the \`hostKey\``);
    expect(await errorWith(fingerprint(stranger))).toContain(`${shown}, which is not the \`hostKey\``);
  });

  test("each fault is named, and no credential is", async () => {
    const folder = tempFolder();
    const [locked, stranger] = [join(folder, ".locked"), join(folder, ".stranger")];
    execFileSync("ssh-keygen", ["-q", "-t", "ed25519", "-a", "1", "-N", "s3cret-phrase", "-f", locked]);
    sshd.admit(readFileSync(`${locked}.pub`, "utf8"));
    makeKey(stranger);
    const silent = await listenOn(createServer());
    const cases: [object, RegExp][] = [
      [settings(folder, { keyFile: locked, passphrase: "s3cret-phrase" }), /^none$/],
      [settings(folder, { keyFile: locked, passphrase: "s3cret-wrong" }), /`passphrase` is missing or wrong/],
      [settings(folder, { keyFile: `${stranger}.pub` }), /not a private key/],
      [settings(folder, { keyFile: join(folder, "none") }), /`keyFile` cannot be read/],
      [settings(folder, { keyFile: stranger, password: "s3cret-word" }), /refused the sign-in/],
      [settings(join(folder, "none")), /folder does not exist/],
      [settings(folder, {}, await freePort()), /refused the connection/],
      [settings(folder, { timeoutSeconds: 0.1 }, silent), /did not answer within 0.1 s/],
    ];
    const { look, change, logs, intake } = await openFeeds(settings(folder));
    for (const [given, cause] of cases) {
      await change(given);
      expect((await look()).error ?? "none").toMatch(cause);
      expect(JSON.stringify([logs, await intake.feeds()])).not.toContain("s3cret");
    }
  });

  // OpenSSH takes only the passwords of the machine's own users, so ssh2's server stands in.
  test.each(["password", "keyboard-interactive"] as const)(
    "signs in by %s with the password in the address",
    async (method) => {
      const path = join(tempFolder(), "host");
      const hostKey = makeKey(path);
      const given: string[] = [];
      const server = new ssh2.Server({ hostKeys: [readFileSync(path)] }, (client) =>
        client
          .on("error", () => {})
          .on("authentication", (attempt) => {
            const accept = (password: string) => given.push(password) && attempt.accept();
            if (attempt.method !== method) attempt.reject([method]);
            else if (attempt.method === "password") accept(attempt.password);
            else if (attempt.method === "keyboard-interactive")
              attempt.prompt("Password:", ([answer]) => accept(answer));
          }),
      );
      const port = await listenOn(createServer((socket) => server.injectSocket(socket)));
      process.env.TEST_SFTP_PASSWORD = "p@ss/wörd#%41";
      const { look } = await openFeeds(
        withInbox({ from: `sftp://acme:\${TEST_SFTP_PASSWORD}@127.0.0.1:${port}/out`, hostKey }),
      );
      expect(await look()).toMatchObject({
        from: `sftp://acme@127.0.0.1:${port}/out`,
        error: "The host does not offer SFTP to this user.",
      });
      expect(given).toEqual([process.env.TEST_SFTP_PASSWORD]);
    },
  );
});

/** A server with one file, which it describes as it is told to, and sends a few bytes at a time. */
async function openOddServer(content: string, listed: object, stated: object) {
  const path = join(tempFolder(), "host");
  const hostKey = makeKey(path);
  const { OK, EOF } = ssh2.utils.sftp.STATUS_CODE;
  const attrs = { size: content.length, mode: 0o100644, atime: 1, mtime: 1, uid: 0, gid: 0 };
  function serve(sftp: ssh2.SFTPWrapper) {
    let pages = 0;
    sftp
      .on("OPENDIR", (id) => sftp.handle(id, Buffer.from("folder")))
      .on("READDIR", (id) =>
        pages++ % 2
          ? sftp.status(id, EOF)
          : sftp.name(id, [{ filename: "a.csv", longname: "", attrs: { ...attrs, ...listed } }]),
      )
      .on("STAT", (id) => sftp.attrs(id, { ...attrs, ...stated }))
      .on("OPEN", (id) => sftp.handle(id, Buffer.from("file")))
      .on("READ", (id, _, at, length) =>
        at < content.length ? sftp.data(id, content.slice(at, at + Math.min(length, 9000))) : sftp.status(id, EOF),
      )
      .on("CLOSE", (id) => sftp.status(id, OK));
  }
  const server = new ssh2.Server({ hostKeys: [readFileSync(path)] }, (client) =>
    client
      .on("error", () => {})
      .on("authentication", (attempt) => attempt.accept())
      .on("session", (accept) => accept().on("sftp", (open) => serve(open()))),
  );
  const port = await listenOn(createServer({ noDelay: true }, (socket) => server.injectSocket(socket)));
  return openFeeds(withInbox({ from: `sftp://acme:word@127.0.0.1:${port}/out`, hostKey }));
}

const WHOLE = { imports: [{ rowCount: 5000 }], error: undefined };
const REFUSED = { imports: [], error: "What the inbox sends for 'a.csv' is not the file that it lists." };

test.skipIf(!hasSshd).each([
  ["lists another mode than it states", { mode: 0o100400 }, {}, WHOLE],
  ["lists no kind of file", { mode: 0o644 }, {}, WHOLE],
  ["gives every size as 0", { size: 0 }, { size: 0 }, WHOLE],
  ["sends less than it lists", { size: 99_999 }, { size: 99_999 }, REFUSED],
  ["states another time than it lists", {}, { mtime: 2 }, REFUSED],
])("a server that %s gives the whole file, or an error", async (_, listed, stated, expected) => {
  const { look } = await openOddServer(cars(5000), listed, stated);
  expect(await look()).toMatchObject(expected);
});
