/** A program written against a release keeps working in every later one. */
import fs from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { z } from "zod";
import { RELEASES } from "../../../.ci/compatibility/fixtures.js";
import { jsonSchemasOf, offerLosses, offerOf } from "../../../.ci/compatibility/offer.js";
import { typeLosses } from "../../../.ci/compatibility/type-losses.js";
import { ROOT } from "./support.js";

/** Types that users hand back to us, but never make or implement. They may gain required members. */
const MADE_BY_US = ["Simulation", "SimulationView", "Solver", "GridField", "Workspace", "Level"];

describe.each(RELEASES)("$name", ({ folder }) => {
  const read = (name) => fs.readFileSync(join(folder, name), "utf8");

  it("has lost no package, export, member or parameter", () => {
    const [api, { values }] = [read("api.d.ts"), JSON.parse(read("offer.json"))];
    // No program could call the constructor of a class that was exported as a type alone.
    const isOfHiddenConstructor = (loss) => {
      const [, name, made] = /^([^:]+): (\w+)\(/.exec(loss) ?? [];
      return api.includes(`export class ${made} `) && !values[name].includes(made);
    };
    const losses = typeLosses(api, { madeByUs: MADE_BY_US });
    expect(losses.filter((loss) => !isOfHiddenConstructor(loss))).toEqual([]);
  });

  it("has lost no value, component or option", async () => {
    expect(offerLosses(JSON.parse(read("offer.json")), await offerOf(ROOT))).toEqual([]);
  });
});

describe("the comparison of types", () => {
  const KERNEL = `import { Component, Kind, Mesh } from "@isofront/kernel"; import { Grid } from "@isofront/grid"; import { z } from "zod";`;
  const options = (text) => `export const c: Component<object, ${text}>;`;
  const given = (text) => `export interface I { ${text} } export function f(i: I): void;`;
  const taken = (text) => `export interface I { ${text} } export function f(): I;`;
  const implemented = (text) => `export interface I { ${text} } export const K: Kind<I>;`;
  const ofClass = (text) => `export class C { ${text} }`;
  const call = (text) => `export function f${text};`;
  const alias = (text) => `export type T = ${text}; export function f(t: T): T;`;
  const schema = (text) => `export const s: z.ZodObject<{ ${text} }>;`;
  /** How the code is wrapped, what it was, what it becomes, and the loss. */
  const CHANGES = [
    [String, "export const a: 1, b: 2;", "export const a: 1;", "b is gone"],
    [String, "export type A = 1; export type B = 2;", "export type A = 1;", "B is gone"],
    [String, "const p: 1; export default p;", "export const p: 1;", "default is gone"],
    [String, "export class C {}", "export interface C {}", "C is no longer a value"],
    [String, "export { Grid };", "export { Mesh };", "Grid is gone"],
    [String, "export type A = Grid;", "export type A = Missing;", "A names a type that cannot be found"],
    [String, "export interface I<T> { a: T }", "export interface I<T, U> { a: T }", "I<U> is now required"],
    [ofClass, "a(): void; b(): void;", "a(): void;", "C.b is gone"],
    [ofClass, "a: number;", "private a;", "C.a is gone"],
    [ofClass, "protected a(): void;", "", "C.a is gone"],
    [ofClass, "protected a(b: 1): void;", "protected a(): void;", "C.a(b) is gone"],
    [ofClass, "static a(): void;", "", "C.a is gone"],
    [ofClass, "constructor(a: 1, b?: 2);", "constructor(a: 1);", "C(b) is gone"],
    [ofClass, "constructor();", "private constructor();", "C can no longer be called"],
    [ofClass, "m(a: number | string): void;", "m(a: number): void;", "C.m(a) is no longer string"],
    [call, "(a: 1, b: 2): void", "(a: 1): void", "f(b) is gone"],
    [call, "(a?: 1): void", "(a: 1): void", "f(a) is now required"],
    [call, "(a: 1): void", "(a: 1, b: 2): void", "f(b) is now required"],
    [call, "(...a: 1[]): void", "(a?: 1): void", "f(a) is gone"],
    [call, "(a: readonly 1[]): void", "(a: 1[]): void", "f(a) was readonly 1[], and is 1[]"],
    [call, "(on: (a: 1, b: 2) => void): void", "(on: (a: 1) => void): void", "f(on)(b) is gone"],
    [call, "(): number", "(): number | undefined", "f() may now be undefined"],
    [call, "(): number", "(): string", "f() was number, and is string"],
    [call, "(): Promise<{ a: 1; b?: 2 }>", "(): Promise<{ a: 1 }>", "f()[].b is gone"],
    [call, "(): Grid", "(): Mesh", "f().spacing is gone"],
    [call, "(on: Mesh): void", "(on: Grid): void", "f(on).spacing is now required"],
    [call, "<T>(a: T): T", "<T extends object>(a: T): T", "f<T> was unknown, and is object"],
    [given, "a?: 1; b?: 2;", "a?: 1;", "I.b is gone"],
    [given, "a?: 1;", "a: 1;", "I.a is now required"],
    [taken, "a: 1;", "a?: 1;", "I.a may now be undefined"],
    [implemented, "a(): void;", "a(): void; b(): void;", "I.b is now required"],
    [implemented, "a?(b: 1): void;", "a?(): void;", "I.a(b) is gone"],
    [alias, `"a" | "b"`, `"a"`, `T is no longer "b"`],
    [options, "{ a?: 1; b?: 2 }", "{ a?: 1 }", "c(options).b is gone"],
    [options, `{ a: { b?: "x" | "y" }[] }`, `{ a: { b?: "x" }[] }`, `c(options).a[].b is no longer "y"`],
    [
      options,
      "{ a: Record<string, 1 | { b?: 1; c?: 1 }> }",
      "{ a: Record<string, 1 | { b?: 1 }> }",
      "c(options).a.*.c is gone",
    ],
    [options, "{ a?: 1 }", "{ a?: 1; b: 2 }", "c(options) is now required"],
    [schema, "a: z.ZodNumber; b: z.ZodOptional<z.ZodNumber>", "a: z.ZodNumber", "s.input.b is gone"],
  ];
  const GAINS = [
    [String, "export const a: 1;", "export const a: 1, b: 2;"],
    [
      String,
      "export class Grid { private constructor(); readonly dimension: number }",
      `export { Grid } from "@isofront/grid";`,
    ],
    [String, "export interface I<T> { a: T }", "export interface I<U, V = 1> { a: U }"],
    [ofClass, "a(): void; b: 1;", "b: 1; private p; c(): void; a(more?: 1): number;"],
    [call, "(a: number): number | undefined", "(b?: string | number): number"],
    [call, "(a: 1[]): void", "(a: readonly (1 | 2)[]): void"],
    [call, "(on: Grid): Mesh", "(on: Mesh): Grid"],
    [call, "(on: (a: 1) => void): void", "(on: (a: 1, b: 2) => void): void"],
    [call, "(a: number): void", "(a: string, b: 1): void; export function f<T>(a: T): void"],
    [given, "a: 1;", "a?: 1 | 2; b?: 3;"],
    [taken, `a: "x" | "y";`, `a: "x" | "y" | "z"; b: 2;`],
    [implemented, "a: number;", "a: number | string; b?(): void;"],
    [alias, `"a" | "b"`, `"c" | "b" | "a"`],
    [options, "Record<string, never>", "{ a?: 1 }"],
    [options, `{ a: "x"; b?: { c: 1 } }`, `{ b?: { c?: 1; d?: 2 } | 5; a?: "y" | "x" }`],
    [schema, "a: z.ZodNumber", "a: z.ZodDefault<z.ZodNumber>; b: z.ZodDefault<z.ZodNumber>"],
  ];
  const samples = [...CHANGES, ...GAINS];
  const modules = (place) =>
    samples.map((sample, i) => {
      const code = sample[0](sample[place]);
      const imports = code.includes("class Grid") ? "" : KERNEL;
      return `declare module "sample${i}" { ${imports} ${code} }`;
    });
  const found = [];
  const lossesOf = (sample) => {
    const prefix = `sample${samples.indexOf(sample)}: `;
    return found.filter((each) => each.startsWith(prefix)).map((each) => each.slice(prefix.length));
  };
  beforeAll(() => {
    const others = `declare module "@isofront/withdrawn" {}
      declare module "@isofront/level-set" { export class Marcher { private constructor(); withdrawn(): void } }`;
    found.push(...typeLosses(`${modules(1).join("\n")}\n${others}`, { further: modules(2).join("\n") }));
  });

  it.for(CHANGES)("from $1 to $2 finds that $3", (sample) => expect(lossesOf(sample)).toContain(sample[3]));

  it.for(GAINS)("lets $1 become $2", (sample) => expect(lossesOf(sample)).toEqual([]));

  it("misses no package, and follows a class to the package that it has moved to", () => {
    expect(found.filter((each) => each.startsWith("@"))).toEqual([
      "@isofront/withdrawn is gone",
      "@isofront/level-set: Marcher.withdrawn is gone",
    ]);
  });
});

describe("the comparison of what is offered", () => {
  const offer = (schema) => jsonSchemasOf({ c: z.strictObject({ a: schema }) });
  const tree = (leaf) => {
    const node = z.union([leaf, z.strictObject({ of: z.array(z.lazy(() => node)) })]);
    return node;
  };
  const fluids = (shape) => z.record(z.string(), z.union([z.literal("air"), z.strictObject(shape)]));
  const [number, part] = [z.number(), (kind) => z.custom().meta({ kind })];

  // Each change is a loss, and its reverse is none.
  it.each([
    [z.enum(["x", "y"]), z.enum(["x"]), 'c.a no longer takes "y"'],
    [z.string(), z.enum(["x"]), "c.a no longer takes string"],
    [number.default(1), number, "c.a is now required"],
    [number, z.int(), "c.a no longer takes number"],
    [number.nonnegative(), number.positive(), "c.a has a tighter exclusiveMinimum: 0"],
    [number, number.max(3), "c.a has a tighter maximum: 3"],
    [z.array(number), z.array(number).max(3), "c.a has a tighter maxItems: 3"],
    [z.array(z.union([number, z.string()])), z.array(number), "c.a[] no longer takes string"],
    [fluids({ b: number, c: number.optional() }), fluids({ b: number }), "c.a.*.c is gone"],
    [z.union([part("scheme"), number]), number, "c.a no longer takes scheme"],
    [tree(z.enum(["x", "y"])), tree(z.enum(["y"])), 'c.a no longer takes "x"'],
  ])("finds that $2", (wide, narrow, loss) => {
    expect(offerLosses(offer(wide), offer(narrow))).toContain(loss);
    expect(offerLosses(offer(narrow), offer(wide))).toEqual([]);
  });

  it("finds a lost value and a lost component", () => {
    const present = { values: { p: ["a"] }, plugins: {}, catalogue: { types: [] }, options: {} };
    const released = {
      values: { p: ["a", "b"] },
      plugins: { p: ["mesh m"] },
      catalogue: { types: ["mesh m"] },
      options: { "mesh m": {} },
    };
    expect(offerLosses(released, present)).toEqual([
      "p no longer exports the value b",
      "the default list of p lacks mesh m",
      "the catalogue lacks mesh m",
      "mesh m is gone",
    ]);
  });
});
