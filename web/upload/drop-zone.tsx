import { useEffect, useState } from "preact/hooks";
import { bytes } from "../format.js";

export function DropZone({ file, onFile }: { file?: File; onFile: (file: File) => void }) {
  const [isOver, setOver] = useState(false);

  // The whole window takes the drop, since a near miss would make the browser open the file.
  useEffect(() => {
    const drag = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setOver(event.type === "dragover");
      if (event.type === "drop" && event.dataTransfer.files[0]) onFile(event.dataTransfer.files[0]);
    };
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, drag, { signal: listening.signal });
    return () => listening.abort();
  }, [onFile]);

  const pick = ({ currentTarget: input }: { currentTarget: HTMLInputElement }) => {
    if (input.files?.[0]) onFile(input.files[0]);
    // Else the same file, corrected and chosen again, would not count as a change.
    input.value = "";
  };

  return (
    <label class={`drop ${file ? "filled" : ""} ${isOver ? "over" : ""}`}>
      <input type="file" class="unseen" onChange={pick} />
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d="M14 3H7a2 2 0 0 0-2 2v14a2 2 0 0 0 2 2h10a2 2 0 0 0 2-2V8l-5-5v5h5M9 13h6M9 17h6" />
      </svg>
      <span>
        <strong>{file ? file.name : "Drop a CSV file here"}</strong>
        <span class="muted">{file ? bytes(file.size) : "Plain or gzipped. You see a preview first."}</span>
      </span>
      <span class="button">{file ? "Change file" : "Choose a file"}</span>
    </label>
  );
}
