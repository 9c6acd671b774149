import type { Severity } from "../generated/schema.js";
import type { Message } from "../messages/message.js";

/** In the order in which a result lists its messages. */
export const SEVERITIES = ["ERROR", "WARNING", "INFO"] as const;

export const firstMessages = (messages: readonly Message[]): Message[] =>
  SEVERITIES.flatMap((wanted) => messages.filter(({ severity }) => severity === wanted).slice(0, 100));

/** Those of which an import has any message, the gravest first. */
export const severitiesOf = ({ summary }: { summary: readonly { severity: Severity }[] }): Severity[] =>
  SEVERITIES.filter((wanted) => summary.some(({ severity }) => severity === wanted));
