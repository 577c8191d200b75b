import { catalogueEntries } from "@isofront/cli";
import { listOptions } from "@isofront/kernel";

const INTRODUCTION = `# Components

Every type that a case can name, with its options. \`isofront describe TYPE\` prints the same, and \`npm run generate\` writes this page.`;

const cell = (text) => text.replaceAll("|", "\\|");

function optionRow({ key, accepts, description = "", required, default: fallback }) {
  const unset = required ? "required" : fallback === undefined ? "" : `\`${JSON.stringify(fallback)}\``;
  return `| ${[`\`${key}\``, accepts, unset, description].map(cell).join(" | ")} |`;
}

function section({ type, packageName, declaration }) {
  const rows = listOptions(declaration.options).map(optionRow);
  const table = ["| Option | Takes | Default | Meaning |", "| --- | --- | --- | --- |", ...rows].join("\n");
  return [
    `### ${type}`,
    `${declaration.description} From \`${packageName}\`.`,
    ...(rows.length > 0 ? [table] : []),
  ];
}

/** The text of docs/components.md, from the declarations. */
export async function componentsPage() {
  const entries = await catalogueEntries();
  const kinds = [...new Set(entries.map(({ kind }) => kind))];
  const chapter = (kind) => [
    `## ${kind}`,
    ...entries.filter((entry) => entry.kind === kind).flatMap(section),
  ];
  return `${[INTRODUCTION, ...kinds.flatMap(chapter)].join("\n\n")}\n`;
}
