import { extrapolate, mirror } from "@isofront/grid";
import { blend, property } from "@isofront/incompressible";
import { component } from "@isofront/kernel";
import { input, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";
import type { Flow } from "../flow.js";
import { ADDED_VISCOSITY, type AddedViscosity } from "./kinds.js";
import { boundViscosities, edgeCount, viscosities, viscousForce } from "./operator.js";

/** ∇·(∇u + ∇uᵀ). */
const findBend = stencil(
  "artificialViscosity.bend",
  { viscousForce, viscosities, weights: [scalar], velocity: [input], bend: [output] },
  ({ viscousForce, axes, viscosities, weights, velocity, bend }) => {
    for (const a of axes)
      bend[a].set(weights[a] > 0 ? viscousForce(viscosities, velocity, a) / weights[a] : 0);
  },
);

/**
 * μ = C ρ h⁵ |∇²∇·(∇u + ∇uᵀ)| (Moureau and Desjardins, 2008), which acts on what the grid barely resolves.
 * Weakness: it is a smoother, and no model of turbulence.
 */
const findViscosity = stencil(
  "artificialViscosity.viscosity",
  {
    blend,
    h: [scalar],
    scale: scalar,
    densities: property,
    distances: [scalar],
    bend: [input],
    viscosity: output,
  },
  ({ blend, axes, h, scale, densities, distances, bend, viscosity }) => {
    const parts = bend.map((faces, a) =>
      [faces, faces.shifted(a, 1)].reduce(
        (mean, v) =>
          axes.reduce((sum, b) => sum + (v.at(b, 1) - 2 * v.here + v.at(b, -1)) / (2 * h[b] ** 2), mean),
        0,
      ),
    );
    viscosity.set(
      scale *
        blend(
          densities,
          distances.map((phi) => (phi < 0 ? 1 : 0)),
        ) *
        Math.hypot(...parts),
    );
  },
);

function prepareArtificial(
  { grid, fluids, velocity }: Flow,
  coefficient: number,
): ReturnType<AddedViscosity["prepare"]> {
  const { cell, face } = grid.weights;
  const viscosity = grid.field("addedViscosity");
  const bend = grid.workspace().field("bend", {
    location: "faces",
    boundary: ({ axis }) => (grid.cells[axis] > 1 ? extrapolate : mirror),
  });
  const unit = boundViscosities(
    grid,
    cell,
    Array.from({ length: edgeCount(grid) }, () => face[0]),
  );
  const first = grid.bind(
    findBend,
    { viscosities: unit, weights: face, velocity: velocity.components, bend: bend.components },
    grid.allNodes,
  );
  const second = fluids.bind(findViscosity, {
    h: grid.spacing,
    scale: coefficient * grid.spacing.reduce((volume, h) => volume * h) ** (5 / grid.dimension),
    densities: fluids.property("density"),
    distances: fluids.distances(),
    bend: bend.components,
    viscosity,
  });
  return {
    viscosity,
    update() {
      grid.claimWorkspace();
      first.run();
      grid.fillGhosts(bend);
      second.run();
      grid.fillGhosts(viscosity);
    },
  };
}

/** The `artificial` added viscosity. */
export const artificial = component({
  kind: ADDED_VISCOSITY,
  type: "artificial",
  distributes: true,
  description:
    "A viscosity in proportion to the fourth derivative of the velocity, to steady centred advection.",
  options: z.strictObject({ coefficient: z.number().positive().default(0.1).describe("C.") }),
  create: ({ coefficient }) => ({ prepare: (flow) => prepareArtificial(flow, coefficient) }),
});
