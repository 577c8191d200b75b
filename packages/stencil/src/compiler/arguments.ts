import type { Reduction } from "@isofront/kernel";
import type { Block, Layout } from "../block.js";
import {
  Computed,
  Constant,
  Parameter,
  scalar,
  Variable,
  type Signature,
  type Signatures,
  type Source,
} from "../stencil.js";
import { fingerprint } from "./fingerprint.js";
import { StencilError } from "./interpreter.js";

/** What stands for each kind of parameter while the function runs, symbolically or for real. */
export interface Stand {
  block(slot: number, role: "input" | "output" | "scalar"): unknown;
  /** A number that is passed at run time if `uniform` is set, and known otherwise. */
  number(value: { uniform: number } | { constant: number }, role: "input" | "scalar"): unknown;
  computed(compute: Computed["compute"], values: unknown[]): unknown;
  accumulator(reduction: number): unknown;
}

type Template = (stand: Stand) => unknown;

function isBlock(value: unknown): value is Block {
  return typeof value === "object" && value !== null && "layout" in value && "values" in value;
}

/** The part of a layout that code is compiled for. */
export interface LayoutShape {
  /** The stride along x, if it is 0 or 1. */
  readonly laneStride: 0 | 1 | undefined;
  readonly scale: Layout["scale"];
}

/** The arguments of one call, sorted into blocks, run-time numbers and reductions. */
export class Arguments {
  readonly blocks: Block[] = [];
  readonly layouts: Layout[] = [];
  readonly uniforms: (Variable | number)[] = [];
  readonly reductions: { readonly name: string; readonly kind: Reduction }[] = [];
  /** The name of the parameter that each block was first bound to. */
  readonly blockNames: string[] = [];
  /** Equal for arguments that can share compiled code. */
  key = "";
  private readonly template: Template;

  constructor(
    private readonly stencilName: string,
    signature: Signatures,
    bound: unknown,
  ) {
    this.template = this.sort(signature, bound, "");
    this.key += JSON.stringify([this.reductions, this.layoutOfBlocks, this.layoutShapes]);
  }

  get layoutOfBlocks(): number[] {
    return this.blocks.map(({ layout }) => this.layouts.indexOf(layout));
  }

  get layoutShapes(): LayoutShape[] {
    return this.layouts.map(({ strides: [x], scale }) => ({
      laneStride: x === 0 || x === 1 ? x : undefined,
      scale,
    }));
  }

  /** The object that the stencil's function receives, less its position. */
  present(stand: Stand): object {
    return this.template(stand) as object;
  }

  private refuse(name: string, expected: string): never {
    throw new StencilError(`Stencil ${this.stencilName}: the argument ${name} must be ${expected}`);
  }

  private sort(signature: Signature, bound: unknown, name: string): Template {
    if (typeof signature === "function") return this.sortFixed(signature);
    if (signature instanceof Parameter) return this.sortParameter(signature, bound, name);
    if (Array.isArray(signature)) {
      if (!Array.isArray(bound)) this.refuse(name, "a list");
      this.key += `[${bound.length}`;
      const items = bound.map((item, i) => this.sort(signature[0] as Signature, item, `${name}[${i}]`));
      return (stand) => items.map((item) => item(stand));
    }
    if (typeof bound !== "object" || bound === null) this.refuse(name, "an object");
    this.key += `{${Object.keys(signature).join()}`;
    const entries = Object.entries(signature as Signatures).map(([key, inner]) => {
      return [
        key,
        this.sort(inner, (bound as Record<string, unknown>)[key], name ? `${name}.${key}` : key),
      ] as const;
    });
    return (stand) => Object.fromEntries(entries.map(([key, entry]) => [key, entry(stand)]));
  }

  private sortParameter(
    { role, inner }: Parameter<unknown, unknown>,
    bound: unknown,
    name: string,
  ): Template {
    switch (role) {
      case "optional":
        this.key += bound === undefined ? " absent" : " present";
        return bound === undefined ? () => undefined : this.sort(inner!, bound, name);
      case "fixed":
        return this.sortFixed(bound);
      case "output":
        return isBlock(bound) ? this.sortBlock(bound, role, name) : this.refuse(name, "a block");
      case "input":
      case "scalar":
        return isBlock(bound)
          ? this.sortBlock(bound, role, name)
          : this.sortNumber(bound as Source, role, name);
      default: {
        const reduction = this.reductions.push({ name, kind: role }) - 1;
        return (stand) => stand.accumulator(reduction);
      }
    }
  }

  private sortFixed(value: unknown): Template {
    this.key += ` ${fingerprint(value)}`;
    return () => value;
  }

  private sortBlock(block: Block, role: "input" | "output" | "scalar", name: string): Template {
    if (!this.blocks.includes(block)) {
      this.blocks.push(block);
      this.blockNames.push(name);
    }
    if (!this.layouts.includes(block.layout)) this.layouts.push(block.layout);
    const slot = this.blocks.indexOf(block);
    this.key += ` ${role} ${slot}`;
    return (stand) => stand.block(slot, role);
  }

  private sortNumber(source: Source, role: "input" | "scalar", name: string): Template {
    if (source instanceof Computed && role === "scalar") {
      this.key += ` computed by ${fingerprint(source.compute)}`;
      const values = this.sort([scalar], source.sources, name);
      return (stand) => stand.computed(source.compute, values(stand) as unknown[]);
    }
    if (source instanceof Constant) {
      this.key += ` ${role} is ${fingerprint(source.value)}`;
      return (stand) => stand.number({ constant: source.value }, role);
    }
    if (typeof source !== "number" && !(source instanceof Variable)) this.refuse(name, "a block or a number");
    const uniform = this.uniforms.push(source) - 1;
    this.key += ` ${role} uniform`;
    return (stand) => stand.number({ uniform }, role);
  }
}
