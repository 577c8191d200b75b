import type { Chart } from "./plot.js";
import type { Recording } from "./recording.js";

/** As many lines as a legend has room for. */
const MOST_LINES = 3;

/** Columns share a chart if they are the parts of a vector, the two ends of an extent, or speeds. */
function familyOf(name: string): string {
  return name
    .replace(/(min|max)([XYZ])$/, "extent $2 ")
    .replace(/(?<=[a-z])[XYZ]$/, "")
    .replace(/^(max|rms)Speed$/, "speed ");
}

/** The columns that have values, against time. */
export function chartsOf(rows: Recording["rows"]): Chart[] {
  const families = new Map<string, string[]>();
  for (const name of new Set(
    rows.flatMap((row) => Object.keys(row).filter((key) => row[key] !== undefined)),
  )) {
    const family = familyOf(name);
    const members = families.get(family) ?? [];
    if (name === "time") continue;
    if (members.length < MOST_LINES) families.set(family, [...members, name]);
    else families.set(`${name} `, [name]);
  }
  return [...families.values()].map((names) => ({
    across: "time",
    places: rows.map(({ time }) => time!),
    lines: names.map((name) => ({ name, values: rows.map((row) => row[name]) })),
  }));
}
