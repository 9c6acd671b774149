/** The hours ahead of UTC that each abbreviation can mean. */
const HOURS: Record<string, number | number[]> = {
  ...{ Z: 0, UT: 0, UTC: 0, GMT: 0 },
  ...{ WET: 0, WEST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, MSK: 3 },
  ...{ EST: -5, EDT: -4, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, AKST: -9, AKDT: -8, HST: -10 },
  ...{ ADT: -3, NST: -3.5, NDT: -2.5, BRT: -3, ART: -3 },
  ...{ WAT: 1, CAT: 2, SAST: 2, EAT: 3 },
  ...{ PKT: 5, NPT: 5.75, ICT: 7, WIB: 7, HKT: 8, SGT: 8, PHT: 8, JST: 9, KST: 9 },
  ...{ AWST: 8, ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  ...{ IST: [5.5, 1, 2], CST: [-6, 8, -5], BST: [1, 6], AST: [-4, 3], GST: [4, -2], SST: [-11, 8], AMT: [-4, 4] },
};

/** The offsets, in milliseconds, that a zone's abbreviation can mean. None if it is unknown. */
export function offsetsNamed(abbreviation: string): number[] {
  const name = abbreviation.toUpperCase();
  return Object.hasOwn(HOURS, name) ? [HOURS[name]].flat().map((hours) => hours * 3_600_000) : [];
}
