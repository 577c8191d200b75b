import {
  blend,
  linearAt,
  PRESSURE_JUMP,
  property,
  smoothedShare,
  type JumpProblem,
  type PreparedJump,
} from "@isofront/incompressible";
import { prepareFrontCorrections } from "@isofront/incompressible/internal";
import { valuesOnSide, type GridField } from "@isofront/grid";
import { component, InputError, valueAt, type Formula } from "@isofront/kernel";
import { fixed, input, output, scalar, shifted, stencil, type Call } from "@isofront/stencil";
import { z } from "zod";

const findMobility = stencil(
  "continuumForce.density",
  { blend, smoothedShare, width: scalar, densities: property, distances: [input], mobility: [output] },
  ({ blend, smoothedShare, axes, width, densities, distances, mobility }) => {
    for (const a of axes) {
      const shares = distances.map(
        (phi) => (smoothedShare(phi.here, width) + smoothedShare(phi.at(a, -1), width)) / 2,
      );
      mobility[a].set(1 / blend(densities, shares));
    }
  },
);

/** ∇·(∇φ/|∇φ|), from normals at faces. Each level surface in the band so pulls itself straight. */
const findCurvature = stencil(
  "continuumForce.curvature",
  { linearAt, h: [scalar], cell: scalar, face: [input], phi: input, curvature: output },
  ({ linearAt, axes, h, cell, face, phi, curvature }) => {
    const flux = (a: number, side: number): number => {
      const gradient = linearAt(phi.shifted(a, side), [a], axes).changes.map((change, b) => change / h[b]);
      return (face[a].at(a, side) * gradient[a]) / (Math.hypot(...gradient) + 1e-100);
    };
    curvature.set(axes.reduce((sum, a) => sum + (flux(a, 1) - flux(a, 0)) / h[a], 0) / cell);
  },
);

/** In a cell beside a wall, the normal on the wall's face is replaced by one that makes the contact angle with it. */
const turnAtWall = stencil(
  "continuumForce.contactAngle",
  {
    linearAt,
    axis: fixed<number>(),
    side: fixed<number>(),
    h: [scalar],
    cell: input,
    face: scalar,
    cosine: scalar,
    phi: input,
    curvature: output,
  },
  ({ linearAt, axes, axis, side, h, cell, face, cosine, phi, curvature }) => {
    const gradient = linearAt(phi, [axis], axes).changes.map((change, b) => change / h[b]);
    const inward = ((1 - 2 * side) * gradient[axis]) / (Math.hypot(...gradient) + 1e-100);
    curvature.set(curvature.here + (face * (inward - cosine)) / (h[axis] * cell.at(axis, -side)));
  },
);

/** Beside a solid the front's own curvature serves, since that holds the contact angle. */
const takeBesideSolids = stencil(
  "continuumForce.besideSolids",
  { reach: scalar, solidDistance: scalar, ofFront: scalar, curvature: output },
  ({ reach, solidDistance, ofFront, curvature }) => {
    if (solidDistance < reach) curvature.set(ofFront);
  },
);

function bindContactAngles({ boundaries }: JumpProblem, phi: GridField, curvature: GridField): Call[] {
  const grid = phi.mesh;
  return Object.entries(boundaries?.motion.wetting ?? {}).map(([name, { advancing, receding }]) => {
    if (advancing !== receding)
      throw new InputError("continuum-force has no hysteresis of the contact angle. Use auto", [
        "pressureJump",
      ]);
    const side = grid.side(name, []);
    const { axis, high } = side;
    const at: Formula["at"] = (point) => Math.cos((valueAt(advancing, point, 0) * Math.PI) / 180);
    const cosine = valuesOnSide(grid, side, { variesInTime: false, at });
    cosine.update(0);
    const metric = { h: grid.spacing, cell: grid.weights.cell, face: grid.weights.face[axis] };
    const fields = { cosine: cosine.source, phi, curvature: shifted(curvature, axis, high ? -1 : 0) };
    return grid.bind(turnAtWall, { axis, side: +high, ...metric, ...fields }, grid.facesOn(side));
  });
}

