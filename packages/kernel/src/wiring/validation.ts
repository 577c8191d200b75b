import type { z } from "zod";
import { InputError, type Path, type Problem } from "../errors.js";
import { accepts, didYouMean } from "./schema-text.js";

type Issue = z.core.$ZodIssue;

function shown(value: unknown): string {
  const text = typeof value === "number" ? String(value) : (JSON.stringify(value) ?? typeof value);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  const schema = issue.inst && "type" in issue.inst._zod.def ? (issue.inst as z.core.$ZodType) : undefined;
  if (issue.code === "unrecognized_keys" && schema) {
    const known = Object.keys((schema as z.core.$ZodObject)._zod.def.shape);
    const accepted = known.length > 0 ? `Accepted: ${known.join(", ")}` : "It takes no options";
    return `unknown key "${issue.keys[0]}".${didYouMean(issue.keys[0], known)} ${accepted}`;
  }
  if (issue.code === "too_small" || issue.code === "too_big") {
    const small = issue.code === "too_small";
    const limit = String(small ? issue.minimum : issue.maximum);
    const strict = small ? "greater than" : "less than";
    const relation = issue.inclusive ? (small ? "at least" : "at most") : strict;
    const unit = issue.origin === "array" ? " entries" : issue.origin === "string" ? " characters" : "";
    return `expected ${relation} ${limit}${unit}; got ${shown(issue.input)}`;
  }
  if (issue.code === "invalid_type" && issue.expected === "int") {
    return `expected a whole number; got ${shown(issue.input)}`;
  }
  if (!schema) return undefined;
  if (issue.input === undefined) return `missing; expected ${accepts(schema)}`;
  return `expected ${accepts(schema)}; got ${shown(issue.input)}`;
}

/** Replaces the failure of a union by that of the one alternative that has the value's form, if there is one. */
function sharpen(issue: Issue): Issue[] {
  if (issue.code !== "invalid_union") return [issue];
  const wrongForm = (inner: Issue): boolean =>
    inner.path.length === 0 &&
    ["invalid_type", "invalid_value", "invalid_union", "custom"].includes(inner.code);
  const fitting = issue.errors.filter((alternative) => !alternative.some(wrongForm));
  if (fitting.length === 0) return [issue];
  const [closest] = fitting.sort((a, b) => a.length - b.length);
  return closest.flatMap((inner) => sharpen({ ...inner, path: [...issue.path, ...inner.path] }));
}

function wantsNumber(issue: Issue): boolean {
  if (issue.code === "invalid_union") return issue.errors.flat().some(wantsNumber);
  if (issue.code === "invalid_value") return issue.values.some((value) => typeof value === "number");
  return issue.code === "invalid_type" && issue.expected === "number";
}

/** The names that would have been accepted in the place of a value. */
function namesWanted(issue: Issue): string[] {
  const inner =
    issue.code === "invalid_union" ? issue.errors.flat().filter(({ path }) => path.length === 0) : [];
  const own: readonly unknown[] =
    issue.code === "invalid_value" ? issue.values : "options" in issue ? (issue.options ?? []) : [];
  return [...own.filter((name) => typeof name === "string"), ...inner.flatMap(namesWanted)];
}

function valueAt(tree: unknown, path: Path): unknown {
  return path.reduce((branch, key) => (branch as Record<string | number, unknown> | undefined)?.[key], tree);
}

function replaced(tree: unknown, [key, ...rest]: Path, value: unknown): unknown {
  if (key === undefined) return value;
  const branches = tree as Record<string | number, unknown>;
  const copy = Array.isArray(tree) ? [...(tree as unknown[])] : { ...branches };
  return Object.assign(copy, { [key]: replaced(branches[key], rest, value) });
}

/**
 * Checks input against a schema and applies its defaults. Text that stands where a number is wanted goes through
 * `readNumber`, so `2*R` works in the plain `z.number()` of any plugin. A name from a list may be in any letter case.
 */
export function validate<S extends z.ZodType>(
  schema: S,
  input: unknown,
  readNumber?: (text: string) => number,
): z.output<S> {
  // Options are read once, which does not repay zod's compiled parsers.
  const result = schema.safeParse(input, { error: wording, reportInput: true, jitless: true });
  if (result.success) return result.data;
  let corrected = input;
  const problems: Problem[] = [];
  for (const issue of result.error.issues.flatMap(sharpen)) {
    const path = (issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path) as Path;
    const given = valueAt(input, path);
    const names = typeof given === "string" ? namesWanted(issue) : [];
    const meant = names.find((name) => name !== given && name.toLowerCase() === String(given).toLowerCase());
    if (meant) {
      corrected = replaced(corrected, path, meant);
      continue;
    }
    const hint = typeof given === "string" ? didYouMean(given, names) : "";
    const misspelt = hint && { path, message: `${issue.message}.${hint}` };
    if (!readNumber || typeof issue.input !== "string" || !wantsNumber(issue)) {
      problems.push(misspelt || { path, message: issue.message });
      continue;
    }
    try {
      corrected = replaced(corrected, path, readNumber(issue.input));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(
        misspelt || { path, message: `${issue.message}, which is no constant formula: ${error.message}` },
      );
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  return validate(schema, corrected, readNumber);
}
