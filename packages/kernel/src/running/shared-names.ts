import type { Warnings } from "../interfaces/warnings.js";

/** Fields or columns, and who gives them. */
export interface Given<T> {
  readonly by: string;
  readonly entries: Readonly<Record<string, T>> | undefined;
}

/** Merges the fields or the columns of several components. Where two give the same name, the later holds, with a warning. */
export function mergeByName<T>(
  noun: "field" | "column",
  parts: readonly Given<T>[],
  warnings: Warnings,
): Record<string, T> {
  const merged: Record<string, T> = {};
  for (const part of parts) {
    const shared = Object.keys(part.entries ?? {}).filter((name) => Object.hasOwn(merged, name));
    Object.assign(merged, part.entries);
    if (shared.length === 0) continue;
    for (const earlier of parts.slice(0, parts.indexOf(part))) {
      const names = shared.filter((name) => Object.hasOwn(earlier.entries ?? {}, name));
      if (names.length === 0) continue;
      warnings.raise({
        id: `${noun}s of ${earlier.by} and ${part.by}`,
        what: `${earlier.by} and ${part.by} both give the ${noun}${names.length > 1 ? "s" : ""} ${names.join(", ")}, and only the latter is shown`,
        cure: "Remove one of the two, or give it another name if it has such an option.",
      });
    }
  }
  return merged;
}
