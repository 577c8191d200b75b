import { z } from "zod";
import { InputError, locatedAt, type Path } from "../errors.js";
import type { Warnings } from "../interfaces/warnings.js";
import { checkKernelCopy, Choice, type AnyDeclaration, type Component, type Plugin } from "./component.js";
import type { CaseParameters, Environment } from "./environment.js";
import { Registry } from "./registry.js";
import type { Kind } from "./token.js";
import { validate } from "./validation.js";

/** What an option may use to find its value. */
export interface ReadContext {
  readonly parameters: CaseParameters;
  readonly environment: Environment;
  /** The place of the option in the case. */
  readonly path?: Path;
  readonly warnings?: Warnings;
  /** Puts off a look at the option until the initial state is set, and no more input can be refused. */
  onceStarted?(action: (time: number) => void): void;
}

/** A component as a script or a case file names it. */
export type ChoiceInput<T> =
  Choice<T> | string | { readonly type: string; readonly [option: string]: unknown };

/** A component whose options were checked, not yet created. */
export class Plan {
  constructor(
    readonly declaration: AnyDeclaration,
    /** It holds a `Plan` in the place of each part. */
    readonly options: unknown,
    readonly path: Path,
  ) {}
}

/** Stands in parsed options for a value that needs the context. */
class Pending {
  constructor(readonly resolve: (planner: Planner, path: Path) => unknown) {}
}

/**
 * An option whose value depends on the case around it: a formula that uses parameters, say, or a file.
 * Give it a default with `.prefault()`.
 */
export function contextual<S extends z.ZodType, T>(
  schema: S,
  read: (value: z.output<S>, context: ReadContext) => T | Promise<T>,
): z.ZodType<T, z.input<S>> {
  const pending = (value: z.output<S>): Pending =>
    new Pending(async (planner, path) => {
      try {
        const { parameters, environment, warnings, inspections } = planner;
        const onceStarted = (action: (time: number) => void): void => void inspections.push(action);
        return await read(value, { parameters, environment, path, warnings, onceStarted });
      } catch (error) {
        throw locatedAt(path, error);
      }
    });
  return schema.transform(pending) as unknown as z.ZodType<T, z.input<S>>;
}

/**
 * An option that chooses a component of a kind. The owner receives the instance. Give a default with `.prefault()`.
 * @param builtIn - Components that can be chosen by name without being listed as a plugin.
 */
export function part<T>(kind: Kind<T>, builtIn: Plugin = []): z.ZodType<T, ChoiceInput<T>> {
  const schema = z
    .custom((value) => value !== undefined)
    .meta({
      accepts: `a component of kind ${kind.name}: its type name, or { type, ...options }`,
      kind: kind.name,
    })
    .transform((value) => new Pending((planner, path) => planner.plan(kind, value, path, builtIn)));
  return schema as unknown as z.ZodType<T, ChoiceInput<T>>;
}

/** An option that stands for one component, and takes that component's options. The owner receives the instance. */
export function shorthand<T, Options>({ declaration }: Component<T, Options>): z.ZodType<T, Options> {
  const pending = (parsed: unknown): Pending =>
    new Pending((planner, path) => planner.adopt(declaration, parsed, path));
  return declaration.options.transform(pending) as unknown as z.ZodType<T, Options>;
}

