// What the entry points for Node.js and for browsers both export.

export * from "../generated/client.js";
export { type Attachment, attach, type Source } from "./attachment.js";
export type {
  Aggregate,
  Change,
  Client,
  Dataset,
  Feed,
  Import,
  ImportId,
  ListedImport,
  Message,
  Preview,
  PreviewRequest,
  Profile,
  Provider,
  Row,
  UploadRequest,
  Version,
  Viewer,
  WebhookDelivery,
} from "./client.js";
export { hasEnded } from "./client.js";
export type { ClientOptions, Operation } from "./endpoint.js";
export { ClientError } from "./error.js";
export { type Page, paginate } from "./pages.js";
export type { CallOptions, SendProgress } from "./transport.js";
