import { InputError } from "../errors.js";
import { checkKernelCopy, type AnyDeclaration, type Plugin } from "./component.js";
import { didYouMean } from "./schema-text.js";
import type { Kind } from "./token.js";

/** Plugins that are loaded only when a case names one of their types. */
export interface Catalogue {
  types(kind: string): readonly string[];
  load(kind: string, type: string): Promise<Plugin>;
}

const sameType = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** Finds components by kind and type name, in any letter case. */
export class Registry {
  private readonly declarations: AnyDeclaration[] = [];

  constructor(
    plugins: readonly Plugin[],
    private readonly catalogue?: Catalogue,
  ) {
    for (const plugin of plugins) this.add(plugin);
  }

  async find(kind: Kind<unknown>, type: string): Promise<AnyDeclaration> {
    const listed = this.catalogue?.types(kind.name).find((each) => sameType(each, type));
    // It is loaded even if a plugin has a type of that name, so that neither hides the other.
    if (this.catalogue && listed) this.add(await this.catalogue.load(kind.name, listed));
    const found = this.lookUp(kind, type);
    if (found) return found;
    const types = this.types(kind);
    const hint =
      didYouMean(type, types) || (types.length > 0 ? " If a plugin has it, list that in `plugins`." : "");
    throw new InputError(`there is no ${kind.name} of type "${type}".${hint} ${this.accepted(kind)}`);
  }

  /** A sentence that lists the types of a kind. */
  accepted(kind: Kind<unknown>): string {
    const types = this.types(kind);
    return types.length > 0 ? `Accepted: ${types.join(", ")}` : "Pass a plugin that has one in `plugins`";
  }

  private types(kind: Kind<unknown>): string[] {
    const loaded = this.declarations.filter((d) => d.kind.name === kind.name).map((d) => d.type);
    return [...new Set([...loaded, ...(this.catalogue?.types(kind.name) ?? [])])].sort();
  }

  private lookUp(kind: Kind<unknown>, type: string): AnyDeclaration | undefined {
    return this.declarations.find((d) => d.kind.name === kind.name && sameType(d.type, type));
  }

  add(plugin: Plugin): void {
    for (const { declaration } of plugin) {
      checkKernelCopy(declaration);
      const { kind, type } = declaration;
      const earlier = this.lookUp(kind, type);
      if (earlier === declaration) continue;
      if (earlier) {
        throw new InputError(
          `two plugins declare the ${kind.name} type "${type}". Remove one, or rename its type`,
        );
      }
      this.declarations.push(declaration);
    }
  }
}
