import { z } from "zod";
import { InputError } from "../errors.js";
import type { Kind, Need, Token } from "./token.js";

/** What a component needs, by the names under which its factory receives them. */
export type Needs = Readonly<Record<string, Token<unknown> | Need<unknown>>>;

/** The values that answer some needs. */
export type Injected<N extends Needs> = {
  readonly [K in keyof N]: NonNullable<N[K]["holds"]>[0];
};

/** The one declaration of a component. Give either `create` or `useClass`. */
export interface Declaration<
  T,
  S extends z.ZodType,
  N extends Needs,
  P extends Record<string, Token<unknown>>,
> {
  readonly kind: Kind<T>;
  /** The name that a case file gives as `type`. */
  readonly type: string;
  readonly description: string;
  /** A `z.strictObject`, with a description on each option. By default there are none. */
  readonly options?: S;
  readonly needs?: N;
  /** The properties of the instance that others may ask for, and the token of each. */
  readonly provides?: P;
  /** Whether it works on a mesh that is split among ranks. By default, as its kind says. */
  readonly distributes?: boolean;
  create?(options: z.output<S>, needs: Injected<N>): NoInfer<T & Injected<P>>;
  /** An `@injectable()` class. It may inject `OPTIONS.key`, and the key of each token in `needs`. */
  readonly useClass?: new (...injected: never[]) => NoInfer<T & Injected<P>>;
}

/** A declaration, whatever its types. */
export interface AnyDeclaration extends Declaration<
  unknown,
  z.ZodType,
  Needs,
  Record<string, Token<unknown>>
> {
  readonly options: z.ZodType;
}

/** A component with its options, as a script passes it to `createSimulation`. */
export class Choice<T> {
  /** Carries the type only. */
  declare readonly holds?: [T];

  constructor(
    readonly declaration: AnyDeclaration,
    readonly options: unknown,
  ) {}

  /** The same choice as a case file writes it. */
  toJSON(): object {
    return { type: this.declaration.type, ...(this.options as object) };
  }
}

/** The function that scripts call to choose a component. */
export interface Component<T, Options> {
  (...options: Record<never, never> extends Options ? [options?: Options] : [options: Options]): Choice<T>;
  readonly declaration: AnyDeclaration;
}

/** A list of components: the default export of a plugin package. */
export type Plugin = readonly { readonly declaration: AnyDeclaration }[];

/** Marks each declaration with the copy of the kernel that made it. Every release uses this same symbol. */
const MADE_BY = Symbol.for("isofront.kernel");
const THIS_COPY = { url: import.meta.url };

/** Refuses a component of another copy of the kernel, whose tokens and errors would not match this one's. */
export function checkKernelCopy(declaration: AnyDeclaration): void {
  const maker = (declaration as { [MADE_BY]?: typeof THIS_COPY })[MADE_BY];
  if (!maker || maker === THIS_COPY) return;
  throw new InputError(
    `${declaration.type} uses a second copy of @isofront/kernel, ${maker.url}, beside ${THIS_COPY.url}. ` +
      "List the kernel under the plugin's peerDependencies, install the plugin and Isofront in one project, and run npm dedupe",
  );
}

/** Declares a component. */
export function component<
  T,
  S extends z.ZodType = z.ZodObject<Record<never, never>, z.core.$strict>,
  N extends Needs = Record<never, never>,
  P extends Record<string, Token<unknown>> = Record<never, never>,
>(declaration: Declaration<T, S, N, P>): Component<T, z.input<S>> {
  if (!declaration.create === !declaration.useClass) {
    throw new TypeError(`The component ${declaration.type} needs either create or useClass.`);
  }
  const { options: schema = z.strictObject({}) } = declaration;
  const general = { ...declaration, options: schema, [MADE_BY]: THIS_COPY } as unknown as AnyDeclaration;
  const choose = (options: unknown = {}): Choice<T> => new Choice(general, options);
  return Object.assign(choose, { declaration: general });
}
