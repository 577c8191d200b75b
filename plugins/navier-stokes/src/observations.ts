import { extrapolate, type GridField } from "@isofront/grid";
import { componentName, type Diagnostics, type Field, type Region } from "@isofront/kernel";
import { input, maximum, output, scalar, stencil, sum, Variable } from "@isofront/stencil";
import type { FlowFields } from "./flow-fields.js";

const sumUp = stencil(
  "navierStokes.diagnostics",
  {
    weight: scalar,
    fraction: scalar,
    velocity: [input],
    volume: sum,
    inside: sum,
    x: sum,
    y: sum,
    z: sum,
    squares: sum,
    largestSquare: maximum,
  },
  ({ axes, weight, fraction, velocity, volume, inside, x, y, z, squares, largestSquare }) => {
    const centred = axes.map((a) => (velocity[a].here + velocity[a].at(a, 1)) / 2);
    const square = centred.reduce((total, part) => total + part ** 2, 0);
    centred.forEach((part, a) => [x, y, z][a].add(weight * fraction * part));
    volume.add(weight);
    inside.add(weight * fraction);
    squares.add(weight * square);
    largestSquare.add(square);
  },
);

const sideDensity = stencil(
  "navierStokes.density",
  { phi: scalar, inside: scalar, outside: scalar, density: output },
  ({ phi, inside, outside, density }) => density.set(phi < 0 ? inside : outside),
);

const lessMean = stencil(
  "navierStokes.lessMean",
  { pressure: scalar, mean: scalar, shown: output },
  ({ pressure, mean, shown }) => shown.set(pressure - mean),
);

/** Prepares the columns that a flow adds to the diagnostics. */
export function prepareDiagnostics(
  { grid, velocity }: FlowFields,
  region: Region | undefined,
): () => Diagnostics {
  const fraction = region ? grid.own(region.fraction()) : 0;
  const call = grid.bind(sumUp, { weight: grid.weights.cell, fraction, velocity: velocity.components });
  return () => {
    region?.fraction();
    const { volume, inside, x, y, z, squares, largestSquare } = call.run();
    const columns: Diagnostics = {};
    if (region)
      for (const a of grid.axes)
        columns[componentName("meanVelocity", a)] = inside > 0 ? [x, y, z][a] / inside : undefined;
    return { ...columns, maxSpeed: Math.sqrt(largestSquare), rmsSpeed: Math.sqrt(squares / volume) };
  };
}

/** The fields that outputs may ask for. The pressure is shown with a mean of zero, since walls fix no level. */
export function prepareFields(
  flow: FlowFields,
  region: Region | undefined,
  density: { inside: number; outside: number },
): Record<string, () => Field> {
  const { grid, pressure, velocity } = flow;
  const shown = grid.field("pressure", { boundary: () => extrapolate });
  const mean = new Variable();
  const level = grid.bind(lessMean, { pressure, mean, shown });
  const densities: GridField = grid.field("density");
  const bySide = grid.bind(sideDensity, {
    phi: region ? grid.own(region.distance()) : 1,
    ...density,
    density: densities,
  });
  const { min, max } = grid.bounds;
  const ring = grid.metric === "axisymmetric" ? Math.PI * (min[0] + max[0]) : 1;
  const volume = grid.axes.reduce((product, a) => product * (max[a] - min[a]), ring);
  return {
    pressure() {
      mean.value = grid.integrate(pressure) / volume;
      level.run();
      grid.fillGhosts(shown);
      return shown;
    },
    density() {
      region?.distance();
      bySide.run();
      grid.fillGhosts(densities);
      return densities;
    },
    ...Object.fromEntries(velocity.components.map((part, a) => [componentName("velocity", a), () => part])),
  };
}
