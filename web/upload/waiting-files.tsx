import { counted } from "../format.js";
import { Notice } from "../parts/states.js";
import type { Uploader } from "./use-uploader.js";

/** Files are sent one at a time, each after its own preview. This names those that have not had their turn. */
export function WaitingFiles({ uploader }: { uploader: Uploader }) {
  const { waiting, file, sending } = uploader;
  if (waiting.length === 0) return null;
  return (
    <Notice tone="plain" title={`${counted(waiting.length, "more file")} to send, one at a time`}>
      <p>Not sent yet: {waiting.map(({ name }) => name).join(", ")}.</p>
      <div class="actions">
        {!file && !sending && (
          <button type="button" class="primary" onClick={() => uploader.take([waiting[0]])}>
            Go on with {waiting[0].name}
          </button>
        )}
        <button type="button" onClick={uploader.forgetWaiting}>
          Do not send {waiting.length === 1 ? "it" : "them"}
        </button>
      </div>
    </Notice>
  );
}
