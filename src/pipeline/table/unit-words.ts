// What a line under a header says of its columns.

const UNIT =
  /^[([].*[)\]]$|^(in )?[%‰°$€£¥]|^[a-zµ]{1,4}\d?\/[a-z]{1,3}\^?[\d²³]?$|^[kcmµnhM]?(m[23²³]?|g|l|L|s|Pa|W|Wh|V|Hz|J)$|^(EUR|USD|GBP|CHF|pcs|Stk\.?|units?|lbs?|ft|mph|min|sec|seconds?|volts?|days|years|ppm|deg\w*|percent|[dmy]{2,4}[-/.][dmy]{2}[-/.][dmy]{2,4})$/i;

const TYPE =
  /^(u?(tiny|small|big)?int(eger)?\d{0,2}|long|short|byte|float\d{0,2}|double|real|decimal|numeric|number|str(ing)?|text|n?(var)?char|bool(ean)?|date(time)?|timestamp|discrete|continuous|categorical|nominal)(\([\d, ]+\)|\[\])?$/i;

export const isTypeName = (cell: string): boolean => TYPE.test(cell.trim());

/** `Date`, `Short` and `text` are everyday words too, so a line of types needs one that only programs use. */
export const isLineOfTypes = (cells: readonly string[]): boolean =>
  cells.length > 2 &&
  cells.every(isTypeName) &&
  cells.some((cell) => /str|int|float|char|bool|discrete|continuous/i.test(cell));

export const isUnit = (cell: string): boolean => UNIT.test(cell.trim()) || isTypeName(cell);
