import type { GridField, Level } from "@isofront/grid";
import { flowOutputFields, prepareFlowDiagnostics, type Fluids } from "@isofront/incompressible";
import type { Diagnostics, Field } from "@isofront/kernel";
import { output, scalar, stencil } from "@isofront/stencil";
import type { Cells } from "./cells.js";
import { restPressure, restSignature } from "./medium.js";

const findVelocity = stencil(
  "cutCell.velocity",
  { compression: scalar, momentum: [scalar], velocity: [output] },
  ({ compression, momentum, velocity }) =>
    velocity.forEach((part, a) => part.set(momentum[a] / (1 + compression))),
);

const findPressure = stencil(
  "cutCell.pressure",
  {
    restPressure,
    rest: restSignature,
    share: scalar,
    density: scalar,
    stiffness: scalar,
    compression: scalar,
    pressure: output,
  },
  ({ restPressure, rest, share, density, stiffness, compression, pressure }) =>
    pressure.set(restPressure(rest, density, share) + stiffness * compression),
);

/** Prepares to set a field to the fluid's velocity. */
export function bindVelocity({ grid, compression, momentum }: Cells, velocity: GridField): () => void {
  const call = grid.bind(findVelocity, {
    compression,
    momentum: momentum.components,
    velocity: velocity.components,
  });
  return () => void call.run();
}

/** The fields and the columns of any flow, and `compression`, which tells how far from incompressible it is. */
export function observe(
  cells: Cells,
  fluids: Fluids,
  level: Level | undefined,
): { fields: Record<string, () => Field>; diagnostics: () => Diagnostics } {
  const { grid, boundaries, medium, share, density, stiffness, compression } = cells;
  const velocity = grid.field("velocity", { components: 2, boundary: boundaries.velocity });
  const pressure = grid.field("pressure");
  const setVelocity = bindVelocity(cells, velocity);
  const setPressure = grid.bind(findPressure, {
    rest: medium.rest(grid),
    share,
    density,
    stiffness,
    compression,
    pressure,
  });
  const own = (): void => {
    setVelocity();
    setPressure.run();
    grid.fillGhosts(velocity);
  };
  const everyLevel = level?.gather(observe, own) ?? [own];
  const flow = { grid, fluids, boundaries, velocity, pressure, level };
  const measure = prepareFlowDiagnostics(flow);
  const shown = Object.entries({
    ...flowOutputFields(flow),
    compression: () => (grid.fillGhosts(compression), compression),
  });
  return {
    fields: Object.fromEntries(shown.map(([name, show]) => [name, () => (own(), show())])),
    diagnostics() {
      for (const refresh of everyLevel) refresh();
      return measure();
    },
  };
}
