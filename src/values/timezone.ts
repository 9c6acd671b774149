const DAY = 86_400_000;
const zones = new Map<string, Zone>();

class Zone {
  private readonly format: Intl.DateTimeFormat;
  private readonly atMidnight = new Map<number, number>();

  constructor(timeZone: string) {
    this.format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  }

  offsetAt(instant: number): number {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(this.format.format(instant)) ?? [];
    return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  }

  /** Asking Intl costs microseconds, so it is asked once for each day. */
  offsetOnDay(day: number): number {
    let offset = this.atMidnight.get(day);
    if (offset === undefined) {
      if (this.atMidnight.size > 50_000) this.atMidnight.clear();
      offset = this.offsetAt(day * DAY);
      this.atMidnight.set(day, offset);
    }
    return offset;
  }
}

function zoneOf(timezone: string): Zone {
  const zone = zones.get(timezone) ?? new Zone(timezone);
  zones.set(timezone, zone);
  return zone;
}

/** The zone's standard name, or undefined if there is no such zone. */
export function timezoneName(name: string): string | undefined {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone: name }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

/** The instants at which a zone's clocks show this time: none if they skipped it, and two if they repeated it. */
export function instantsOf(clock: number, timezone: string): number[] {
  if (timezone === "UTC") return [clock];
  const zone = zoneOf(timezone);
  const day = Math.floor(clock / DAY);
  const [before, after] = [zone.offsetOnDay(day - 1), zone.offsetOnDay(day + 2)];
  if (before === after) return [clock - before];
  return [before, after].filter((offset) => zone.offsetAt(clock - offset) === offset).map((offset) => clock - offset);
}

/** How far a zone's clocks are ahead of UTC at an instant. */
export function offsetIn(timezone: string, instant: number): number {
  if (timezone === "UTC") return 0;
  const zone = zoneOf(timezone);
  const day = Math.floor(instant / DAY);
  return zone.offsetOnDay(day) === zone.offsetOnDay(day + 1) ? zone.offsetOnDay(day) : zone.offsetAt(instant);
}
