import "reflect-metadata";
import { container, instancePerContainerCachingFactory, type DependencyContainer } from "tsyringe";
import { formatPath, InputError, locatedAt } from "../errors.js";
import type { Participant } from "../interfaces/participant.js";
import { OPTIONS } from "./environment.js";
import { mapLeaves, Plan, type Planner } from "./planning.js";
import { asNeed, type Need, type Token } from "./token.js";

/** A created component. */
export interface Member {
  readonly plan: Plan;
  readonly instance: Participant;
  /** Under a mesh of several levels, the one that it works on. */
  readonly level?: number;
}

/** How messages name a component. */
export function label({ declaration, path }: Plan): string {
  return path.length > 0 ? `${declaration.type} (${formatPath(path)})` : declaration.type;
}

function needsOf(plan: Plan): Need<unknown>[] {
  return Object.values(plan.declaration.needs ?? {}).map(asNeed);
}

function partsOf(plan: Plan): Plan[] {
  const parts: Plan[] = [];
  mapLeaves(plan.options, (leaf) => leaf instanceof Plan && parts.push(leaf));
  return parts;
}

/**
 * Wires the components of one simulation in a tsyringe child container. tsyringe lets a second provider win
 * silently and overflows the stack on a cycle, so both are looked for here first.
 */
export class Assembly {
  /** In the order of creation: each after those that it needs. */
  readonly members: Member[] = [];
  private readonly container: DependencyContainer;
  private readonly levels: Assembly[] = [];
  private readonly providers = new Map<Token<unknown>, Plan[]>();
  private readonly keys = new Map<Plan, symbol>();

  constructor(
    private readonly planner: Planner,
    private readonly parent?: Assembly,
  ) {
    this.container = (parent?.container ?? container).createChildContainer();
  }

  /** Its own members, and then those of each level. */
  get allMembers(): Member[] {
    const nested = this.levels.flatMap(({ members }, level) => members.map((each) => ({ ...each, level })));
    return [...this.members, ...nested];
  }

  /** Makes an assembly that sees the tokens of this one. The last one answers for those that this one lacks. */
  addLevel(): Assembly {
    this.levels.push(new Assembly(this.planner, this));
    return this.levels.at(-1)!;
  }

  /** Makes a ready value available to every component. */
  supply<T>(token: Token<T>, value: T): void {
    this.container.register(token.key, { useValue: value });
  }

  /** Creates some components. Those at the top level of the case also provide their kind. */
  async build(given: readonly Plan[], topLevel: readonly Plan[]): Promise<void> {
    const plans = [...given];
    for (const plan of topLevel)
      if (plans.includes(plan)) this.provide(plan.declaration.kind, plan, (instance) => instance);
    for (const plan of plans) this.register(plan);
    for (const plan of plans)
      for (const need of needsOf(plan)) plans.push(...(await this.addFallback(need.token)));
    for (const plan of plans) for (const need of needsOf(plan)) this.checkProviders(plan, need);
    for (const plan of this.inOrder(plans)) this.instanceOf(plan);
  }

  resolve<T>(request: Token<T> | Need<T>): T {
    const need = asNeed(request);
    const { key } = need.token;
    if (need.late) return (() => this.resolve({ ...need, late: false })) as T;
    const present = this.has(need.token);
    if (!present && this.levels.length > 0) return this.levels.at(-1)!.resolve(need);
    if (need.count === "all") return (present ? this.container.resolveAll(key) : []) as T;
    if (!present && need.count === "one") throw new Error(`Nothing provides "${need.token.name}".`);
    return (present ? this.container.resolve(key) : undefined) as T;
  }

  /** Tears every component down, even if one of them throws. */
  async dispose(): Promise<void> {
    const errors: unknown[] = [];
    for (const level of this.levels.splice(0).reverse())
      await level.dispose().catch((error) => errors.push(error));
    for (const { instance } of this.members.splice(0).reverse()) {
      try {
        await instance.dispose?.();
      } catch (error) {
        errors.push(error);
      }
    }
    this.container.reset();
    if (errors.length > 0) throw errors[0];
  }

  private has(token: Token<unknown>): boolean {
    return this.container.isRegistered(token.key) || !!this.parent?.has(token);
  }