/**
 * The continuum surface force (Brackbill, Kothe and Zemach, 1992), −σκδ(φ)∇φ, written as σκ times the gradient of the
 * smoothed share, on the faces where the pressure acts.
 * Weakness: first order. It stirs a resting drop far more than the ghost fluid does, and blurs what is thinner than the band.
 */
const findTension = stencil(
  "continuumForce.tension",
  {
    smoothedShare,
    h: [scalar],
    width: scalar,
    factors: [scalar],
    distances: [input],
    excesses: [input],
    adds: fixed<boolean>(),
    inner: [scalar],
    tension: [output],
  },
  ({ smoothedShare, axes, h, width, factors, distances, excesses, adds, inner, tension }) => {
    for (const a of axes) {
      const forces = distances.map((phi, n) => {
        const excess = (factors[n] * (excesses[n].here + excesses[n].at(a, -1))) / 2;
        return excess * (smoothedShare(phi.here, width) - smoothedShare(phi.at(a, -1), width));
      });
      tension[a].set(
        (adds ? tension[a].here : 0) + (inner[a] * forces.reduce((sum, force) => sum + force, 0)) / h[a],
      );
    }
  },
);

function prepareContinuumForce(cells: number, problem: JumpProblem): PreparedJump {
  const { fluids, mobility, tension, stressJump } = problem;
  const grid = mobility.mesh;
  const band = { width: cells * Math.max(...grid.spacing), distances: fluids.distances() };
  const densities = fluids.property("density");
  const weigh = fluids.bind(
    findMobility,
    { ...band, densities, mobility: mobility.components },
    grid.allNodes,
  );
  const curvatures = band.distances.map(() => grid.field("levelCurvature", { ghosts: 1 }));
  const bend = curvatures.map((curvature, n) =>
    grid.bind(findCurvature, { h: grid.spacing, ...grid.weights, phi: band.distances[n], curvature }),
  );
  const angles = curvatures.map((curvature, n) => bindContactAngles(problem, band.distances[n], curvature));
  const { solids } = problem;
  if (solids)
    fluids.curvatures().forEach((ofFront, n) => {
      const args = {
        reach: 2 * grid.coarsest,
        solidDistance: solids.distance,
        ofFront,
        curvature: curvatures[n],
      };
      angles[n].push(fluids.bind(takeBesideSolids, args, solids.near));
    });
  const faces = { ...band, h: grid.spacing, inner: grid.innerFaces, tension: tension.components };
  const sigmas = fluids.within.map((fluid) => fluid.tension);
  const pull = grid.bind(
    findTension,
    { ...faces, factors: sigmas, excesses: curvatures, adds: false },
    grid.allNodes,
  );
  const corrections = prepareFrontCorrections(problem, {
    field: band.distances[0],
    indicator: smoothedShare,
    width: band.width,
    isSharp: false,
  });
  const addStress =
    stressJump &&
    grid.bind(findTension, { ...faces, factors: [1], excesses: [stressJump], adds: true }, grid.allNodes);
  return {
    fields: [],
    actsOnOutflows: corrections.actsOnOutflows,
    updateDensity: () => void weigh.run(),
    updateTension() {
      curvatures.forEach((curvature, n) => {
        bend[n].run();
        for (const call of angles[n]) call.run();
        grid.fillGhosts(curvature);
      });
      pull.run();
      corrections.run();
      addStress?.run();
    },
  };
}

/** The `continuum-force` pressure jump. */
export const continuumForce = component({
  kind: PRESSURE_JUMP,
  type: "continuum-force",
  distributes: true,
  description: "Spreads the tension and the jump in density over a band around the front.",
  options: z.strictObject({
    width: z
      .number()
      .min(0.5)
      .max(3)
      .default(1.5)
      .describe("How far the band reaches to each side, in cells."),
  }),
  create: ({ width }) => ({ prepare: (problem) => prepareContinuumForce(width, problem) }),
});
