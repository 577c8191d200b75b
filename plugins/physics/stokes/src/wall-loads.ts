/** The force of a Stokes flow on solids: all that its rows hand to them, and the force on the fluid that whole faces miscount. */
import type { GridField } from "@isofront/grid";
import type { StaggeredFlow } from "@isofront/incompressible";
import { prepareMeanPressure } from "@isofront/incompressible/internal";
import { findHanded, findTensionForce } from "@isofront/solids/internal";
import { input, output, scalar, stencil, Variable } from "@isofront/stencil";
import type { Walls } from "./walls.js";

const findPressed = stencil(
  "stokes.pressed",
  {
    h: [scalar],
    weight: scalar,
    faceDistance: [input],
    openCells: scalar,
    pressure: scalar,
    datum: scalar,
    forces: [input],
    resting: [scalar],
    force: [output],
  },
  ({ axes, h, weight, faceDistance, openCells, pressure, datum, forces, resting, force }) => {
    for (const a of axes) {
      const [low, high] = [0, 1].map((k) => (faceDistance[a].at(a, k) > 0 ? 1 : 0));
      const miscounted =
        ((openCells - low) * (forces[a].here + resting[a]) +
          (openCells - high) * (forces[a].at(a, 1) + resting[a])) /
        2;
      force[a].set(openCells > 0 ? weight * (((pressure - datum) * (low - high)) / h[a] + miscounted) : 0);
    }
  },
);

/**
 * Prepares to sum the loads on each body.
 * @param flow - With its whole pressure up to date when the function is called.
 * @param driving - The force per volume on the faces, and the weight that it leaves out.
 */
export function prepareWallLoads(
  { solids, viscosities, open, friction }: Walls,
  flow: StaggeredFlow,
  driving: { readonly forces: GridField; readonly weight: readonly number[] },
): () => Float64Array {
  const { grid, fluids, velocity, pressure } = flow;
  const force = grid.field("wallForce", { location: "faces", ghosts: 1 }).components;
  const [h, faceDistance, datum] = [grid.spacing, solids.faceDistance.components, new Variable()];
  const viscousWall = { viscosities, open: open.components, faceDistance, friction };
  const pressing = {
    h,
    weight: grid.weights.cell,
    faceDistance,
    openCells: solids.openCells,
    pressure,
    datum,
  };
  const calls = [
    grid.bind(
      findHanded,
      { viscousWall, velocity: velocity.components, wallVelocity: solids.surfaceVelocity.components, force },
      solids.near,
    ),
    grid.bind(
      findPressed,
      { ...pressing, forces: driving.forces.components, resting: driving.weight, force },
      solids.near,
    ),
  ];
  const sigmas = fluids.within.map(({ tension }) => tension);
  const surface = { h, weights: grid.weights.face, share: solids.openFaces.components };
  if (sigmas.some(Boolean))
    calls.push(
      fluids.bind(findTensionForce, { surface, sigmas, distances: fluids.distances(), force }, solids.near),
    );
  const [findDatum, sum] = [prepareMeanPressure(flow), solids.mechanics.prepareLoads(force, "all")];
  return () => {
    datum.value = findDatum();
    const parts = calls.map((call) => (call.run(), sum()));
    return parts.reduce((total, part) => total.map((load, n) => load + part[n]));
  };
}
