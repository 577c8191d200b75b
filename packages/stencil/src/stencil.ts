import type { Reduction } from "@isofront/kernel";
import type { Block } from "./block.js";

/** A block, as a stencil reads it around the current cell. Offsets must be known at set-up. */
export interface Input {
  readonly here: number;
  /** The value `steps` cells away along an axis. */
  at(axis: number, steps: number): number;
  /** The same block, seen from a cell `steps` away: `phi.shifted(0, 1).at(1, -1)`. */
  shifted(axis: number, steps: number): Input;
}

/** A block that a stencil writes. It may not look at a cell that another cell's turn writes. */
export interface Output extends Input {
  set(value: number): void;
  shifted(axis: number, steps: number): Output;
}

/** Gathers one value from each cell into a sum, minimum or maximum. */
export interface Accumulator {
  add(value: number): void;
}

/** A number that may change between runs of a call. */
export class Variable {
  constructor(public value = 0) {}
}

/** A number that is compiled in, so that a factor of 1 or a term of 0 costs nothing. */
export class Constant {
  constructor(readonly value: number) {}
}

/** A function of other sources, for a `scalar`. It is compiled into each stencil that takes it, and so needs no memory. */
export class Computed {
  constructor(
    readonly compute: (values: readonly number[]) => number,
    readonly sources: readonly Source[],
  ) {}
}

/** What may be bound to an `input` or a `scalar`. Plain numbers are passed at run time, so one compile serves all. */
export type Source = Block | Variable | Constant | Computed | number;

/** A parameter that the function sees as `Seen`, and that is bound to a `Bound`. */
export class Parameter<Seen, Bound> {
  /** Carries the types only. */
  declare readonly types?: { seen: Seen; bound: Bound };

  constructor(
    readonly role: "input" | "output" | "scalar" | "fixed" | "optional" | Reduction,
    readonly inner?: Signature,
  ) {}
}

/** A function that a stencil may call. It is inlined, so it may use only its arguments and `Math`. */
export type Inlinable = (...args: never[]) => unknown;

/** A parameter, a list of them written `[input]`, a group of them, or a function to inline. */
export type Signature = Parameter<unknown, unknown> | Inlinable | readonly Signature[] | Signatures;

/** Parameters by name. */
export interface Signatures {
  readonly [name: string]: Signature;
}

/** What the function sees for a signature. */
export type Seen<S> =
  S extends Parameter<infer T, unknown>
    ? T
    : S extends Inlinable
      ? S
      : S extends readonly (infer Item)[]
        ? readonly Seen<Item>[]
        : { readonly [K in keyof S]: Seen<S[K]> };

/** The names of a group that take an argument. */
export type BoundName<S, K extends keyof S> = S[K] extends Inlinable | Parameter<Accumulator, never>
  ? never
  : K;

/** What is bound to a signature. */
export type Bound<S> =
  S extends Parameter<unknown, infer T>
    ? T
    : S extends readonly (infer Item)[]
      ? readonly Bound<Item>[]
      : { readonly [K in keyof S as BoundName<S, K>]: Bound<S[K]> };

/** The sums, minima and maxima of one run. */
export type Results<S> = {
  readonly [K in keyof S as S[K] extends Parameter<Accumulator, never> ? K : never]: number;
};

/** Values to read, here and nearby. */
export const input = new Parameter<Input, Source>("input");
/** Values to write. */
export const output = new Parameter<Output, Block>("output");
/** A number: the same everywhere, or a block's value here. */
export const scalar = new Parameter<number, Source>("scalar");
/** A sum over the cells, returned by `run()`. */
export const sum = new Parameter<Accumulator, never>("sum");
/** The least value over the cells, returned by `run()`. */
export const minimum = new Parameter<Accumulator, never>("minimum");
/** The greatest value over the cells, returned by `run()`. */
export const maximum = new Parameter<Accumulator, never>("maximum");

/** Anything that is known at set-up: an axis, an option, a table of weights, a function from another plugin. */
export function fixed<T>(): Parameter<T, T> {
  return new Parameter("fixed");
}

/** A parameter that may be bound to `undefined`. The code that asks for it is then left out. */
export function optional<const S extends Signature>(
  inner: S,
): Parameter<Seen<S> | undefined, Bound<S> | undefined> {
  return new Parameter("optional", inner);
}

/** What every stencil is given. */
export interface Position {
  /** `[0]`, `[0, 1]` or `[0, 1, 2]`. */
  readonly axes: readonly number[];
  /** The index of the current cell. */
  readonly index: readonly number[];
}

/** A function of one cell, with its parameters. */
export interface Stencil<S extends Signatures> {
  readonly name: string;
  readonly signature: S;
  body(cell: Seen<S> & Position): void;
}

/**
 * Declares a stencil. The function is compiled from its source text, so every outside name but `Math` must arrive
 * through the signature.
 */
export function stencil<const S extends Signatures>(
  name: string,
  signature: S,
  body: (cell: Seen<S> & Position) => void,
): Stencil<S> {
  return { name, signature, body };
}

/** How a function made by `helper` came about. */
export interface Recipe {
  readonly uses: object;
  readonly make: Inlinable;
}

export const recipes = new WeakMap<Inlinable, Recipe>();

/** Makes a function for stencils that needs other functions or tables. It also works as a plain function. */
export function helper<Uses extends object, F extends Inlinable>(uses: Uses, make: (uses: Uses) => F): F {
  const made = make(uses);
  recipes.set(made, { uses, make });
  return made;
}
