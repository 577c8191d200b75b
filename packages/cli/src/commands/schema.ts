import { caseSchema } from "@isofront/kernel";
import { z } from "zod";
import { catalogueEntries, type CatalogueEntry, type ReferenceOptions } from "./reference.js";

type Json = z.core.JSONSchema.BaseSchema;

const keyOf = ({ kind, type }: Pick<CatalogueEntry, "kind" | "type">): string => `${kind} ${type}`;

/** Matches some names in any letter case, as the command does. */
function inAnyCase(names: readonly string[]): Json {
  const letters = (name: string): string =>
    name
      .replace(/[^\w-]/g, (mark) => (/[$()*+./?[\\\]^{|}]/.test(mark) ? `\\${mark}` : mark))
      .replace(/[a-z]/gi, (c) => `[${c.toLowerCase()}${c.toUpperCase()}]`);
  return { type: "string", pattern: `^(${names.map(letters).join("|")})$` };
}

/** Makes zod's schema for one node say what a case file may hold there. */
function asInCaseFiles({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodTypes; jsonSchema: Json }): void {
  const { type } = zodSchema._zod.def;
  const { kind, section } = jsonSchema;
  if (typeof kind === "string") jsonSchema.allOf = [{ $ref: `#/definitions/${kind}` }];
  else if (typeof section === "string") jsonSchema.allOf = [{ $ref: `#/definitions/${section}` }];
  else if (type === "custom") jsonSchema.not = {}; // a function or a typed array, which only code can give
  // Text may be a constant formula, such as 2*R.
  if (jsonSchema.type === "number" || jsonSchema.type === "integer")
    Object.assign(jsonSchema, { type: [jsonSchema.type, "string"] });
  const listed = jsonSchema.enum ?? (jsonSchema.const === undefined ? [] : [jsonSchema.const]);
  const names = listed.filter((name) => typeof name === "string");
  if (names.length > 0 && !jsonSchema.anyOf) {
    // The list stays, for editors to complete from.
    jsonSchema.anyOf = [{ enum: listed }, inAnyCase(names)];
    for (const key of ["enum", "const", "type"]) delete jsonSchema[key];
  }
  delete jsonSchema.kind;
  delete jsonSchema.section;
  delete jsonSchema.accepts;
}

/** A component of one kind: the name of a type, or that name with the options that go with it. */
function choiceOf(entries: readonly CatalogueEntry[], options: Record<string, Json>): Json {
  const names = {
    anyOf: [
      ...entries.map(({ type, declaration }) => ({ const: type, description: declaration?.description })),
      inAnyCase(entries.map(({ type }) => type)),
    ],
  };
  const cases = entries.flatMap((entry) => {
    const own = options[keyOf(entry)];
    const isChosen = { properties: { type: inAnyCase([entry.type]) }, required: ["type"] };
    return own ? { if: isChosen, then: { ...own, properties: { type: {}, ...own.properties } } } : [];
  });
  const withOptions: Json = {
    type: "object",
    required: ["type"],
    properties: { type: names },
    allOf: [{}, ...cases],
  };
  return { if: { type: "string" }, then: names, else: withOptions };
}

/** Prints the JSON Schema of case files, for the components that are installed. */
export async function schema({ plugin }: ReferenceOptions): Promise<void> {
  const entries = await catalogueEntries(plugin);
  const plugins = z
    .array(z.string())
    .optional()
    .describe("Packages, or paths from this file, that declare further types.");
  const declared = entries.flatMap((entry) =>
    entry.declaration ? [[keyOf(entry), entry.declaration.options] as const] : [],
  );
  // One conversion for all, so that they share the definitions of recursive options such as shapes.
  const everything = z.object({
    root: caseSchema.extend({ plugins, $schema: z.string().optional() }),
    ...Object.fromEntries(declared),
  });
  const converted = z.toJSONSchema(everything, {
    target: "draft-07",
    io: "input",
    unrepresentable: "any",
    override: asInCaseFiles,
  });
  const options = converted.properties as Record<string, Json>;
  const definitions = { ...(converted.definitions as Record<string, Json>) };
  for (const [, kind] of JSON.stringify(converted).matchAll(/"#\/definitions\/([^"]+)"/g)) {
    const ofKind = entries.filter((entry) => entry.kind === kind);
    // The entry of a section is the options of the component that is named after its kind.
    definitions[kind] ??= options[keyOf({ kind, type: kind })];
    definitions[kind] ??= ofKind.length > 0 ? choiceOf(ofKind, options) : {};
  }
  console.log(
    JSON.stringify(
      { $schema: converted.$schema, title: "Isofront case", ...options.root, definitions },
      null,
      2,
    ),
  );
}
