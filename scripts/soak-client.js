import assert from "node:assert/strict";
import { until } from "../test/support/api.js";
import { csv, seeded } from "../test/support/feeds.js";

/** One provider that does all sorts of things, one at a time, and keeps the rows that the server acknowledged. */
export class Client {
  /** Each row's note, by its id. */
  rows = new Map();
  sent = 0;

  constructor(server, { provider, dataset }, seed) {
    Object.assign(this, { server, provider, isKeyed: dataset === "stock", random: seeded(seed) });
  }

  pick(choices) {
    return choices[Math.floor(this.random() * choices.length)];
  }

  /** A new file, and what to call if it lands. */
  nextFile() {
    const mode = this.rows.size > 5000 ? "REPLACE" : this.isKeyed ? "UPSERT" : "APPEND";
    const count = this.pick([1, 50, 500, 2000]);
    const from = ++this.sent * (this.isKeyed ? 100 : 2000);
    const note = `note ${this.sent} ${"x".repeat(60)}`;
    const land = () => {
      if (mode === "REPLACE") this.rows.clear();
      for (let at = 0; at < count; at++) this.rows.set(`k${from + at}`, note);
    };
    return { text: csv(count, from, note), mode, land };
  }

  async good(background = false) {
    const { text, mode, land } = this.nextFile();
    const answer = await this.server.upload(text, this.provider, { mode, background });
    assert.equal((background ? await this.server.ended(answer.id) : answer).status, "SUCCEEDED");
    land();
  }

  background() {
    return this.good(true);
  }

  async bad() {
    const { text, mode } = this.nextFile();
    const spoiled = this.pick([`${text}bad,x,y\n`, `%PDF-1.4\n${text}`, `${text}open,1,"quote\n`]);
    assert.equal((await this.server.upload(spoiled, this.provider, { mode, maxRejected: 0 })).status, "FAILED");
  }

  async begin() {
    const { text, mode } = this.nextFile();
    const upload = this.server.beginUpload(this.provider, { mode, background: this.pick([false, false, true]) });
    await upload.write(text);
    const newest = `{ imports(provider: "${this.provider}", first: 1) { nodes { id finishedAt } } }`;
    const { id } = await until(async () =>
      (await this.server.query(newest)).imports.nodes.find((one) => !one.finishedAt),
    );
    return { ...upload, id };
  }

  async dropped() {
    const { id, drop } = await this.begin();
    drop();
    assert.equal((await this.server.ended(id)).status, "FAILED");
  }

  async cancelled() {
    const { id, result, drop } = await this.begin();
    await this.server.cancel(id);
    assert.equal((await result).status, "CANCELLED");
    drop();
  }

  async read() {
    assert.equal((await this.server.page({ provider: this.provider, first: 100 })).totalCount, this.rows.size);
  }

  async export() {
    const text = await (await this.server.get(`/export.csv?provider=${this.provider}&columns=Id,Note`)).text();
    const wanted = [...this.rows].map((row) => row.join()).sort();
    assert(
      text.split("\n").slice(1, -1).sort().join() === wanted.join(),
      `${this.provider} has other rows than it sent`,
    );
  }

  async abandonedExport() {
    await (await this.server.get(`/export.csv?dataset=${this.pick(["items", "stock"])}`)).body.cancel();
  }
}

export const ACTS = ["good", "good", "background", "bad", "dropped", "cancelled", "read", "export", "abandonedExport"];