/** Like `shorthand`, for a component that is loaded only if the case has the entry. Its type is the name of its kind. */
export function section<T>(
  kind: Kind<T>,
  accepts: string,
): z.ZodType<T, Choice<T> | Record<string, unknown>> {
  const schema = z
    .custom((value) => value !== undefined)
    .meta({ accepts, section: kind.name })
    .transform((value) => new Pending((planner, path) => planner.planSection(kind, value, path)));
  return schema as unknown as z.ZodType<T, Choice<T> | Record<string, unknown>>;
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** Also one of another copy of the kernel, so that it can be refused as such. */
function isChoice(value: unknown): value is Choice<unknown> {
  return value instanceof Object && !isPlain(value) && "declaration" in value && "options" in value;
}

/** Rebuilds nested lists and plain objects with each leaf replaced. */
export function mapLeaves(
  tree: unknown,
  replace: (leaf: unknown, path: Path) => unknown,
  path: Path = [],
): unknown {
  if (Array.isArray(tree)) return tree.map((item, i) => mapLeaves(item, replace, [...path, i]));
  if (!isPlain(tree)) return replace(tree, path);
  return Object.fromEntries(Object.entries(tree).map(([k, v]) => [k, mapLeaves(v, replace, [...path, k])]));
}

/** Checks a whole case and finds its components, before anything is created. */
export class Planner {
  /** Every component of the case, parts before their owners. */
  readonly plans: Plan[] = [];
  readonly parameters: Record<string, number> = {};
  /** What options have put off until the start. */
  readonly inspections: ((time: number) => void)[] = [];
  private readonly registry: Registry;

  constructor(
    readonly environment: Environment,
    readonly warnings?: Warnings,
  ) {
    this.registry = new Registry(environment.plugins ?? [], environment.catalogue);
  }

  /** Checks input and resolves its contextual options. All mistakes at one depth are reported together. */
  async read(schema: z.ZodType, input: unknown, path: Path): Promise<unknown> {
    return this.resolve(this.validate(schema, input, path), path);
  }

  private async resolve(parsed: unknown, path: Path): Promise<unknown> {
    const pending = new Map<unknown, () => unknown>();
    mapLeaves(
      parsed,
      (leaf, at) => leaf instanceof Pending && pending.set(leaf, () => leaf.resolve(this, at)),
      path,
    );
    const values = new Map<unknown, unknown>();
    const refusals: InputError[] = [];
    for (const [leaf, resolve] of pending) {
      try {
        values.set(leaf, await resolve());
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refusals.push(error);
      }
    }
    if (refusals.length > 0) throw new InputError(refusals.flatMap((error) => error.problems));
    return mapLeaves(parsed, (leaf) => (leaf instanceof Pending ? values.get(leaf) : leaf));
  }

  validate<S extends z.ZodType>(schema: S, input: unknown, path: Path): z.output<S> {
    const { readNumber } = this.environment;
    try {
      return validate(schema, input, readNumber && ((text) => readNumber(text, this.parameters)));
    } catch (error) {
      throw locatedAt(path, error);
    }
  }

  async plan(kind: Kind<unknown>, input: unknown, path: Path, builtIn: Plugin = []): Promise<Plan> {
    this.registry.add(builtIn);
    const { declaration, options } = isChoice(input) ? input : await this.choose(kind, input, path);
    checkKernelCopy(declaration);
    if (declaration.kind !== kind) {
      throw new InputError(
        `expected kind ${kind.name}; ${declaration.type} is of kind ${declaration.kind.name}`,
        path,
      );
    }
    return this.adopt(declaration, this.validate(declaration.options, options, path), path);
  }

  async planSection(kind: Kind<unknown>, input: unknown, path: Path): Promise<Plan> {
    if (isChoice(input)) return this.plan(kind, input, path);
    const { declaration } = await this.choose(kind, kind.name, path);
    return this.plan(kind, new Choice(declaration, input), path);
  }

  /** Plans a component whose options have been validated. */
  async adopt(declaration: AnyDeclaration, parsed: unknown, path: Path): Promise<Plan> {
    const plan = new Plan(declaration, await this.resolve(parsed, path), path);
    this.plans.push(plan);
    return plan;
  }

  private async choose(kind: Kind<unknown>, input: unknown, path: Path): Promise<Choice<unknown>> {
    const { type, ...options } = isPlain(input) ? input : { type: input };
    if (typeof type !== "string") {
      throw new InputError(
        `expected { type, ...options }, with a type. ${this.registry.accepted(kind)}`,
        path,
      );
    }
    try {
      return new Choice(await this.registry.find(kind, type), options);
    } catch (error) {
      throw locatedAt(isPlain(input) ? [...path, "type"] : path, error);
    }
  }
}
