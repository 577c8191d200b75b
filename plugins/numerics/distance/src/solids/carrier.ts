import type { GridField, Solids } from "@isofront/grid";
import { output, scalar, stencil, type Source } from "@isofront/stencil";

const space = { open: [scalar], velocity: [scalar] } as const;

const takeSolidPart = stencil(
  "solids.carrier",
  { before: space, after: space, velocity: [scalar], carrier: [output] },
  ({ axes, before, after, velocity, carrier }) => {
    for (const a of axes) {
      const ofSolid =
        ((1 - before.open[a]) * before.velocity[a] + (1 - after.open[a]) * after.velocity[a]) / 2;
      carrier[a].set(before.open[a] + after.open[a] > 0 ? velocity[a] - ofSolid : 0);
    }
  },
);

/** What the fluid carries through each face, per whole area. */
export interface Carrier {
  readonly components: readonly Source[];
  /** Follows a change of the velocity, or of the solids. */
  update(): void;
}

/** Takes from a flow's velocity at faces the part that belongs to moving solids, in the mean over the step. */
export function prepareCarrier(velocity: readonly Source[], solids: Solids | undefined): Carrier {
  if (!solids?.before) return { components: velocity, update() {} };
  const grid = solids.distance.mesh;
  const field: GridField = grid.field("carrier", { location: "faces", ghosts: 1 });
  const [before, after] = [solids.before, solids].map((each) => ({
    open: each.openFaces.components,
    velocity: each.velocity.components,
  }));
  const call = grid.bind(
    takeSolidPart,
    { before, after, velocity, carrier: field.components },
    grid.allNodes,
  );
  return { components: field.components, update: () => void call.run() };
}
