import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { drop } from "../feeds/support.js";
import { tempFolder } from "../support/database.js";
import { hasSshd, startSshd } from "../support/sshd.js";
import { read } from "./pages.js";
import { scriptedPlace } from "./script.js";

test.skipIf(!hasSshd)("the recipe for SFTP works against OpenSSH", async () => {
  const [sshd, out] = [await startSshd(), tempFolder()];
  onTestFinished(sshd.stop);
  for (const day of [3, 4, 5])
    drop(out, `stock-030${day}.csv`, `VIN,Make,Price\nV1,Honda,950${day}\nV2,Ford,7200\n`, 1000 - day);
  const { folder, run, follow } = scriptedPlace();
  let fingerprint = "";
  const localise = (code: string) =>
    code
      .replace("acme@files.example.com:22/out", `${sshd.user}@127.0.0.1:${sshd.port}${out}`)
      .replace(/-p 22 (.*) files.example.com/, `-p ${sshd.port} $1 127.0.0.1`)
      .replace(/SHA256:\S+/, fingerprint);
  await follow(read("docs/recipes/sftp.md"), localise, async (code) => {
    const printed = await run(code);
    if (code.startsWith("ssh-keygen")) sshd.admit(read(join(folder, "acme_key.pub")));
    if (code.startsWith("ssh-keyscan")) [fingerprint] = /SHA256:\S+/.exec(printed);
    return printed;
  });
  expect(await run("csv-intake export")).toContain("V1,Honda,9505");
});
