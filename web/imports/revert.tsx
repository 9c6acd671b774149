import { useEffect, useId, useRef } from "preact/hooks";
import type { ListedImport } from "../../src/client/browser.js";
import { counted } from "../format.js";
import { Action } from "../parts/action.js";
import { useSession } from "../session.js";

interface Props {
  of: ListedImport;
  onClose: () => void;
  onReverted: () => void;
}

/** Says what reverting an import will do, and does it once that is confirmed. */
export function RevertDialog({ of, onClose, onReverted }: Props) {
  const { client } = useSession();
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useEffect(() => dialog.current?.showModal(), []);
  const effects = [
    of.insertedCount > 0 && `Remove the ${counted(of.insertedCount, "row")} that it added.`,
    of.updatedCount > 0 && `Restore the earlier values of the ${counted(of.updatedCount, "row")} that it changed.`,
    of.deletedCount > 0 && `Bring back the ${counted(of.deletedCount, "row")} that it removed.`,
  ].filter(Boolean);
  const revert = async () => {
    await client.revertImport(of.id);
    dialog.current?.close();
    onReverted();
  };
  return (
    <dialog ref={dialog} class="card" aria-labelledby={heading} onClose={onClose}>
      <h2 id={heading}>Revert {of.fileName}?</h2>
      <p>For {of.providerName}, this will:</p>
      <ul>
        {(effects.length > 0 ? effects : ["Change no rows, since this import changed none."]).map((text) => (
          <li key={text}>{text}</li>
        ))}
      </ul>
      <p class="muted">To undo a revert, upload the file again.</p>
      <div class="actions end">
        <button type="button" onClick={() => dialog.current?.close()}>
          Keep it
        </button>
        <Action class="danger" run={revert}>
          Revert import
        </Action>
      </div>
    </dialog>
  );
}
