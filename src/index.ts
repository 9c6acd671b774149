// The library. docs/library.md is its manual. No type here may lead to those of a database driver.

export type { CopiedTable, CopyProgress, CopyResult } from "./db/copy/types.js";
export type {
  Check,
  CheckKind,
  Condition,
  ImportMode,
  ImportStatus,
  MessageCode,
  Order,
  PurgeResult,
  Severity,
} from "./generated/schema.js";
export { type CopyOptions, copyDatabase } from "./library/copy-database.js";
export type * from "./library/feed-types.js";
export { loadToTarget, type TargetLoadOptions } from "./library/load-to-target.js";
export {
  type Decision,
  type Intake,
  type IntakeOptions,
  type MountOptions,
  openIntake,
} from "./library/open-intake.js";
export type * from "./library/read-types.js";
export type * from "./library/types.js";
export { RequestError, type RequestErrorCode, SetupError } from "./messages/errors.js";
export type { Message } from "./messages/message.js";
export { TargetError } from "./targets/errors.js";
export type { Refusal, Target, TargetColumn, TargetDocument } from "./targets/target.js";
