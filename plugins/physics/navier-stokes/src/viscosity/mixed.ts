/** Viscous terms that give the cells at the front a viscosity between those of the fluids. */
import type { GridField, Workspace } from "@isofront/grid";
import { blend, property, smoothedShare } from "@isofront/incompressible";
import { component } from "@isofront/kernel";
import {
  fixed,
  helper,
  input,
  optional,
  output,
  scalar,
  stencil,
  type Input,
  type Seen,
} from "@isofront/stencil";
import { z } from "zod";
import type { Flow } from "../flow.js";
import { VISCOUS_STRESS, type PreparedStress } from "./kinds.js";
import { boundViscosities, edgeCount, viscosities, viscousForce } from "./operator.js";

/** The viscosity of a place, from the local value of one field per region. */
type Mixture = (own: Seen<typeof property>, values: readonly number[], width: number) => number;

/**
 * A cut cell is a laminate: sheared along its layers it has the harmonic mean of the viscosities, stretched along
 * them the arithmetic mean. The geometric mean of those two is exact for laminates at random angles in 2D (Dykhne,
 * 1971). Weakness: the stress is of first order in the cells that the front cuts.
 */
const laminated = helper({ blend }, ({ blend }): Mixture => (own, shares) => {
  const arithmetic = blend(own, shares);
  if (Math.max(0, ...shares.map((share) => share * (1 - share))) === 0) return arithmetic;
  const fluidity = (viscosity: number): number => 1 / Math.max(viscosity, 1e-100);
  return Math.sqrt(
    arithmetic / blend({ within: own.within.map(fluidity), outside: fluidity(own.outside) }, shares),
  );
});

/** The arithmetic mean over a band. Weakness: the more viscous fluid seems to reach to the far edge of the band. */
const banded = helper(
  { blend, smoothedShare },
  ({ blend, smoothedShare }): Mixture =>
    (own, distances, width) =>
      blend(
        own,
        distances.map((phi) => smoothedShare(phi, width)),
      ),
);

const mix = stencil(
  "navierStokes.viscosity",
  {
    mixture: fixed<Mixture>(),
    own: property,
    width: scalar,
    guides: [input],
    added: optional(input),
    weights: { cell: scalar, edge: scalar },
    atCells: output,
    atEdges: [output],
  },
  ({ axes, mixture, own, width, guides, added, weights, atCells, atEdges }) => {
    const viscosity = (local: (field: Input) => number): number =>
      mixture(
        own,
        guides.map((guide) => local(guide)),
        width,
      ) + (added === undefined ? 0 : local(added));
    atCells.set(weights.cell * viscosity((field) => field.here));
    for (const b of axes) {
      for (const a of axes.slice(0, b)) {
        const atEdge = (field: Input): number =>
          (field.here + field.at(a, -1) + field.at(b, -1) + field.shifted(b, -1).at(a, -1)) / 4;
        atEdges[a + b - 1].set(weights.edge * viscosity(atEdge));
      }
    }
  },
);

const findForce = stencil(
  "navierStokes.viscousForce",
  { viscousForce, viscosities, velocity: [input], force: [output] },
  ({ viscousForce, axes, viscosities, velocity, force }) => {
    for (const a of axes) force[a].set(viscousForce(viscosities, velocity, a));
  },
);

/** @param cells - The half-width of the smoothed band. Without it, cut cells are laminates. */
export function prepareMixedStress(
  { grid, fluids }: Flow,
  work: Workspace,
  added: GridField | undefined,
  cells?: number,
): PreparedStress {
  const atCells = work.field("viscosity", { ghosts: 1 });
  const atEdges = Array.from({ length: edgeCount(grid) }, () =>
    work.field("edgeViscosity", { location: "nodes" }),
  );
  const call = fluids.bind(
    mix,
    {
      mixture: cells ? banded : laminated,
      own: fluids.property("viscosity"),
      width: (cells ?? 0) * Math.max(...grid.spacing),
      guides: cells ? fluids.distances() : fluids.fractions(),
      added,
      weights: { cell: grid.weights.cell, edge: grid.weights.face[0] },
      atCells,
      atEdges,
    },
    grid.allNodes,
  );
  const bound = boundViscosities(grid, atCells, atEdges);
  return {
    viscosities: bound,
    update() {
      call.run();
      grid.fillGhosts(atCells);
    },
    bindForce(velocity, force) {
      const find = grid.bind(findForce, {
        viscosities: bound,
        velocity: velocity.components,
        force: force.components,
      });
      return () => void find.run();
    },
  };
}

/** The `laminate` viscous stress. */
export const laminate = component({
  kind: VISCOUS_STRESS,
  type: "laminate",
  distributes: true,
  description: "Mixes the viscosities within the cells that the front cuts, and nowhere else.",
  options: z.strictObject({}),
  create: () => ({ prepare: prepareMixedStress }),
});

/** The `smoothed` viscous stress. */
export const smoothed = component({
  kind: VISCOUS_STRESS,
  type: "smoothed",
  distributes: true,
  description: "Blends the viscosities over a band around the front.",
  options: z.strictObject({
    width: z
      .number()
      .min(0.5)
      .max(3)
      .default(1.5)
      .describe("How far the band reaches to each side, in cells."),
  }),
  create: ({ width }) => ({ prepare: (flow, work, added) => prepareMixedStress(flow, work, added, width) }),
});
