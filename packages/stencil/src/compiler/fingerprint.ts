import { recipes, type Inlinable } from "../stencil.js";
import { isStructure } from "./branches.js";

/** Marks the fingerprint of a value that is known by its identity, and so means nothing to another process. */
export const LOCAL = "\0";

const known = new WeakMap<object, string>();
let identities = 0;

function ofFunction(value: Inlinable): string {
  const recipe = recipes.get(value);
  // A function may use nothing from outside, so its text and that of its recipe say all about it.
  const text = recipe ? `${fingerprint(recipe.make)} of ${fingerprint(recipe.uses)}` : String(value);
  return Object.keys(value).length > 0 ? `${LOCAL}${identities++}` : `function ${text.length} ${text}`;
}

/** Text that is equal for values that compile to the same code. */
export function fingerprint(value: unknown): string {
  if (isStructure(value)) {
    const entries = Object.entries(value).map(([key, entry]) => `${key}:${fingerprint(entry)}`);
    return `${Array.isArray(value) ? "list" : ""}{${entries.join()}}`;
  }
  if (ArrayBuffer.isView(value)) return `[${(value as Float64Array).join()}]`;
  if (typeof value !== "function" && (typeof value !== "object" || value === null)) {
    return typeof value === "string" ? JSON.stringify(value) : Object.is(value, -0) ? "-0" : String(value);
  }
  if (!known.has(value))
    known.set(
      value,
      typeof value === "function" ? ofFunction(value as Inlinable) : `${LOCAL}${identities++}`,
    );
  return known.get(value)!;
}
