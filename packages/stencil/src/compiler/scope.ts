import { Unsupported, type Path } from "./branches.js";

/** A variable, and the path on which it was declared. */
export interface Binding {
  value: unknown;
  readonly home: Path;
}

const GLOBALS = new Map<string, unknown>([
  ["Math", Math],
  ["Number", Number],
  ["Array", Array],
  ["Infinity", Infinity],
  ["NaN", NaN],
  ["undefined", undefined],
]);

export class Scope {
  readonly bindings = new Map<string, Binding>();

  constructor(private readonly outer?: Scope) {}

  find(name: string): Binding {
    const binding = this.bindings.get(name);
    if (binding) return binding;
    if (this.outer) return this.outer.find(name);
    if (GLOBALS.has(name)) return { value: GLOBALS.get(name), home: [] };
    throw new Unsupported(`"${name}" comes from outside; pass it in the signature, or through helper()`);
  }
}
