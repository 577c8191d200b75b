import type { Band } from "@isofront/distance";
import { oneSided } from "@isofront/distance/internal";
import { crossing, limitedCubic } from "@isofront/geometry";
import type { GridField } from "@isofront/grid";
import { component } from "@isofront/kernel";
import { input, optional, output, scalar, stencil } from "@isofront/stencil";
import { z } from "zod";
import { REINITIALISER } from "./reinitialisation.js";

/**
 * Where the front crosses the line from the cell below to this one, as a share of its length.
 * `side` is the sign of φ, doubled in the cells beside the front.
 */
const findAnchors = stencil(
  "reinitialise.anchors",
  { crossing, phi: input, side: output, anchors: [output] },
  ({ crossing, axes, phi, side, anchors }) => {
    const neighbours = axes.flatMap((a) => [phi.at(a, -1), phi.at(a, 1)]);
    if (phi.here < 0) side.set(Math.max(...neighbours) >= 0 ? -2 : -1);
    else side.set(Math.min(...neighbours) < 0 ? 2 : 1);
    for (const a of axes) {
      const cut = phi.at(a, -1) < 0 !== phi.here < 0;
      anchors[a].set(cut ? crossing(phi.at(a, -2), phi.at(a, -1), phi.here, phi.at(a, 1)) : -1);
    }
  },
);

/**
 * ∂φ/∂τ = sign(φ⁰)(1 − |∇φ|) (Sussman, Smereka and Osher, 1994), with WENO5 towards the neighbour that is nearer
 * the front. A derivative that looks across the front is corrected by the value that the cubic interpolant has where the front began. With a linear
 * interpolant that is the sub-cell fix of Russo and Smereka (2000); the cubic holds the front to fourth order.
 * Each cell takes its own pseudo-step. Weakness: corners round off a little at every use.
 */
const relax = stencil(
  "reinitialise.relax",
  {
    oneSided,
    limitedCubic,
    h: [scalar],
    courant: scalar,
    cap: optional(scalar),
    phi: input,
    side: scalar,
    anchors: [input],
    change: output,
  },
  ({ oneSided, limitedCubic, axes, h, courant, cap, phi, side, anchors, change }) => {
    const [sign, finest] = [side > 0 ? 1 : -1, Math.min(...h)];
    const lowIsNearer = axes.map((a) => sign * phi.at(a, -1) < sign * phi.at(a, 1));
    const towardsFront = (a: number, k: number): number => (lowIsNearer[a] ? phi.at(a, -k) : phi.at(a, k));
    const rises = axes.map((a) => (lowIsNearer[a] ? sign : -sign) * oneSided(phi, a, h[a], lowIsNearer[a]));
    let shortest = finest;
    if (Math.abs(side) > 1) {
      for (const a of axes) {
        const anchor = lowIsNearer[a] ? anchors[a].here : anchors[a].at(a, 1);
        if (anchor < 0) continue;
        const share = Math.max(lowIsNearer[a] ? 1 - anchor : anchor, 1e-6);
        const drift = limitedCubic(
          towardsFront(a, -1),
          phi.here,
          towardsFront(a, 1),
          towardsFront(a, 2),
          share,
        );
        rises[a] += (sign * drift) / (share * h[a]);
        shortest = Math.min(shortest, share * h[a]);
      }
    }
    const steepness = Math.sqrt(rises.reduce((total, rise) => total + Math.max(rise, 0) ** 2, 0));
    const growth = courant * shortest * (1 - steepness);
    if (cap === undefined) return change.set(sign * growth);
    const isFlat =
      Math.min(...axes.map((a) => sign * towardsFront(a, 1)), sign * phi.here) > cap - finest / 2;
    change.set(sign * (isFlat ? cap - sign * phi.here : Math.min(growth, cap - sign * phi.here)));
  },
);

/** The pseudo-step, in cells. The relaxation is monotone up to 1/√3 in 3D. */
const COURANT = 0.45;

/** Relaxes a field to a distance out to `cells` cells from its front. Farther out, it comes closer to one. */
function prepareSubcellRelaxation(
  phi: GridField,
  cells: number,
  band?: Band,
  spacing = phi.mesh.spacing,
): () => void {
  const grid = phi.mesh;
  const work = grid.workspace();
  const [side, change] = ["side", "change"].map((name) => work.field(name));
  const anchors = work.field("anchors", { location: "faces" }).components;
  const anchor = grid.bind(findAnchors, { phi, side, anchors }, band?.nodes ?? grid.allNodes);
  const args = { h: spacing, courant: COURANT, cap: band?.cap, phi, side, anchors, change };
  const rate = grid.bind(relax, args, band?.cells);
  // Heun's method, written out so that its copy of φ can lie in the workspace.
  const start = work.field("start");
  const keepStart = grid.combination(start, [phi], band?.cells);
  const stages = [
    { combine: grid.combination(phi, [phi, change], band?.cells), weights: [1, 1] },
    { combine: grid.combination(phi, [start, phi, change], band?.cells), weights: [0.5, 0.5, 0.5] },
  ];
  const h = Math.max(...spacing);
  const sweeps = Math.ceil(
    Math.min(cells * h, (band?.cap ?? Infinity) - h) / (COURANT * Math.min(...spacing)),
  );
  return () => {
    grid.fillGhosts(phi, band?.cells);
    grid.claimWorkspace();
    anchor.run();
    for (let sweep = 0; sweep < sweeps; sweep++) {
      keepStart([1]);
      for (const { combine, weights } of stages) {
        grid.fillGhosts(phi, band?.cells);
        rate.run();
        combine(weights);
      }
    }
    grid.fillGhosts(phi, band?.cells);
  };
}

/** The `subcell` reinitialiser. */
export const subcell = component({
  kind: REINITIALISER,
  type: "subcell",
  distributes: true,
  description: "Relaxes to a distance in pseudo-time, with the front anchored where a cubic puts it.",
  options: z.strictObject({
    band: z
      .number()
      .positive()
      .default(4)
      .describe("How many cells from the front the distance is restored."),
  }),
  create: ({ band: cells }) => ({
    followsBand: true,
    prepare: (phi, band, spacing) => prepareSubcellRelaxation(phi, cells, band, spacing),
  }),
});
