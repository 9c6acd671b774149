import { setMaxListeners } from "node:events";
import { readFile } from "node:fs/promises";
import ssh2, { type ConnectConfig, type ServerHostKeyAlgorithm, type SFTPWrapper } from "ssh2";
import { Semaphore } from "../../concurrency/semaphore.js";
import { untilAborted } from "../../concurrency/until-aborted.js";
import { codeOf } from "../../messages/errors.js";
import { networkCause } from "../../messages/network.js";
import { fingerprintOfKey, type SftpPlace } from "../../settings/inbox.js";
import { answerTo, InboxError, type Visit } from "./transport.js";

type Done<T> = (error: Error | null | undefined, result?: T) => void;

/** OpenSSH begins to drop connections when ten are signing in at once. */
const SIGN_INS_AT_ONCE = 4;
const signIns = new Map<string, Semaphore>();

const KEY_ALGORITHMS: ServerHostKeyAlgorithm[] = [
  "ssh-ed25519",
  "ecdsa-sha2-nistp256",
  "ecdsa-sha2-nistp384",
  "ecdsa-sha2-nistp521",
  "rsa-sha2-512",
  "rsa-sha2-256",
  "ssh-rsa",
];

const keyTypeOf = (algorithm: string): string => (algorithm.includes("rsa") ? "ssh-rsa" : algorithm);

/** The host showed another key than the pinned ones. */
class StrangeKey extends InboxError {
  constructor(
    readonly type: string,
    fingerprint: string,
  ) {
    super(
      `The host's key is ${fingerprint}, which is not the \`hostKey\` in the settings, so nothing was sent to it. If its owner confirms the new key, put that in the settings.`,
    );
  }
}

/** One signed-in SFTP connection. */
export class SftpSession {
  private readonly client = new ssh2.Client();
  private readonly ended = new AbortController();
  private sftp: SFTPWrapper | undefined;
  private readonly stop = () => this.close(this.visit.signal.reason);

  private constructor(private readonly visit: Visit) {
    setMaxListeners(0, this.ended.signal);
    visit.signal.addEventListener("abort", this.stop);
    this.client.on("error", (error) => this.close(explain(error))).on("close", () => this.close());
  }

  static async open(place: SftpPlace, visit: Visit): Promise<SftpSession> {
    const privateKey = await readKey(place);
    const address = `${place.host}:${place.port}`;
    const gate = signIns.get(address) ?? new Semaphore(SIGN_INS_AT_ONCE);
    signIns.set(address, gate);
    return untilAborted(visit.signal, () => gate.use(() => SftpSession.signIn(place, visit, privateKey)));
  }

  /** A host has keys of several types and shows only one. A fingerprint does not tell its type, so each is asked for. */
  private static async signIn(place: SftpPlace, visit: Visit, privateKey?: Buffer): Promise<SftpSession> {
    const isPinned = (algorithm: string) => place.hostKeys.some(({ type }) => !type || type === keyTypeOf(algorithm));
    let algorithms = KEY_ALGORITHMS.filter(isPinned);
    let strange: StrangeKey | undefined;
    do {
      visit.signal.throwIfAborted();
      const session = new SftpSession(visit);
      try {
        await session.connect(place, { privateKey, algorithms: { serverHostKey: algorithms } });
        return session;
      } catch (error) {
        session.close();
        if (!(error instanceof StrangeKey)) throw error instanceof NoAgreement ? (strange ?? error) : error;
        strange ??= error;
        const others = algorithms.filter((algorithm) => keyTypeOf(algorithm) !== error.type);
        algorithms = others.length < algorithms.length ? others : [];
      }
    } while (algorithms.length > 0);
    throw strange;
  }

  get isOpen(): boolean {
    return !this.ended.signal.aborted;
  }

  /** Makes one request. An error that the host answers has SFTP's status number as its `code`. */
  ask<T>(request: (sftp: SFTPWrapper, done: Done<T>) => void): Promise<T> {
    return this.wait((done) => request(this.sftp as SFTPWrapper, done));
  }

  close(reason: unknown = new InboxError("The connection broke.")): void {
    if (!this.isOpen) return;
    this.ended.abort(reason);
    this.visit.signal.removeEventListener("abort", this.stop);
    this.client.end().destroy();
  }

  private async connect(place: SftpPlace, config: ConnectConfig): Promise<void> {
    const { host, port, username, password, passphrase, hostKeys } = place;
    const hostVerifier = (key: Buffer): boolean => {
      const shown = fingerprintOfKey(key);
      if (hostKeys.some(({ fingerprint }) => fingerprint === shown)) return true;
      // A key begins with the length of its type's name, and that name.
      this.close(new StrangeKey(key.toString("latin1", 4, 4 + key.readUInt32BE()), shown));
      return false;
    };
    await this.wait((done) =>
      this.client
        .on("ready", () => done(null))
        // Some hosts take a password only as the answer to a prompt.
        .on("keyboard-interactive", (_name, _text, _language, prompts, answer) =>
          answer(prompts.map(() => password ?? "")),
        )
        .connect({
          ...config,
          ...{ host, port, username, password, passphrase, hostVerifier },
          tryKeyboard: password !== undefined,
          readyTimeout: 0,
        }),
    );
    this.client.setNoDelay(true);
    this.sftp = await this.wait<SFTPWrapper>((done) =>
      this.client.sftp((error, sftp) =>
        done(error && new InboxError("The host does not offer SFTP to this user."), sftp),
      ),
    );
    this.sftp.on("error", () => this.close()).on("end", () => this.close());
  }

  private wait<T>(start: (done: Done<T>) => void): Promise<T> {
    const { timeoutSeconds } = this.visit;
    return answerTo(
      { signal: this.ended.signal, timeoutSeconds },
      () => new Promise((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result as T)))),
    );
  }
}

class NoAgreement extends InboxError {}

function explain(error: Error & { level?: string }): InboxError {
  if (error.level === "client-authentication")
    return new InboxError("The host refused the sign-in. Check the user's name, and the key or the password.");
  if (error.level === "handshake")
    return new NoAgreement("The host has no key of the type of `hostKey`, or offers no cipher that is safe.");
  return new InboxError(codeOf(error) ? networkCause(error) : "The host broke off, or does not speak SSH.");
}

/** It is read for each connection, so a key can be changed under a running server. */
async function readKey({ keyFile, passphrase }: SftpPlace): Promise<Buffer | undefined> {
  if (keyFile === undefined) return undefined;
  const key = await readFile(keyFile).catch((error: unknown) => {
    throw new InboxError(`The \`keyFile\` cannot be read (${codeOf(error)}).`);
  });
  const parsed = ssh2.utils.parseKey(key, passphrase);
  if (parsed instanceof Error || !parsed?.isPrivateKey())
    throw new InboxError(
      "The `keyFile` is not a private key in OpenSSH's format, or its `passphrase` is missing or wrong.",
    );
  return key;
}
