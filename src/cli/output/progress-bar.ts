import type { Progress } from "../../library/types.js";
import { counted } from "../../messages/message.js";
import { formatSize } from "../../messages/size.js";
import { hasTerminal, rewriteLine } from "./terminal-line.js";

const BAR_WIDTH = 20;

function clock(seconds: number): string {
  const whole = Math.ceil(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

/** Without a size there is no bar and no time left. An upload has no count of records until it is answered. */
function progressLine({ processedBytes, totalBytes, recordCount }: Partial<Progress>, seconds: number): string {
  const bytes = processedBytes ?? 0;
  const rate = bytes / Math.max(seconds, 0.001);
  const counts = [`${formatSize(rate)}/s`, ...(recordCount === undefined ? [] : [counted(recordCount, "record")])];
  if (!totalBytes) return [formatSize(bytes), ...counts].join("  ");
  const share = Math.min(bytes / totalBytes, 1);
  const bar = "#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
  const left = rate > 0 ? [`${clock(Math.max(totalBytes - bytes, 0) / rate)} left`] : [];
  return [`[${bar}] ${String(Math.floor(share * 100)).padStart(3)}%`, ...left, ...counts].join("  ");
}

export type ShowProgress = (progress: Partial<Progress>) => void;

/** Shows the work's progress on standard error if that is a terminal, and wipes it afterwards. */
export async function withProgress<T>(isWanted: boolean, work: (show?: ShowProgress) => Promise<T>): Promise<T> {
  if (!isWanted || !hasTerminal()) return work();
  let began = performance.now();
  let before = 0;
  try {
    return await work((progress) => {
      // A keyed import receives its file first, and then reads it from the start.
      if ((progress.processedBytes ?? 0) < before) began = performance.now() - 250;
      before = progress.processedBytes ?? 0;
      rewriteLine(progressLine(progress, (performance.now() - began) / 1000));
    });
  } finally {
    rewriteLine("");
  }
}
