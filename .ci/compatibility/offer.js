// What the packages offer at run time, and their types do not show: values, components, and what a case file may hold.
import { z } from "zod";
import { loadPackage, packagesIn } from "./fixtures.js";

const keyOf = ({ kind, type }) => `${kind.name} ${type}`;

/** Words may change, and so may defaults. */
function withoutWords({ jsonSchema }) {
  for (const key of ["description", "accepts", "default"]) delete jsonSchema[key];
}

/** JSON Schemas of some zod schemas by name, and the definitions that they share. */
export function jsonSchemasOf(schemas) {
  const { properties, $defs = {} } = z.toJSONSchema(z.object(schemas), {
    io: "input",
    unrepresentable: "any",
    override: withoutWords,
  });
  return { options: properties, definitions: $defs };
}

/** The values that each package exports, its default list of components, the command's catalogue, and all options. */
export async function offerOf(checkout) {
  const [values, plugins, schemas] = [{}, {}, {}];
  for (const name of packagesIn(checkout)) {
    const module = await loadPackage(checkout, name);
    const declarations = (module.default ?? []).map(({ declaration }) => declaration);
    values[name] = Object.keys(module);
    if (module.default) plugins[name] = declarations.map(keyOf);
    for (const each of declarations) schemas[keyOf(each)] = each.options;
    if (name === "@isofront/kernel") schemas.case = module.caseSchema;
  }
  const { catalogueEntries } = await loadPackage(checkout, "@isofront/cli");
  const found = (await catalogueEntries()).flatMap(({ declaration }) => declaration ?? []);
  return { values, plugins, catalogue: { types: found.map(keyOf) }, ...jsonSchemasOf(schemas) };
}

/** The bounds of JSON Schema. The first two are the closed and the open one of a number. */
const LOWER = ["minimum", "exclusiveMinimum", "minItems", "minLength"];
const UPPER = ["maximum", "exclusiveMaximum", "maxItems", "maxLength"];

function tightenedBounds(then, now) {
  const isKept = (key, sign) => {
    const [closed, open] = sign > 0 ? LOWER : UPPER;
    const rivals = [closed, open].includes(key) ? [closed, open] : [key];
    const isWithin = (old) =>
      sign * (then[old] - now[key]) > 0 || (then[old] === now[key] && (key !== open || old === open));
    return now[key] === undefined || rivals.some(isWithin);
  };
  return [...LOWER.filter((key) => !isKept(key, 1)), ...UPPER.filter((key) => !isKept(key, -1))];
}

/** Makes the function that lists what one schema accepted and another does not. */
function schemaComparer(released, present) {
  const entered = new Set();

  /** The single forms that a schema accepts: one for each branch of a union, and for each value of an enum. */
  function formsOf(schema, offer) {
    const { $ref, anyOf, oneOf, enum: values, ...rest } = schema;
    if ($ref) return formsOf(offer.definitions[$ref.split("/").pop()], offer);
    if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap((each) => formsOf(each, offer));
    if (values) return values.map((value) => ({ type: typeof value, const: value }));
    if (Array.isArray(rest.type)) return rest.type.map((type) => ({ ...rest, type }));
    return [schema];
  }

  const isAlike = (then, now) =>
    then.kind === now.kind &&
    (then.type === now.type || (then.type === "integer" && now.type === "number")) &&
    (now.const === undefined || now.const === then.const);

  function objectLosses(then, now, at) {
    const kept = (key, schema, other) =>
      other ? losses(schema, other, `${at}.${key}`) : [`${at}.${key} is gone`];
    const required = (now.required ?? []).filter((key) => !then.required?.includes(key));
    return [
      ...Object.entries(then.properties ?? {}).flatMap(([key, schema]) =>
        kept(key, schema, now.properties?.[key] ?? now.additionalProperties),
      ),
      ...(then.additionalProperties ? kept("*", then.additionalProperties, now.additionalProperties) : []),
      ...(now.propertyNames && then.propertyNames
        ? losses(then.propertyNames, now.propertyNames, `a key of ${at}`)
        : []),
      ...required.map((key) => `${at}.${key} is now required`),
    ];
  }

  function formLosses(then, now, at) {
    const itemOf = (list, i) => list.prefixItems?.[i] ?? list.items;
    const places = then.type === "array" ? [...(then.prefixItems ?? [then.items]).keys()] : [];
    const bounds = then.const === undefined ? then : { minimum: then.const, maximum: then.const };
    return [
      ...tightenedBounds(bounds, now).map((key) => `${at} has a tighter ${key}: ${now[key]}`),
      ...(now.pattern && now.pattern !== then.pattern ? [`${at} must match ${now.pattern}`] : []),
      ...places.flatMap((i) => losses(itemOf(then, i), itemOf(now, i) ?? itemOf(now, 0), `${at}[]`)),
      ...(then.type === "object" ? objectLosses(then, now, at) : []),
    ];
  }

  function losses(then, now, at) {
    // Shapes hold shapes.
    const pair = then.$ref && `${then.$ref} ${JSON.stringify(now)}`;
    if (entered.has(pair)) return [];
    if (pair) entered.add(pair);
    const candidates = formsOf(now, present);
    const found = formsOf(then, released).flatMap((form) => {
      const attempts = candidates
        .filter((each) => isAlike(form, each))
        .map((each) => formLosses(form, each, at));
      const name = JSON.stringify(form.const) ?? form.kind ?? form.type ?? "a value of code";
      return attempts.sort((a, b) => a.length - b.length)[0] ?? [`${at} no longer takes ${name}`];
    });
    entered.delete(pair);
    return found;
  }
  return losses;
}

/** All that a release offered and the present packages do not, in words. */
export function offerLosses(released, present) {
  const missing = (part, words) =>
    Object.entries(released[part] ?? {}).flatMap(([owner, names]) =>
      names.filter((name) => !present[part][owner]?.includes(name)).map((name) => words(owner, name)),
    );
  const losses = schemaComparer(released, present);
  return [
    ...missing("values", (owner, name) => `${owner} no longer exports the value ${name}`),
    ...missing("plugins", (owner, name) => `the default list of ${owner} lacks ${name}`),
    ...missing("catalogue", (_, name) => `the catalogue lacks ${name}`),
    ...Object.entries(released.options).flatMap(([name, schema]) =>
      name in present.options ? losses(schema, present.options[name], name) : [`${name} is gone`],
    ),
  ];
}
