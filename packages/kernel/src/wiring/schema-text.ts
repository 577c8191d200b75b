import { z } from "zod";

/** Removes defaults, optionality and transforms, to reach the schema that input has to meet. */
function unwrap(schema: z.core.$ZodType): z.core.$ZodTypes {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if ("innerType" in def) return unwrap(def.innerType);
  if (def.type === "pipe") return unwrap(def.in);
  if (def.type === "lazy") return unwrap(def.getter());
  return schema as z.core.$ZodTypes;
}

function numberText(schema: z.core.$ZodNumber): string {
  let noun = "a number";
  const limits: string[] = [];
  for (const check of [schema, ...(schema._zod.def.checks ?? [])]) {
    const { def } = (check as z.core.$ZodChecks)._zod;
    if (def.check === "number_format") noun = "a whole number";
    if (def.check === "greater_than") limits.push(`${def.inclusive ? "≥" : ">"} ${String(def.value)}`);
    if (def.check === "less_than") limits.push(`${def.inclusive ? "≤" : "<"} ${String(def.value)}`);
  }
  return limits.length > 0 ? `${noun} ${limits.join(" and ")}` : noun;
}

/** Says in words what a schema accepts. A schema can give its own words with `.meta({ accepts })`. */
export function accepts(schema: z.core.$ZodType): string {
  const inner = unwrap(schema);
  const own = z.globalRegistry.get(inner)?.accepts;
  if (typeof own === "string") return own;
  const { def } = inner._zod;
  switch (def.type) {
    case "number":
      return numberText(inner as z.core.$ZodNumber);
    case "string":
      return "text";
    case "boolean":
      return "true or false";
    case "enum":
      return `one of ${Object.values(def.entries).join(", ")}`;
    case "literal":
      return def.values.map(String).join(" or ");
    case "array":
      return `a list, each ${accepts(def.element)}`;
    case "object":
      return `{ ${Object.keys(def.shape).join(", ")} }`;
    case "record":
      return `a map from names to ${accepts(def.valueType)}`;
    case "union":
      return def.options.map(accepts).join(", or ");
    default:
      return "a value";
  }
}

/** One line of a component's reference. */
export interface OptionText {
  /** The key, after those of the objects around it: `inside.density`. */
  readonly key: string;
  readonly accepts: string;
  readonly description: string;
  readonly required: boolean;
  readonly default?: unknown;
}

/** It may have been given before a default was. */
function descriptionOf(schema: z.core.$ZodType): string {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  return (
    z.globalRegistry.get(schema)?.description ?? ("innerType" in def ? descriptionOf(def.innerType) : "")
  );
}

/** Lists the options of an object schema, nested ones included. */
export function listOptions(schema: z.core.$ZodType): OptionText[] {
  const { def } = unwrap(schema)._zod;
  if (def.type !== "object") return [];
  return Object.entries(def.shape).flatMap(([key, option]) => {
    const outer = (option as z.core.$ZodTypes)._zod;
    const text: OptionText = {
      key,
      accepts: accepts(option),
      description: descriptionOf(option),
      required: outer.optin === undefined,
      default: "defaultValue" in outer.def ? outer.def.defaultValue : undefined,
    };
    return [text, ...listOptions(option).map((inner) => ({ ...inner, key: `${key}.${inner.key}` }))];
  });
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

/** ` Did you mean "…"?` for the known name closest to a misspelt one, or nothing if none is close. */
export function didYouMean(name: string, known: readonly string[]): string {
  const ranked = known
    .filter((candidate) => Math.abs(candidate.length - name.length) <= 3)
    .map((candidate) => ({ candidate, distance: editDistance(name.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ distance }) => distance <= Math.min(3, Math.floor(name.length / 2)))
    .sort((a, b) => a.distance - b.distance);
  return ranked.length > 0 ? ` Did you mean "${ranked[0].candidate}"?` : "";
}
