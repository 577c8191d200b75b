import { formatPath, formatPoint, type Measures } from "@isofront/kernel";
import { openCase, type OpenOptions } from "../open-case.js";
import { statusAfter } from "../status.js";
import { table } from "../table.js";

function summary({ volume, pieces, min, max }: Measures): string {
  const span = min && max ? `, from ${formatPoint(min)} to ${formatPoint(max)}` : "";
  return `volume ${Number(volume.toPrecision(4))}${span}, in ${pieces} piece${pieces === 1 ? "" : "s"}`;
}

/** Sets a case up and describes it, and returns the exit status. */
export async function check(
  file: string,
  { strict, ...options }: OpenOptions & { strict?: boolean },
): Promise<number> {
  const shapes: string[] = [];
  const simulation = await openCase(file, {
    ...options,
    backend: "wasm",
    onShape: (path, measures) => shapes.push(`Shape ${formatPath(path)}: ${summary(measures)}`),
  });
  const { mesh, components, fieldNames } = simulation;
  const chosen = components
    .filter(({ path }) => path.length > 0)
    .map(({ path, type }) => [formatPath(path), type]);
  console.log(`${file} is valid.\n${table(chosen)}`);
  console.log(`Mesh: ${mesh.cellCount} cells, ${mesh.dimension}D ${mesh.metric}`);
  for (const line of shapes) console.log(line);
  for (const region of simulation.interface?.regions ?? [])
    console.log(`Region ${region.name}: ${summary(region.measures())}`);
  console.log(`Fields: ${fieldNames.join(", ")}`);
  console.log(`Columns: ${Object.keys(simulation.diagnostics()).join(", ")}`);
  console.log(`Memory: about ${Math.ceil(mesh.bytes / 2 ** 20)} MiB for fields`);
  await simulation.dispose();
  return statusAfter(simulation, strict);
}
