import { grid } from "@isofront/grid";
import { createSimulation } from "@isofront/kernel";
import { volumeOfFluid } from "@isofront/volume-of-fluid";
import { onTestFinished } from "vitest";

export const ball = (center, radius) => ({ sphere: { center, radius } });

/** A simulation in the unit box, which ends with the test. */
export async function start({
  cells,
  mesh = {},
  physics = [],
  services = [],
  end = 0,
  time = {},
  ...options
}) {
  const description = {
    mesh: grid({ min: cells.map(() => 0), max: cells.map(() => 1), cells, ...mesh }),
    interface: volumeOfFluid(options),
    physics,
    services,
    time: { end, ...time },
  };
  const simulation = await createSimulation(description, { backend: "wasm" });
  onTestFinished(() => simulation.dispose());
  const [region] = simulation.interface.regions;
  const fractions = () => simulation.mesh.read(region.fraction());
  return { simulation, region, fractions };
}

/** The same, run to its end, with the relative change in volume and the mean change in the fractions. */
export async function finish(scene) {
  const started = await start(scene);
  const [volume, before] = [started.region.measures().volume, started.fractions()];
  await started.simulation.run();
  const columns = started.simulation.diagnostics();
  const change = started.fractions().reduce((sum, c, n) => sum + Math.abs(c - before[n]), 0) / before.length;
  return { ...started, columns, drift: Math.abs(columns.volume / volume - 1), change };
}
