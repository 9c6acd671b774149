import { findDependents } from "../../db/keys/dependents.js";
import type { Store } from "../../db/store.js";
import { quoted } from "../../messages/message.js";
import { note } from "../../pipeline/draft.js";
import { subjectOf, type Work } from "./apply-action.js";

/** Rejects `default`'s records that would delete the parent of another provider's rows. */
export async function refuseRowsInUse(store: Store, work: readonly Work[]): Promise<void> {
  const deletes = work.flatMap(({ record, action, steps }) =>
    action === "delete" && !record.fate
      ? steps.flatMap(({ mention }) => (mention.of.descendants.length > 0 ? { record, mention } : []))
      : [],
  );
  for (const staged of new Set(deletes.map(({ mention }) => mention.staged))) {
    const own = deletes.filter(({ mention }) => mention.staged === staged);
    const keys = own.map(({ mention }) => mention.key);
    for (const { index, provider, dataset } of await findDependents(store, staged.table, keys)) {
      if (own[index].record.fate) continue;
      const subject = subjectOf(staged, keys[index]);
      const text = `The row ${quoted(subject.value)} cannot be deleted, since the provider ${provider} has rows of ${dataset} under it. Delete those first.`;
      note(own[index].record, "ERROR", "ROW_IN_USE", text, subject);
    }
  }
}
