import { moment } from "../format.js";
import { Action } from "../parts/action.js";
import { useSession } from "../session.js";
import { useLoad } from "../use-load.js";
import { type Mapping, withChoices } from "./mapping.js";

interface Props {
  provider: string;
  /** What has been chosen for this file. */
  chosen: Mapping;
  onChange: () => void;
}

/** Saves the choices for the provider's later files, or forgets what was saved. */
export function SavedMapping({ provider, chosen, onChange }: Props) {
  const { client } = useSession();
  const read = async () => (await client.providers()).find(({ id }) => id === provider)?.mapping;
  const { data: saved, reload } = useLoad(read, []);
  const isSaved = chosen.every((one) =>
    saved?.entries.some(({ source, column }) => source === one.source && column === one.column),
  );
  const run = async () => {
    if (isSaved) await client.deleteMapping(provider);
    else {
      // Saving replaces the whole, and this file's choices may rest on what was saved before.
      const others = ((await read())?.entries ?? []).filter(
        ({ column }) => column === null || !chosen.some((one) => one.column === column),
      );
      await client.saveMapping(provider, withChoices(others, chosen));
    }
    reload();
    onChange();
  };
  return (
    <>
      <span class="muted" role="status">
        {saved && isSaved && `Remembered by ${saved.savedBy} on ${moment(saved.savedAt)}`}
      </span>
      {(saved || !isSaved) && (
        <Action class="small" run={run}>
          {isSaved ? "Forget" : "Remember for next time"}
        </Action>
      )}
    </>
  );
}
