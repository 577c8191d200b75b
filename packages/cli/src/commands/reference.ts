import { didYouMean, InputError, listOptions, type AnyDeclaration, type OptionText } from "@isofront/kernel";
import { Refusal } from "@isofront/case-file";
import { PACKAGES } from "../catalogue.js";
import { loadPlugin } from "../plugin-loading.js";
import { table } from "../table.js";

/** What the commands that describe components take. */
export interface ReferenceOptions {
  /** Further packages or paths, whose components are included. */
  readonly plugin?: readonly string[];
}

/** A component, and the package that has it. */
export interface CatalogueEntry {
  readonly kind: string;
  readonly type: string;
  readonly packageName: string;
  /** Left out if the package is not installed. */
  readonly declaration?: AnyDeclaration;
}

/** Every component of our packages and of some further plugins, grouped by kind. */
export async function catalogueEntries(plugins: readonly string[] = []): Promise<CatalogueEntry[]> {
  const entries: CatalogueEntry[] = [];
  for (const [name, kinds] of Object.entries(PACKAGES)) {
    const packageName = `@isofront/${name}`;
    const plugin = await loadPlugin(packageName, ".").catch((error: unknown) => {
      if (error instanceof InputError) return [];
      throw error;
    });
    for (const [kind, types] of Object.entries(kinds)) {
      const declared = plugin.map(({ declaration }) => declaration).filter((each) => each.kind.name === kind);
      entries.push(
        ...types.map((type) => ({
          kind,
          type,
          packageName,
          declaration: declared.find((each) => each.type === type),
        })),
      );
    }
  }
  for (const packageName of plugins) {
    for (const { declaration } of await loadPlugin(packageName, "."))
      entries.push({ kind: declaration.kind.name, type: declaration.type, packageName, declaration });
  }
  const order = [...new Set(["mesh", "interface", "physics", "output", ...entries.map(({ kind }) => kind)])];
  return entries.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
}

function summary({ declaration, packageName }: CatalogueEntry): string {
  return declaration?.description ?? `Not installed: npm install ${packageName}`;
}

export async function list({ plugin }: ReferenceOptions): Promise<void> {
  const entries = await catalogueEntries(plugin);
  for (const kind of new Set(entries.map((entry) => entry.kind))) {
    console.log(
      `${kind}\n${table(entries.filter((entry) => entry.kind === kind).map((entry) => [entry.type, summary(entry)]))}`,
    );
  }
}

function optionLines({ key, accepts, description, required, default: fallback }: OptionText): string {
  const status = required
    ? "required"
    : fallback === undefined
      ? "optional"
      : `default ${JSON.stringify(fallback)}`;
  return `  ${key}: ${accepts} (${status})${description ? `\n      ${description}` : ""}`;
}

export async function describe(type: string, { plugin }: ReferenceOptions): Promise<void> {
  const entries = await catalogueEntries(plugin);
  const matches = entries.filter((entry) => entry.type.toLowerCase() === type.toLowerCase());
  if (matches.length === 0) {
    const types = entries.map((entry) => entry.type);
    throw new Refusal(`there is no type "${type}".${didYouMean(type, types)} Accepted: ${types.join(", ")}`);
  }
  for (const entry of matches) {
    const options = entry.declaration ? listOptions(entry.declaration.options) : [];
    console.log(
      [
        `${entry.type} (${entry.kind}, from ${entry.packageName})`,
        summary(entry),
        ...options.map(optionLines),
      ].join("\n"),
    );
  }
}