  private instanceOf(plan: Plan): unknown {
    return this.container.resolve(this.keys.get(plan)!);
  }

  private provide(token: Token<unknown>, plan: Plan, pick: (instance: unknown) => unknown): void {
    this.providers.set(token, [...(this.providers.get(token) ?? []), plan]);
    this.container.register(token.key, { useFactory: () => pick(this.instanceOf(plan)) });
  }

  private register(plan: Plan): void {
    const key = Symbol(plan.declaration.type);
    this.keys.set(plan, key);
    const useFactory = instancePerContainerCachingFactory((scope) => this.create(plan, scope));
    this.container.register(key, { useFactory });
    for (const [property, token] of Object.entries(plan.declaration.provides ?? {})) {
      this.provide(token, plan, (instance) => (instance as Record<string, unknown>)[property]);
    }
  }

  /** Returns the plans that it added. */
  private async addFallback(token: Token<unknown>): Promise<Plan[]> {
    if (!token.fallback || this.has(token)) return [];
    const choice = token.fallback();
    const planned = this.planner.plans.length;
    const plan = await this.planner.plan(choice.declaration.kind, choice, []);
    const added = this.planner.plans.slice(planned);
    for (const each of added) this.register(each);
    if (plan.declaration.kind === token) this.provide(token, plan, (instance) => instance);
    return added;
  }

  private checkProviders(plan: Plan, { token, count }: Need<unknown>): void {
    const providers = this.providers.get(token) ?? [];
    const { type } = plan.declaration;
    if (count === "one" && !this.has(token)) {
      const hint = [...this.providers.keys()].some(({ name }) => name === token.name)
        ? "A token of the same name is provided, so the package that defines it may be installed twice. Run npm dedupe."
        : (token.hint ?? "Add a component that provides it.");
      throw new InputError(`${type} needs "${token.name}", which nothing provides. ${hint}`, plan.path);
    }
    if (count !== "all" && providers.length > 1) {
      const names = providers.map(label).join(" and ");
      throw new InputError(
        `${type} needs one "${token.name}", but ${names} each provide it. Keep one.`,
        plan.path,
      );
    }
  }

  private inOrder(plans: readonly Plan[]): Set<Plan> {
    const ordered = new Set<Plan>();
    const visit = (plan: Plan, waiting: readonly Plan[]): void => {
      if (ordered.has(plan)) return;
      if (waiting.includes(plan)) {
        const cycle = [...waiting.slice(waiting.indexOf(plan)), plan].map(label).join(" needs ");
        throw new InputError(`${cycle}. Break the cycle by asking for one token with later().`, plan.path);
      }
      const providers = needsOf(plan).flatMap((need) =>
        need.late ? [] : (this.providers.get(need.token) ?? []),
      );
      for (const first of [...partsOf(plan), ...providers]) visit(first, [...waiting, plan]);
      ordered.add(plan);
    };
    for (const plan of plans) visit(plan, []);
    return ordered;
  }

  /** A provider may refuse whoever asks for a token, by throwing from the property that holds it. */
  private resolveFor({ declaration, path }: Plan, need: Need<unknown>): unknown {
    try {
      return this.resolve(need);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`${declaration.type} cannot be used here: ${error.message}`, path);
    }
  }

  private create(plan: Plan, scope: DependencyContainer): unknown {
    const { declaration } = plan;
    const options = mapLeaves(plan.options, (leaf) => (leaf instanceof Plan ? this.instanceOf(leaf) : leaf));
    const needs = Object.entries(declaration.needs ?? {}).map(([name, need]) => ({
      name,
      need: asNeed(need),
    }));
    const values = Object.fromEntries(needs.map(({ name, need }) => [name, this.resolveFor(plan, need)]));
    let instance: unknown;
    try {
      if (declaration.useClass) {
        const own = scope.createChildContainer().register(OPTIONS.key, { useValue: options });
        for (const { name, need } of needs) own.register(need.token.key, { useFactory: () => values[name] });
        instance = own.resolve(declaration.useClass as new () => unknown);
      } else {
        instance = declaration.create?.(options, values);
      }
    } catch (error) {
      throw locatedAt(plan.path, error);
    }
    this.members.push({ plan, instance: instance as Participant });
    return instance;
  }
}
