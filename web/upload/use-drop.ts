import { useEffect, useRef, useState } from "preact/hooks";

/**
 * Takes files that are dropped anywhere in the window, in any view, since the browser would else open them in place of
 * the page. Gives whether some are being dragged over it.
 */
export function useDrop(onFiles: ((files: File[]) => void) | undefined): boolean {
  const [isOver, setOver] = useState(false);
  const latest = useRef(onFiles);
  latest.current = onFiles;
  useEffect(() => {
    const drag = (event: DragEvent) => {
      if (!latest.current || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setOver(event.type === "dragover");
      if (event.type === "drop" && event.dataTransfer.files.length > 0) latest.current([...event.dataTransfer.files]);
    };
    const listening = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, drag, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return isOver;
}
