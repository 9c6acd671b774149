import type { Socket } from "node:net";
import { BSON, type Document } from "mongodb";

const OP_REPLY = 1;
const OP_QUERY = 2004;
const OP_MSG = 2013;

/** Frames MongoDB's wire protocol: OP_QUERY for the handshake, then OP_MSG. An undefined answer sends nothing. */
export function speakWireProtocol(socket: Socket, answer: (command: Document) => Document | undefined): void {
  let received = Buffer.alloc(0);
  socket.on("data", (chunk) => {
    received = Buffer.concat([received, chunk]);
    while (received.length >= 4 && received.length >= received.readInt32LE(0)) {
      const message = received.subarray(0, received.readInt32LE(0));
      received = received.subarray(message.length);
      const isQuery = message.readInt32LE(12) === OP_QUERY;
      // A query has flags, a name and two counts before its document. A message has flags and a section's kind.
      const start = isQuery ? message.indexOf(0, 20) + 9 : 21;
      const reply = answer(BSON.deserialize(message.subarray(start, start + message.readInt32LE(start))));
      if (!reply) continue;

      const head = Buffer.alloc(isQuery ? 36 : 21);
      const body = BSON.serialize(reply);
      head.writeInt32LE(head.length + body.length, 0);
      head.writeInt32LE(message.readInt32LE(4), 8);
      head.writeInt32LE(isQuery ? OP_REPLY : OP_MSG, 12);
      if (isQuery) head.writeInt32LE(1, 32);
      socket.write(Buffer.concat([head, body]));
    }
  });
}
