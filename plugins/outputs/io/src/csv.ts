import { component, InputError, OUTPUT, type SimulationView } from "@isofront/kernel";
import { checkField } from "@isofront/pictures";
import { z } from "zod";
import { fileName, FOLDER } from "./folder.js";

const probe = z.strictObject({ field: z.string(), at: z.array(z.number()) });

/** Quotes what needs it. A leading apostrophe keeps a spreadsheet from running a name as a formula. */
function heading(name: string): string {
  const inert = /^[=+\-@\t\r]/.test(name) ? `'${name}` : name;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

const line = (cells: readonly (string | number)[]): string => `${cells.join(",")}\n`;

function checkProbe(simulation: SimulationView, name: string, { field, at }: z.output<typeof probe>): void {
  const { dimension, bounds } = simulation.mesh;
  checkField(simulation, field, ["probes", name, "field"]);
  if (at.length !== dimension || at.some((x, axis) => x < bounds.min[axis] || x > bounds.max[axis])) {
    const domain = `from (${bounds.min.join(", ")}) to (${bounds.max.join(", ")})`;
    throw new InputError(`expected a point in the domain, ${domain}; got (${at.join(", ")})`, [
      "probes",
      name,
      "at",
    ]);
  }
  if (simulation.mesh.contains?.(at) === false)
    throw new InputError(`the point (${at.join(", ")}) lies in no cell of the mesh`, ["probes", name, "at"]);
}

/** The `csv` output. */
export const csv = component({
  kind: OUTPUT,
  type: "csv",
  distributes: true,
  description: "Writes the diagnostics and probes, one row at a time.",
  options: z.strictObject({
    every: z.number().positive().optional().describe("The time between rows. Each step by default."),
    probes: z
      .record(z.string(), probe)
      .default({})
      .describe("Further columns by name: a field, interpolated at a point."),
    file: fileName.default("diagnostics.csv").describe("The name of the file."),
  }),
  needs: { folder: FOLDER },
  create({ every, probes, file }, { folder }) {
    folder.reserve(file, "file");
    let probed: SimulationView | undefined;
    let columns: string[] | undefined;
    return {
      every,
      // A file keeps its columns, even if the release that resumes it has more.
      state: {
        save: () => ({ columns: JSON.stringify(columns ?? null) }),
        restore: (saved) =>
          void (columns = (JSON.parse(saved.columns as string) as string[] | null) ?? undefined),
      },
      prepare(simulation) {
        for (const [name, given] of Object.entries(probes)) {
          checkProbe(simulation, name, given);
          if (name in simulation.diagnostics())
            throw new InputError("there is already a column of this name", ["probes", name]);
        }
        probed = simulation;
      },
      diagnostics: () =>
        probed
          ? Object.fromEntries(
              Object.entries(probes).map(([name, { field, at }]) => [
                name,
                probed!.mesh.sample(probed!.field(field), at),
              ]),
            )
          : {},
      write(simulation) {
        const row = simulation.diagnostics();
        columns ??= Object.keys(row);
        folder.append(file, line(columns.map((name) => row[name] ?? "")), line(columns.map(heading)));
      },
    };
  },
});
