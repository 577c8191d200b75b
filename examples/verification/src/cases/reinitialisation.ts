import type { Simulation } from "@isofront/kernel";
import { atLeast, atMost, type Check, type VerificationCase } from "../checks.js";
import { withSimulation } from "../support/simulate.js";
import { percentChange } from "../support/transport.js";
import { atCells, setDistance } from "../support/values.js";

const exact = (x: number, y: number): number => Math.hypot(x, y) - 1;

/** Makes some uses of a reinitialiser on the given values, and returns them with the area before and after. */
function reinitialised(
  cells: number,
  initial: (simulation: Simulation) => Float64Array,
  reinitialiser: { type: string; iterations: number },
  uses: number,
  half = 2,
): Promise<{ values: Float64Array; distances: Float64Array; before: number; after: number }> {
  const description = {
    mesh: { type: "grid", min: [-half, -half], max: [half, half], cells: [cells, cells] },
    interface: { type: "level-set", shape: exact, band: "none", reinitialise: 1, reinitialiser },
    time: { end: uses, step: 1 },
  };
  return withSimulation(description, async (simulation) => {
    setDistance(simulation, initial(simulation));
    const before = simulation.diagnostics().volume!;
    await simulation.run();
    return {
      values: simulation.mesh.read(simulation.interface!.regions[0].distance()),
      distances: atCells(simulation.mesh, exact),
      before,
      after: simulation.diagnostics().volume!,
    };
  });
}

async function run(cells: number): Promise<Check[]> {
  const h = 4 / cells;
  const distorted = ({ mesh }: Simulation): Float64Array =>
    atCells(mesh, (x, y) => exact(x, y) * (0.1 + (x - 1) ** 2 + (y - 1) ** 2));
  const outcome = async (type: string): Promise<{ error: number; change: number; drift: number }> => {
    const relaxation = { type, iterations: Math.round(3 / (h / 2)) };
    const { values, distances, before, after } = await reinitialised(cells, distorted, relaxation, 1);
    const errors = values
      .map((d, n) => Math.abs(d - distances[n]))
      .filter((_, n) => Math.abs(distances[n]) < 3 * h);
    const later = await reinitialised(cells, () => values, { type, iterations: 1 }, 500);
    const [change, drift] = [after, later.after].map((area) => Math.abs(percentChange(before, area)));
    return { error: errors.reduce((sum, error) => sum + error) / errors.length / h, change, drift };
  };
  const [constrained, plain] = [await outcome("constrained-pde"), await outcome("pde")];
  return [
    atMost("mean error within 3h, in cells", constrained.error, 0.05, 0),
    atMost("area change, %", constrained.change, 0.5, 0),
    atMost("drift after 500 further uses, %", constrained.drift, 0.5, 0),
    atLeast("that drift without the constraint, %", plain.drift, constrained.drift),
  ];
}

/** The unit circle in a box of side 5 is a circle of radius 0.2 in the unit square. */
async function stripes(): Promise<Check[]> {
  const [cells, h] = [64, 5 / 64];
  const striped = ({ mesh }: Simulation): Float64Array =>
    atCells(mesh, (x, y) => exact(x, y) * (1 + 0.5 * Math.sin((4 * Math.PI * x) / 5)));
  const relaxation = { type: "constrained-pde", iterations: 200 };
  const { values: d, distances, before, after } = await reinitialised(cells, striped, relaxation, 1, 2.5);
  const errors = [...d.keys()]
    .filter((n) => Math.abs(distances[n]) < 3 * h)
    .map((n) => Math.abs(Math.hypot(d[n + 1] - d[n - 1], d[n + cells] - d[n - cells]) / (2 * h) - 1));
  return [
    atMost(
      "mean error of the slope within 3h",
      errors.reduce((sum, error) => sum + error) / errors.length,
      0.02,
      0,
    ),
    atMost("area change, %", Math.abs(percentChange(before, after)), 0.3, 0),
  ];
}

export default [
  {
    id: "film-reinit-constraint",
    title:
      "A circle's function, striped by a factor of up to 3, takes 200 pseudo-steps under Sussman and Fatemi's constraint. 64² cells.",
    run: stripes,
  },
  {
    id: "osher-reinit",
    title:
      "A distorted level set function of the unit circle is relaxed to τ = 3 under Sussman and Fatemi's constraint (Osher, 1995). Drifts are from the area at the very start. 128² cells; quick: 64².",
    run: (size) => run(size === "quick" ? 64 : 128),
  },
] satisfies VerificationCase[];
