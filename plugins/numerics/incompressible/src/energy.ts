import type { GridField } from "@isofront/grid";
import type { Diagnostics, InterfaceRepresentation } from "@isofront/kernel";
import { Constant, fixed, input, optional, scalar, stencil, sum } from "@isofront/stencil";
import { domainVolume } from "./fluid-pressure.js";
import { blend, property } from "./fluids.js";
import type { StaggeredFlow } from "./observations.js";

/** Each cell has half of the energy of each of its faces. */
const sumKinetic = stencil(
  "flow.kineticEnergy",
  {
    blend,
    farFace: fixed<number>(),
    weights: [input],
    open: [input],
    velocity: [input],
    mobility: optional([input]),
    densities: property,
    fractions: [scalar],
    energy: sum,
  },
  ({ blend, axes, farFace, weights, open, velocity, mobility, densities, fractions, energy }) => {
    for (const a of axes) {
      for (const k of [0, farFace]) {
        if (!(weights[a].at(a, k) > 0)) continue; // on the axis of revolution
        const density = mobility === undefined ? blend(densities, fractions) : 1 / mobility[a].at(a, k);
        energy.add((weights[a].at(a, k) * open[a].at(a, k) * density * velocity[a].at(a, k) ** 2) / 4);
      }
    }
  },
);

const sumDisplaced = stencil(
  "flow.displacedPotential",
  { weight: scalar, open: scalar, potentials: [scalar], total: sum },
  ({ weight, open, potentials, total }) =>
    total.add(weight * (1 - open) * potentials.reduce((all, each) => all + each, 0)),
);

/** What the energy of a flow depends on, beside its fields. */
export interface EnergySetting {
  readonly representation: InterfaceRepresentation | undefined;
  readonly gravity: readonly number[] | undefined;
  /** 1/ρ at faces, if the solver has it. Otherwise a cell has the mean density of what it holds. */
  readonly mobility?: GridField;
}

/**
 * Prepares the columns of kinetic, potential and surface energy. The last two come from the measures of the regions,
 * which see a wave that is lower than a cell. Potential energy is 0 at the origin, and leaves out periodic axes.
 */
export function prepareEnergies(
  { grid, fluids, velocity, solids }: Pick<StaggeredFlow, "grid" | "fluids" | "velocity" | "solids">,
  { representation, gravity = [], mobility }: EnergySetting,
): () => Diagnostics {
  const atFaces = velocity.location === "faces";
  const kinetic = fluids.bind(sumKinetic, {
    farFace: Number(atFaces),
    weights: atFaces ? grid.weights.face : grid.axes.map(() => grid.weights.cell),
    open: solids?.openFaces.components ?? grid.axes.map(() => new Constant(1)),
    velocity: velocity.components,
    mobility: mobility?.components,
    densities: fluids.property("density"),
    fractions: mobility ? [] : fluids.fractions(),
  });
  const potentialAt = (point: readonly number[]): number =>
    gravity.reduce((total, g, a) => (grid.periodic[a] ? total : total - g * point[a]), 0);
  const { min, max } = grid.bounds;
  const ofOutside =
    fluids.outside.density * domainVolume(grid) * potentialAt(min.map((low, a) => (low + max[a]) / 2));
  const potentials = gravity.map((g, a) =>
    grid.table(a, (i) => (grid.periodic[a] ? 0 : -g * grid.coordinate(a, i))),
  );
  const displaced =
    solids &&
    grid.bind(sumDisplaced, { weight: grid.weights.cell, open: solids.openCells, potentials }, solids.near);
  const regions = [
    ...(representation?.regions ?? []),
    ...(representation?.outside ? [representation.outside] : []),
  ];
  return () => {
    let potentialEnergy =
      ofOutside - fluids.outside.density * grid.cellMeasure * (displaced?.run().total ?? 0);
    let surfaceEnergy = 0;
    fluids.within.forEach(({ density, tension }, n) => {
      const { volume, surface, centroid } = regions[n].measures();
      if (centroid) potentialEnergy += (density - fluids.outside.density) * volume * potentialAt(centroid);
      surfaceEnergy += tension * surface;
    });
    const kineticEnergy = kinetic.run().energy * grid.cellMeasure;
    return { kineticEnergy, potentialEnergy, ...(regions.length > 0 && { surfaceEnergy }) };
  };
}
