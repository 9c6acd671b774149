import * as z from "zod";
import { parseSize } from "../messages/size.js";

// The settings' scalars arrive as their source text, so that `007` stays `007`. These read the other kinds from it.

const asNumber = (value: unknown): unknown =>
  typeof value === "string" && /^-?[\d_]*\.?\d+$/.test(value) ? Number(value.replaceAll("_", "")) : value;

export const whole = (least: number, most = Number.MAX_SAFE_INTEGER) =>
  z.preprocess(asNumber, z.int().min(least).max(most));

export const number = (least: number, most: number) => z.preprocess(asNumber, z.number().min(least).max(most));

const FLAGS = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

export const flag = z.preprocess(
  (value) => (typeof value === "string" ? (FLAGS.get(value.toLowerCase()) ?? value) : value),
  z.boolean(),
);

/** One of a few words, in any case. */
export const choice = <const Word extends string>(words: readonly Word[]) =>
  z.preprocess(
    (value) => words.find((word) => typeof value === "string" && word.toLowerCase() === value.toLowerCase()) ?? value,
    z.enum(words),
  );

/** One of a few words, as the GraphQL schema spells it. */
export const enumChoice = <const Word extends string>(words: readonly Word[]) =>
  choice(words).transform((word) => word.toUpperCase() as Uppercase<Word>);

/** Text that `read` must know. */
export const readable = <T>(read: (text: string) => T | undefined, expected: string) =>
  z.string().transform((text, context) => {
    const value = read(text);
    if (value !== undefined) return value;
    context.addIssue({ code: "custom", message: `${JSON.stringify(text)} is not ${expected}.` });
    return z.NEVER;
  });

export const size = readable((text) => parseSize(text) || undefined, "a size such as 500 MB").meta({
  type: ["string", "integer"],
});

export const name = z
  .string()
  .trim()
  .min(1)
  .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), "A name cannot hold control characters.");

/** A value of any column type. */
export const scalar = z.string().meta({ type: ["string", "number", "boolean"] });

/** A section in which every key may be left out. */
export const section = <Shape extends z.ZodRawShape>(shape: Shape) =>
  z.preprocess((value) => value ?? {}, z.strictObject(shape));

/** Reads each `${NAME}` from the environment, to keep secrets out of the file. */
export const fillVariables = (text: string, context: z.RefinementCtx, encode = (value: string) => value): string =>
  text.replace(/\$\{(\w+)\}/g, (_, variable: string) => {
    const value = process.env[variable];
    if (!value) context.addIssue({ code: "custom", message: `The environment variable ${variable} is not set.` });
    return encode(value ?? "");
  });

export const withVariables = z.string().transform((text, context) => fillVariables(text, context));
