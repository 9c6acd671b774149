const PARTS = /\[(!?)([^\]]+)\]|\{([^{}]*)\}|./gsu;
const WILDCARDS: Record<string, string> = { "*": ".*", "?": "." };

const sourceOf = (pattern: string): string =>
  pattern.replace(/\*+/g, "*").replace(PARTS, (part, not?: string, set?: string, choices?: string) => {
    if (set !== undefined) return `[${not ? "^" : ""}${set.replace(/[\\[]/g, "\\$&")}]`;
    if (choices !== undefined) return `(?:${choices.split(",").map(sourceOf).join("|")})`;
    return WILDCARDS[part] ?? part.replace(/[\\^$.+()[\]{}|]/, "\\$&");
  });

/** What a shell's pattern for a file's name matches, in any case. It throws for a range such as `[9-0]`. */
export const namePattern = (pattern: string): RegExp => new RegExp(`^${sourceOf(pattern.normalize())}$`, "isu");
