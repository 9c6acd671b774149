import { randomUUID } from "node:crypto";
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import type { Lease } from "../db/imports/leases.js";
import { codeOf } from "../messages/errors.js";

/** Containers can share a host's name while each has process ids of its own, so the namespace is part of the machine. */
function machineName(): string {
  try {
    return [
      hostname(),
      readFileSync("/proc/sys/kernel/random/boot_id", "utf8").trim(),
      readlinkSync("/proc/self/ns/pid"),
    ].join(" ");
  } catch {
    return hostname();
  }
}

export const newLease = (): Lease => ({ id: randomUUID(), machine: machineName(), pid: process.pid });

/** Whether the process that holds another lease is known to have ended. Then its work can be cleared without waiting out its lease. */
export function hasEnded(other: Lease, self: Lease): boolean {
  if (other.machine !== self.machine) return false;
  try {
    process.kill(other.pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}
