import type { Choice } from "./component.js";

/** What happens when no component provides a token, or none takes it. */
export interface TokenOptions {
  /** The component to add. */
  readonly fallback?: () => Choice<unknown>;
  /** Failing that, what the error tells the user to do. */
  readonly hint?: string;
  /**
   * Marks a contribution, such as a force, which is lost unless some component needs the token. A case in which none
   * does is refused, with this advice.
   */
  readonly ifUntaken?: string;
}

/** A typed name for something that one component provides and others need. */
export interface Token<T> extends TokenOptions {
  readonly name: string;
  /** The tsyringe token, for `@inject(TOKEN.key)`. */
  readonly key: symbol;
  /** Carries the type only. */
  readonly holds?: [T];
}

/** Makes a token. Two tokens are the same only if they are the same object. */
export function token<T>(name: string, options: TokenOptions = {}): Token<T> {
  return { name, key: Symbol(name), ...options };
}

/** A family of interchangeable components. As a token, it gives those that the case names at its top level. */
export interface Kind<T> extends Token<T> {
  readonly description: string;
  /** Whether its components work on a mesh that is split among ranks, as formulas for one cell do. Not by default. */
  readonly distributes?: boolean;
}

/** Makes a kind. Use `part(kind)` to let users choose one of its components in an option. */
export function kind<T>(
  name: string,
  description: string,
  options: TokenOptions & Pick<Kind<T>, "distributes"> = {},
): Kind<T> {
  return { ...token<T>(name, options), description };
}

/** A token, and how it is asked for. */
export interface Need<T> {
  readonly token: Token<unknown>;
  readonly count: "one" | "optional" | "all";
  readonly late: boolean;
  /** Carries the type only. */
  readonly holds?: [T];
}

/** Asks for a token that may have no provider. */
export function optional<T>(token: Token<T>): Need<T | undefined> {
  return { token, count: "optional", late: false };
}

/** Asks for every provider of a token, in the order of the case. */
export function all<T>(token: Token<T>): Need<readonly T[]> {
  return { token, count: "all", late: false };
}

/** Asks for a getter that works from the `start` stage on. It lets two components feed each other. */
export function later<T>(need: Token<T> | Need<T>): Need<() => T> {
  const { token, count } = asNeed(need);
  return { token, count, late: true };
}

export function asNeed<T>(need: Token<T> | Need<T>): Need<T> {
  return "token" in need ? need : { token: need, count: "one", late: false };
}
