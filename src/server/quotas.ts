import { RequestError } from "../messages/errors.js";
import type { Limits } from "../settings/schema.js";
import { providerKey } from "../settings/settings.js";

const MINUTE = 60_000;

/** Counts each caller's requests, and the uploads that are under way. */
export class Quotas {
  private requests = new Map<string, number>();
  private minuteStart = 0;
  private uploads = 0;
  private readonly providerUploads = new Map<string, number>();

  /** `limits` change with a reload, and the counts go on. */
  constructor(public limits: Limits) {}

  /** Seconds until the counts of requests start again. */
  get secondsLeft(): number {
    return Math.max(1, Math.ceil((this.minuteStart + MINUTE - Date.now()) / 1000));
  }

  countRequest(caller: string): void {
    const { requestsPerMinute } = this.limits;
    if (Date.now() - this.minuteStart >= MINUTE) [this.requests, this.minuteStart] = [new Map(), Date.now()];
    const count = (this.requests.get(caller) ?? 0) + 1;
    this.requests.set(caller, count);
    if (count <= requestsPerMinute) return;
    throw new RequestError(
      "TOO_MANY_REQUESTS",
      `Over ${requestsPerMinute} requests in a minute, which is the limit requestsPerMinute. Try again in ${this.secondsLeft} s.`,
    );
  }

  async asUpload<T>(provider: string | null | undefined, work: () => Promise<T>): Promise<T> {
    const { limits, providerUploads } = this;
    const key = providerKey(provider);
    const own = providerUploads.get(key) ?? 0;
    const full =
      this.uploads >= limits.uploads ? "uploads" : own >= limits.uploadsPerProvider ? "uploadsPerProvider" : undefined;
    if (full)
      throw new RequestError(
        "TOO_MANY_REQUESTS",
        `${limits[full]} uploads are under way, which is the limit ${full}. Send the file again later.`,
      );
    this.uploads++;
    providerUploads.set(key, own + 1);
    try {
      return await work();
    } finally {
      this.uploads--;
      const left = (providerUploads.get(key) ?? 1) - 1;
      if (left === 0) providerUploads.delete(key);
      else providerUploads.set(key, left);
    }
  }
}
