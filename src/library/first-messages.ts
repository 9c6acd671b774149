import type { Message } from "../messages/message.js";

/** In the order in which a result lists its messages. */
export const SEVERITIES = ["ERROR", "WARNING", "INFO"] as const;

export const firstMessages = (messages: readonly Message[]): Message[] =>
  SEVERITIES.flatMap((wanted) => messages.filter(({ severity }) => severity === wanted).slice(0, 100));
