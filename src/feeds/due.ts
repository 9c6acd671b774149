import type { Schedule } from "../settings/expect.js";

/** When the next file is due, after a delivery at this time. Undefined if the schedule has no more times. */
export function dueAfter(schedule: Schedule, deliveredAt: number): number | undefined {
  if (!schedule.cron) return deliveredAt + schedule.everyMs;
  const { cron, earlyMs } = schedule;
  const [next, following] = cron.nextRuns(2, new Date(deliveredAt)).map(Number);
  if (next === undefined || next - deliveredAt > earlyMs) return next;
  // A file that comes a little early counts for the coming time, unless it is nearer to the one before.
  const [previous] = cron.previousRuns(1, new Date(next)).map(Number);
  return previous !== undefined && deliveredAt - previous <= next - deliveredAt ? next : following;
}

export interface DeliveryTimes {
  readonly delivered_at: number | null;
  readonly expected_at: number | null;
}

/** A feed that has never delivered is due at the first time after it was first expected. */
export function nextDue(schedule: Schedule, times: DeliveryTimes | undefined, now: number): number | undefined {
  if (times?.delivered_at) return dueAfter(schedule, times.delivered_at);
  return dueAfter(schedule.cron ? { ...schedule, earlyMs: 0 } : schedule, times?.expected_at ?? now);
}

export const isLate = ({ graceMs }: Schedule, due: number | undefined, now: number): boolean =>
  due !== undefined && now > due + graceMs;
