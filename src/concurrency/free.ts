import { MessageChannel, type MessagePort } from "node:worker_threads";

let nowhere: MessagePort | undefined;

/**
 * Gives a view's memory back now, by sending it to a closed port, and leaves the view empty. The collector would let 64
 * MB of such memory gather in each thread, and then sweep the whole heap for it. Memory that other views may share is
 * left alone.
 */
export function free({ buffer, byteLength }: ArrayBufferView): void {
  if (byteLength < 16 * 1024 || byteLength !== buffer.byteLength || !(buffer instanceof ArrayBuffer)) return;
  if (!nowhere) {
    nowhere = new MessageChannel().port1;
    nowhere.close();
  }
  nowhere.postMessage(undefined, [buffer]);
}
