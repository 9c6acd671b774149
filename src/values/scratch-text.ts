// Room in which a text is written unit by unit. `replace` and `split` make a piece for each match, which takes 100 to
// 200 ms over a megabyte of them.

let units = new Uint16Array(1024);
let bytes = Buffer.from(units.buffer);

/** Room for this many UTF-16 units. All callers share it, so each must take its `scratchText` before another asks. */
export function scratchUnits(length: number): Uint16Array {
  if (length > units.length) {
    units = new Uint16Array(Math.ceil(length * 1.25));
    bytes = Buffer.from(units.buffer);
  }
  return units;
}

export const scratchText = (length: number): string => bytes.toString("utf16le", 0, 2 * length);
