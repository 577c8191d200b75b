import { crossing } from "@isofront/geometry";
import { component } from "@isofront/kernel";
import { fixed, helper, input, optional, output, scalar, stencil, type Input } from "@isofront/stencil";
import { z } from "zod";
import { blend, property } from "../fluids.js";
import { faceShare } from "../shares.js";
import { prepareFrontCorrections } from "./front-corrections.js";
import { PRESSURE_JUMP, type JumpProblem, type PreparedJump } from "./pressure-jump.js";

/** Where the front crosses from the cell below to this one, as a share of the way. Only for a pair that it cuts. */
const cutAt = helper(
  { crossing },
  ({ crossing }) =>
    (phi: Input, axis: number): number =>
      crossing(phi.at(axis, -2), phi.at(axis, -1), phi.here, phi.at(axis, 1)),
);

/** The share of a region in the line from the cell below to this one. */
const lineShare = helper({ cutAt }, ({ cutAt }) => (phi: Input, axis: number): number => {
  if (phi.at(axis, -1) < 0 === phi.here < 0) return phi.here < 0 ? 1 : 0;
  return phi.here < 0 ? 1 - cutAt(phi, axis) : cutAt(phi, axis);
});

/**
 * The ghost fluid density of a pair of cells is the mean along the line between them (Liu, Fedkiw and Kang, 2000).
 * Weakness: a face that lies along the front is then all gas, and yet helps to move the front. If the gas is light and
 * the liquid barely viscous, short capillary waves feed on that. With the mean over the face's volume they do not.
 */
const findMobility = stencil(
  "ghostFluid.density",
  {
    blend,
    lineShare,
    faceShare,
    byVolume: fixed<boolean>(),
    densities: property,
    distances: [input],
    mobility: [output],
  },
  ({ blend, lineShare, faceShare, axes, byVolume, densities, distances, mobility }) => {
    for (const a of axes) {
      const shares = distances.map((phi) => (byVolume ? faceShare(phi, a, axes) : lineShare(phi, a)));
      mobility[a].set(1 / blend(densities, shares));
    }
  },
);

/** A pressure at rest bears the weight of the line between two cells. This gives that weight to a face of any density. */
const weighLine = stencil(
  "ghostFluid.weight",
  {
    blend,
    lineShare,
    gravity: [scalar],
    densities: property,
    distances: [input],
    inner: [scalar],
    mobility: [scalar],
    tension: [output],
  },
  ({ blend, lineShare, axes, gravity, densities, distances, inner, mobility, tension }) => {
    for (const a of axes) {
      const excess =
        blend(
          densities,
          distances.map((phi) => lineShare(phi, a)),
        ) -
        1 / mobility[a];
      tension[a].set(tension[a].here + inner[a] * excess * gravity[a]);
    }
  },
);

/**
 * What the second-order ghost fluid method adds to the jump between two nodes (Moureau and Desjardins, 2008), so that
 * G = (p₊ − p₋ − jump)/(ρ* length) is exact where G = (1/ρ) ∂p/∂s is linear. It serves any pair, on any mesh.
 * @param densityRise - ρ₊ − ρ₋.
 * @param share - Where the front crosses, as a share of the length.
 * @param slope - ∂G/∂s, from an earlier solve.
 */
export function secondOrderJump(length: number, densityRise: number, share: number, slope: number): number {
  return (length ** 2 / 2) * densityRise * share * (1 - share) * slope;
}

/** From the cell below to this one, the jump in a pressure that is higher inside by a field's value at the front. */
const jumpAtFront = helper({ cutAt }, ({ cutAt }) => (phi: Input, excess: Input, axis: number): number => {
  if (phi.at(axis, -1) < 0 === phi.here < 0) return 0;
  const share = cutAt(phi, axis);
  return (phi.here < 0 ? 1 : -1) * ((1 - share) * excess.at(axis, -1) + share * excess.here);
});

/**
 * Across a cut pair of cells, (1/ρ) ∂p/∂x = (p₊ − p₋ − J)/(ρ* h), with J = ±σκ at the crossing. A constant curvature is
 * balanced exactly. Weakness: it is of first order at the front where the gradient varies along the pair, unless `order` is 2.
 */
const findTension = stencil(
  "ghostFluid.tension",
  { jumpAtFront, h: [scalar], sigmas: [scalar], distances: [input], curvatures: [input], tension: [output] },
  ({ jumpAtFront, axes, h, sigmas, distances, curvatures, tension }) => {
    for (const a of axes)
      tension[a].set(
        distances.reduce((sum, phi, n) => sum + sigmas[n] * jumpAtFront(phi, curvatures[n], a), 0) / h[a],
      );
  },
);

