import { findKeysUnder, type Key } from "../../db/rows/by-key.js";
import type { Mentions } from "./mentions.js";

const PAGE = 10_000;

/** Removes the stored rows of a dataset whose ancestors have been deleted. Its rows so far must have been stored. */
export async function cascade(mentions: Mentions): Promise<void> {
  if (mentions.deletions.size === 0) return;
  await mentions.staged.flush();
  const keys = Array.from(mentions.deletions.values(), ({ key }) => key);
  for (const length of new Set(keys.map((key) => key.length))) {
    await removeUnder(
      mentions,
      keys.filter((key) => key.length === length),
    );
  }
  mentions.deletions = new Map();
}

async function removeUnder(mentions: Mentions, deleted: readonly Key[]): Promise<void> {
  const { staged } = mentions;
  for (let after: Key | undefined; ; ) {
    const keys = await findKeysUnder(staged.space, staged.written, deleted, PAGE, after);
    if (keys.length === PAGE && deleted.length > 1) {
      const half = Math.ceil(deleted.length / 2);
      await removeUnder(mentions, deleted.slice(0, half));
      return removeUnder(mentions, deleted.slice(half));
    }
    const found = keys.map((key) => mentions.add(key, undefined, false));
    await mentions.load();
    for (const mention of found) mentions.find(mention);
    await staged.tidy();
    if (keys.length < PAGE) return;
    after = keys[PAGE - 1];
  }
}
