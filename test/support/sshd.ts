import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { freePort, startDaemon } from "./daemon.js";
import { findProgram, reportSkipped } from "./programs.js";

const SSHD = findProgram(["sshd"], ["/usr/sbin"]);
export const hasSshd = SSHD !== undefined;
if (!hasSshd) reportSkipped("the tests of SFTP", "OpenSSH's sshd was not found.", "REQUIRE_SSHD");

/** Writes a pair of keys, and gives the public one. */
export function makeKey(path: string, type = "ed25519", passphrase = ""): string {
  execFileSync("ssh-keygen", ["-q", "-t", type, "-N", passphrase, "-C", "test", "-f", path]);
  return readFileSync(`${path}.pub`, "utf8").trim();
}

/** OpenSSH on loopback. It lets the user who runs the tests in for SFTP alone, with a key that `admit` was given. */
export async function startSshd() {
  const folder = mkdtempSync(join(tmpdir(), "csv-intake-sshd-"));
  const at = (name: string) => join(folder, name);
  const port = await freePort();
  const hostKeys = { ed25519: makeKey(at("host1")), ecdsa: makeKey(at("host2"), "ecdsa") };
  const admit = (publicKey: string) => writeFileSync(at("admitted"), `${publicKey}\n`, { flag: "a" });
  admit(makeKey(at("user")));
  const config = [
    `ListenAddress 127.0.0.1:${port}`,
    `HostKey ${at("host1")}`,
    `HostKey ${at("host2")}`,
    `AuthorizedKeysFile ${at("admitted")}`,
    "AuthenticationMethods publickey",
    "StrictModes no",
    "PidFile none",
    "DisableForwarding yes",
    "Subsystem sftp internal-sftp",
    `ForceCommand internal-sftp -R -d ${folder}`,
    // Without PAM, root cannot sign in where its password is locked. With it, no other user can run the server.
    `UsePAM ${process.getuid?.() === 0 ? "yes" : "no"}`,
  ];
  writeFileSync(at("config"), `${config.join("\n")}\n`);
  // As root it wants the folder that its service would have made.
  if (process.getuid?.() === 0) mkdirSync("/run/sshd", { recursive: true });
  // Newer versions refuse an address for a while after failed sign-ins, and older ones do not know the option.
  const gentle = ["-o", "PerSourcePenalties=no"];
  const args = ["-f", at("config")];
  if (spawnSync(SSHD as string, ["-t", ...args, ...gentle]).status === 0) args.push(...gentle);
  async function probe() {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "data").finally(() => socket.destroy());
  }
  const daemon = await startDaemon(SSHD, ["-D", "-e", ...args], { probe });
  return {
    port,
    hostKeys,
    admit,
    home: folder,
    keyFile: at("user"),
    user: userInfo().username,
    async stop() {
      await daemon.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