/** Adds to the jump that of the viscous stress, and the correction of second order. */
const addToJump = stencil(
  "ghostFluid.furtherJumps",
  {
    uses: { blend, cutAt, jumpAtFront, secondOrderJump },
    h: [scalar],
    densities: property,
    distances: [input],
    inner: [scalar],
    stressJump: optional(input),
    lagged: optional({ gradient: [input], open: [input] }),
    tension: [output],
  },
  ({
    uses: { blend, cutAt, jumpAtFront, secondOrderJump },
    axes,
    h,
    densities,
    distances,
    inner,
    stressJump,
    lagged,
    tension,
  }) => {
    for (const a of axes) {
      const jumps = distances.map((phi) => {
        if (phi.at(a, -1) < 0 === phi.here < 0) return 0;
        const jump = stressJump === undefined ? 0 : jumpAtFront(phi, stressJump, a);
        if (lagged === undefined) return jump;
        const density = (k: number): number =>
          blend(
            densities,
            distances.map((each) => (each.at(a, k) < 0 ? 1 : 0)),
          );
        const gradient = lagged.gradient[a];
        const open = lagged.open[a];
        const centred = (open.at(a, -1) * open.at(a, 1) * (gradient.at(a, 1) - gradient.at(a, -1))) / 2;
        // The method takes the slope to be alike on both sides. In an unresolved gas it is far larger, and would blow up.
        const inHeavy =
          density(0) > density(-1)
            ? gradient.at(a, 2) - gradient.at(a, 1)
            : gradient.at(a, -1) - gradient.at(a, -2);
        const slope = Math.max(-3 * Math.abs(inHeavy), Math.min(centred, 3 * Math.abs(inHeavy))) / h[a];
        // With several regions, each front is seen from both of its sides.
        return (
          jump +
          secondOrderJump(h[a], density(0) - density(-1), cutAt(phi, a), slope) /
            Math.min(distances.length, 2)
        );
      });
      tension[a].set(tension[a].here + (inner[a] * jumps.reduce((sum, jump) => sum + jump, 0)) / h[a]);
    }
  },
);

/** A cell that the front has passed takes the pressure of its new side. */
const changeSides = stencil(
  "ghostFluid.changeSides",
  { sigma: scalar, phi: scalar, before: scalar, curvature: scalar, pressure: output },
  ({ sigma, phi, before, curvature, pressure }) =>
    pressure.set(pressure.here + ((phi < 0 ? 1 : 0) - (before < 0 ? 1 : 0)) * sigma * curvature),
);

const keepGradient = stencil(
  "ghostFluid.gradient",
  { h: [scalar], pressure: input, mobility: [scalar], tension: [scalar], gradient: [output] },
  ({ axes, h, pressure, mobility, tension, gradient }) => {
    for (const a of axes)
      gradient[a].set(mobility[a] * ((pressure.here - pressure.at(a, -1)) / h[a] - tension[a]));
  },
);

const options = z.strictObject({
  order: z
    .literal([1, 2])
    .default(1)
    .describe("Of the gradient at the front. The second takes its correction from the last solve."),
  density: z
    .enum(["line", "volume"])
    .optional()
    .describe(
      "A face has the mean density of the line between its cells, or of the volume around it. By default the flow solver chooses.",
    ),
});

function prepareSharpGradient(
  { order, density }: z.output<typeof options>,
  problem: JumpProblem,
): PreparedJump {
  const { fluids, pressure, stressJump } = problem;
  const grid = pressure.mesh;
  const mobility = problem.mobility.components;
  const tension = problem.tension.components;
  const h = grid.spacing;
  const densities = fluids.property("density");
  const distances = fluids.distances();
  const sigmas = fluids.within.map((fluid) => fluid.tension);
  const curvatures = fluids.curvatures();
  const byVolume = density ? density === "volume" : order === 1 && !!problem.prefersVolumeDensity;
  const weigh = fluids.bind(findMobility, { byVolume, densities, distances, mobility }, grid.allNodes);

  const kept = order === 2 ? grid.field("pressureGradient", { location: "faces" }) : undefined;
  const lagged = kept && { gradient: kept.components, open: problem.open ?? grid.innerFaces };
  const keep =
    lagged &&
    grid.bind(keepGradient, { h, pressure, mobility, tension, gradient: lagged.gradient }, grid.allNodes);
  const pull = fluids.bind(findTension, { h, sigmas, distances, curvatures, tension }, grid.allNodes);
  const corrections = prepareFrontCorrections(problem, {
    field: distances[0],
    indicator: (phi) => (phi < 0 ? 1 : 0),
    isSharp: true,
  });
  const calls: { run(): unknown }[] = [pull, corrections];
  const inner = grid.innerFaces;
  if (stressJump || lagged)
    calls.push(
      grid.bind(
        addToJump,
        { uses: {}, h, densities, distances, inner, stressJump, lagged, tension },
        grid.allNodes,
      ),
    );
  const { gravity } = problem;
  if (byVolume && gravity?.some(Boolean))
    calls.push(
      grid.bind(weighLine, { gravity, densities, distances, inner, mobility, tension }, grid.allNodes),
    );
  problem.before?.forEach((before, n) => {
    if (sigmas[n] > 0)
      calls.push(
        grid.bind(changeSides, {
          sigma: sigmas[n],
          phi: distances[n],
          before,
          curvature: curvatures[n],
          pressure,
        }),
      );
  });
  return {
    actsOnOutflows: corrections.actsOnOutflows,
    fields: kept ? [kept] : [],
    updateDensity: () => void weigh.run(),
    updateTension() {
      for (const call of calls) call.run();
    },
    afterSolve() {
      keep?.run();
      if (kept) grid.fillGhosts(kept);
    },
  };
}

/** The `ghost-fluid` pressure jump. */
export const ghostFluid = component({
  kind: PRESSURE_JUMP,
  type: "ghost-fluid",
  distributes: true,
  description: "Keeps the jumps in density and pressure sharp, at their place within the cell.",
  options,
  create: (given) => ({ prepare: (problem) => prepareSharpGradient(given, problem) }),
});
