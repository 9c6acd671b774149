import { bytes } from "../format.js";

interface Props {
  file?: File;
  isOver: boolean;
  onFiles: (files: File[]) => void;
}

export function DropZone({ file, isOver, onFiles }: Props) {
  const pick = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    if (input.files?.length) onFiles([...input.files]);
    // Else the same file, corrected and chosen again, would not count as a change.
    input.value = "";
  };

  return (
    <label class={`drop ${file ? "filled" : ""} ${isOver ? "over" : ""}`}>
      <input type="file" multiple class="unseen" onChange={pick} />
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d="M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8l-5-5v5h5M9 13h6M9 17h6" />
      </svg>
      <span>
        <strong>{file ? file.name : "Drop a file here"}</strong>
        <span class="muted">{file ? bytes(file.size) : "CSV, Excel or zip. You see a preview first."}</span>
      </span>
      <span class="button">{file ? "Change file" : "Choose a file"}</span>
    </label>
  );
}
