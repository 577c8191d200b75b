import fs from "node:fs";
import { cellsOf, type Outcome, type VerificationCase } from "./checks.js";

const RECORDS = new URL("../recorded/", import.meta.url);
const PAGE = new URL("../../../docs/verification.md", import.meta.url);

const INTRODUCTION = `# Verification

Every figure here comes from a run at full size. \`npm run verify -- --full --record\` repeats the runs and rewrites this
page; CI runs the same cases at a smaller size, in two processes: \`--shard K/N\` takes every Nth case from the Kth on.

\`\`\`sh
npm run verify -- [ID-or-prefix...] [--full] [--json] [--record] [--shard K/N]
\`\`\`

The cases are in \`examples/verification/src/cases\` and use public exports only. Exact and published values never move.
A bound that began as an estimate may change after a refinement study, and its reason then stands under the table. A
case is **short** if its method is fully built and still misses a bound; the value that it reaches is on record, and a
worse one fails.
`;

function section({ id, title }: VerificationCase, { status, checks }: Outcome): string {
  const row = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  const notes = [...new Set(checks.flatMap(({ note }) => note ?? []))].map((note) => {
    const names = checks.filter((check) => check.note === note).map(({ name }) => name);
    return `\n**${names.join("; ")}.** ${note}`;
  });
  const head = [row(["Check", "Value", "Reference", "Bound", ""]), row(Array<string>(5).fill("---"))];
  return [
    `## ${id}: ${status}`,
    "",
    title,
    "",
    ...head,
    ...checks.map((check) => row(cellsOf(check))),
    ...notes,
    "",
  ].join("\n");
}

/** Keeps the outcome of a full run. */
export function record({ id, status, checks }: Outcome): void {
  fs.writeFileSync(new URL(`${id}.json`, RECORDS), `${JSON.stringify({ id, status, checks }, null, 1)}\n`);
}

/** Rewrites the docs page from the kept outcomes. */
export function writePage(cases: readonly VerificationCase[]): void {
  const kept = cases.flatMap((each) => {
    const file = new URL(`${each.id}.json`, RECORDS);
    return fs.existsSync(file)
      ? [{ each, outcome: JSON.parse(fs.readFileSync(file, "utf8")) as Outcome }]
      : [];
  });
  const others = kept
    .filter(({ outcome }) => outcome.status !== "pass")
    .map(({ outcome }) => `\`${outcome.id}\` (${outcome.status})`);
  const tally = `${kept.length - others.length} of ${kept.length} cases pass.${others.length > 0 ? ` The others: ${others.join(", ")}.` : ""}\n`;
  fs.writeFileSync(
    PAGE,
    [INTRODUCTION, tally, ...kept.map(({ each, outcome }) => section(each, outcome))].join("\n"),
  );
}
