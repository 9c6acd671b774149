import * as z from "zod";
import { suggestion } from "./names.js";

export type Path = readonly PropertyKey[];

export interface Mistake {
  path: Path;
  text: string;
}

const KINDS: Record<string, string> = {
  object: "keys and values",
  record: "keys and values",
  array: "a list, such as [a, b]",
  string: "text",
  boolean: "true or false",
  number: "a number",
  int: "a whole number",
};

const shown = (input: unknown): string => {
  if (input === null) return "nothing";
  if (typeof input !== "object") return JSON.stringify(input);
  return Array.isArray(input) ? "a list" : "keys and values";
};

/** Turns zod's issues into sentences that say what would be right. */
export function explain(issues: readonly z.core.$ZodIssue[], schema: z.ZodType, under: Path = []): Mistake[] {
  return issues.flatMap((issue): Mistake[] => {
    const path = [...under, ...issue.path];
    const one = (text: string) => [{ path, text }];
    switch (issue.code) {
      case "unrecognized_keys": {
        const known = keysAt(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), path);
        return issue.keys.map((key) => ({
          path: [...path, key],
          text: `There is no such key. ${suggestion(key, known)}`,
        }));
      }
      case "invalid_type": {
        const kind = KINDS[issue.expected] ?? issue.expected;
        return one(
          issue.input === undefined
            ? `This is missing. It takes ${kind}.`
            : `Expected ${kind}, but found ${shown(issue.input)}.`,
        );
      }
      case "invalid_value":
        return one(`${shown(issue.input)} is not known. ${suggestion(String(issue.input), issue.values.map(String))}`);
      case "too_small":
        return one(issue.origin === "number" ? `It must be at least ${issue.minimum}.` : "It cannot be empty.");
      case "too_big":
        return one(`It must be at most ${issue.maximum}.`);
      case "invalid_union": {
        // The form that the writer meant is the one that got past its outermost type.
        const meant = issue.errors.find(([first]) => first.code !== "invalid_type" || first.path.length > 0);
        return explain(meant ?? issue.errors[0], schema, path);
      }
      default:
        return one(issue.message);
    }
  });
}

function keysAt(
  node: z.core.JSONSchema._JSONSchema | z.core.JSONSchema._JSONSchema[] | undefined,
  path: Path,
): string[] {
  if (typeof node !== "object" || Array.isArray(node)) return [];
  if (node.anyOf) return node.anyOf.flatMap((form) => keysAt(form, path));
  if (path.length === 0) return Object.keys(node.properties ?? {});
  return keysAt(node.properties?.[String(path[0])] ?? node.items ?? node.additionalProperties, path.slice(1));
}
