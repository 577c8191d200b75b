/** Where a value sits in a case, such as `["physics", 0, "gravity"]`. */
export type Path = readonly (string | number)[];

/** One mistake in a case. */
export interface Problem {
  readonly path: Path;
  readonly message: string;
}

/** Writes a path as users read it: `physics[0].gravity`. */
export function formatPath(path: Path): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : i > 0 ? `.${key}` : key)).join("");
}

/** Bad input, refused before the first step. A component gives paths relative to its own options. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly problems: readonly Problem[];

  constructor(problems: string | readonly Problem[], path: Path = []) {
    const list = typeof problems === "string" ? [{ path, message: problems }] : problems;
    super(list.map((p) => (p.path.length > 0 ? `${formatPath(p.path)}: ` : "") + p.message).join("\n"));
    this.problems = list;
  }
}

/** Prefixes the paths of an `InputError`. Any other error is returned as it is. */
export function locatedAt(path: Path, error: unknown): unknown {
  if (!(error instanceof InputError)) return error;
  return new InputError(error.problems.map((p) => ({ ...p, path: [...path, ...p.path] })));
}

/** What is known about a failed run. */
export interface RunFailure {
  readonly what: string;
  readonly cure: string;
  readonly field?: string;
  readonly place?: readonly number[];
  readonly time?: number;
}

/** A run that cannot go on. The run loop adds the time when a component leaves it out. */
export class RunError extends Error {
  override readonly name = "RunError";

  constructor(readonly failure: RunFailure) {
    const { what, cure, field, place, time } = failure;
    const where = place ? ` at ${formatPoint(place)}` : "";
    const when = time === undefined ? "" : `, t = ${brief(time)}`;
    super(`${field ? `${field}: ` : ""}${what}${where}${when}. ${cure}`);
  }
}

/** A number to four significant digits, for messages. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(4)));
}

/** Writes a place as messages give it: `(0.25, 1.333)`. */
export function formatPoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, brief).join(", ")})`;
}
