import { didYouMean, formatPath, InputError, type Path, type Problem } from "@isofront/kernel";
import {
  isCollection,
  isMap,
  isNode,
  isScalar,
  LineCounter,
  parseDocument,
  visit,
  type Document,
  type Node,
} from "yaml";

const DEEPEST = 64;
/** How often a value may be repeated through aliases, counting those within aliases. */
const MOST_ALIASES = 100;

interface Override {
  readonly path: Path;
  readonly text: string;
  readonly value: unknown;
}

/** Bad input whose message is complete, place included. */
export class Refusal extends Error {}

/** The parser recurses and is slow to give up, so depth is looked at first, in brackets, indents and the dashes that open lists. */
function checkDepth(text: string, file: string): void {
  let brackets = 0;
  const indents: number[] = [];
  text.split("\n").forEach((line, n) => {
    const [, spaces, dashes] = /^( *)([-? ]*)/.exec(line)!;
    if (line.trim() === "" || line.trim().startsWith("#")) return;
    while ((indents.at(-1) ?? -1) >= spaces.length) indents.pop();
    let deepest = indents.push(spaces.length) + dashes.replaceAll(" ", "").length;
    for (const [mark] of line.replace(/(^|\s)#.*/, "").matchAll(/[[\]{}]/g)) {
      brackets += "[{".includes(mark) ? 1 : -1;
      deepest = Math.max(deepest, brackets);
    }
    if (deepest > DEEPEST) throw new Refusal(`${file}:${n + 1}: a case may be nested ${DEEPEST} levels deep`);
  });
}

const STRAY_TAG = "YAML takes a ! at the start of a value for a tag, and drops it. Put the formula in quotes";

/** The first value that starts with a single, unquoted `!`. */
function strayTag(document: Document): Node | undefined {
  let found: Node | undefined;
  visit(document, { Node: (_, node) => void (node.tag?.startsWith("!") && (found ??= node)) });
  return found;
}

/** Plain data, in which what aliases share is copied. */
function plain(document: Document, place: string): unknown {
  try {
    // Through JSON, since an alias may make a value contain itself.
    return JSON.parse(JSON.stringify(document.toJS({ maxAliasCount: MOST_ALIASES }), finiteOrText));
  } catch (error) {
    const [message] = (error as Error).message.split("\n");
    const tooMany = `aliases may repeat a value ${MOST_ALIASES} times. Use parameters in their place`;
    throw new Refusal(`${place}: ${message.includes("alias count") ? tooMany : message}`);
  }
}

/** A copy of some data with one value replaced. Lists and maps on the way to it are made if they are missing. */
function withValue(tree: unknown, { path, text, value }: Override, depth = 0): unknown {
  if (depth === path.length) return value;
  const key = path[depth];
  const parent = tree ?? (typeof key === "number" ? [] : {});
  const refuse = (holds: string): never => {
    throw new Refusal(`--set ${text}: ${formatPath(path.slice(0, depth))} is ${holds}`);
  };
  if (typeof parent !== "object") return refuse("a single value");
  const inner = Object.hasOwn(parent, key) ? (parent as Record<string, unknown>)[key] : undefined;
  const changed = (): unknown => withValue(inner, { path, text, value }, depth + 1);
  if (!Array.isArray(parent)) return { ...parent, [key]: changed() };
  if (typeof key !== "number" || key > parent.length)
    return refuse(`a list of ${parent.length}; give the number of an entry, from 0`);
  return parent.toSpliced(key, 1, changed());
}

/** A case file in YAML or JSON, which remembers where each value stands. */
export class CaseDocument {
  private readonly lines = new LineCounter();
  private readonly document: Document;
  private readonly overrides: Override[] = [];
  private readonly original: string;

  /** @param file - What messages call it. */
  constructor(
    text: string,
    readonly file: string,
  ) {
    // Text pasted from a web page has no-break spaces, which YAML would take for letters.
    this.original = text.replaceAll("\u00a0", " ");
    checkDepth(this.original, file);
    this.document = parseDocument(this.original, {
      lineCounter: this.lines,
      prettyErrors: false,
      merge: true,
      logLevel: "error",
    });
    const tagged = strayTag(this.document);
    if (tagged) throw new Refusal(`${file}:${this.lines.linePos(tagged.range?.[0] ?? 0).line}: ${STRAY_TAG}`);
    const [error] = [...this.document.errors, ...this.document.warnings];
    if (error) {
      const { line } = this.lines.linePos(error.pos[0]);
      const hint = /\?.*:/.test(this.original.split("\n")[line - 1] ?? "")
        ? ". Put a formula that has a ? b : c in quotes"
        : "";
      throw new Refusal(`${file}:${line}: ${error.message}${hint}`);
    }
    if (!isMap(this.document.contents))
      throw new Refusal(`${file}:1: expected a case, with keys such as mesh, interface, physics and time`);
  }

  /** The text of the case, with its overrides noted below it. */
  get text(): string {
    return this.original + this.overrides.map(({ text }) => `\n# with --set ${text}`).join("");
  }

  /** Applies `key.path=value`. Entries of lists are `physics.0` or `physics[0]`. */
  set(text: string): void {
    const [, keys, given] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    checkDepth(given ?? "", `--set ${keys}`);
    const value = parseDocument(given ?? "", { logLevel: "error" });
    if (strayTag(value)) throw new Refusal(`--set ${text}: ${STRAY_TAG}`);
    if (!keys || value.errors.length > 0)
      throw new Refusal(
        `--set ${text}: expected key=value with the value in YAML, such as mesh.cells=[128,256]`,
      );
    const path = keys
      .split(/[.[\]]+/)
      .filter(Boolean)
      .map((key) => (/^\d+$/.test(key) ? Number(key) : key.trim()));
    if (path.length === 0 || path.length > DEEPEST)
      throw new Refusal(`--set ${text}: expected a path of 1 to ${DEEPEST} keys`);
    const override = { path, text, value: plain(value, `--set ${text}`) };
    this.changed([...this.overrides, override]);
    this.overrides.push(override);
  }

  /** The entries of the case. A key with nothing after it is a section that is left out, and `$schema` is for editors. */
  content(): Record<string, unknown> {
    const content = Object.fromEntries(
      Object.entries(this.changed(this.overrides)).filter(
        ([key, value]) => value !== null && key !== "$schema",
      ),
    );
    this.refuseStrayParameters(content);
    return content;
  }

  /** A parameter that is set and stands nowhere else is misspelt, and a sweep over it would change nothing. */
  private refuseStrayParameters(content: Record<string, unknown>): void {
    const words = (text: string): string[] => text.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? [];
    for (const { path, text } of this.overrides) {
      if (path.length !== 2 || path[0] !== "parameters") continue;
      const name = String(path[1]);
      if (words(JSON.stringify(content)).filter((word) => word === name).length > 1) continue;
      const others = Object.keys(content.parameters ?? {}).filter((each) => each !== name);
      throw new Refusal(
        `--set ${text}: nothing in the case uses the parameter "${name}".${didYouMean(name, others)}`,
      );
    }
  }

  private changed(overrides: readonly Override[]): Record<string, unknown> {
    const content = overrides.reduce((tree, each) => withValue(tree, each), plain(this.document, this.file));
    return content as Record<string, unknown>;
  }

  /** Puts the file and line before each problem of an `InputError`. Other errors are returned as they are. */
  locate(error: unknown): unknown {
    return error instanceof InputError
      ? new Refusal(error.problems.map((problem) => this.describe(problem)).join("\n"))
      : error;
  }

  private describe({ path, message }: Problem): string {
    if (path.length === 0) return `${this.file}: ${message}`;
    const override = this.overrides.findLast((each) => each.path.every((key, i) => key === path[i]));
    return `${override ? `--set ${override.text}` : `${this.file}:${this.lineOf(path)}`}: ${formatPath(path)}: ${message}`;
  }

  /** The line of the deepest key on the path that the file has. */
  private lineOf(path: Path): number {
    let node: unknown = this.document.contents;
    let offset = (node as Node).range?.[0] ?? 0;
    for (const key of path) {
      if (!isCollection(node)) break;
      const pair = isMap(node)
        ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
        : undefined;
      const marker: unknown = pair ? pair.key : node.get(key, true);
      if (isNode(marker) && marker.range) offset = marker.range[0];
      node = pair ? pair.value : marker;
    }
    return this.lines.linePos(offset).line;
  }
}

/** JSON has no infinity. As text, it is refused where it stands. */
function finiteOrText(_: string, value: unknown): unknown {
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}
