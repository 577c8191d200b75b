/**
 * The ghost fluid viscous term (Kang, Fedkiw and Liu, 2000; Nave, Liu and Banerjee, 2010): μ∇²u within each fluid, with
 * the jumps [μ∇u] in the differences that cross the front, and 2[μ] n·∇u·n in the pressure.
 * Weakness: the jumps are explicit, and come from differences across the front, so they are of first order.
 */
import type { Workspace } from "@isofront/grid";
import { linearAt } from "@isofront/incompressible";
import { component, InputError } from "@isofront/kernel";
import { input, optional, output, scalar, stencil, type Input } from "@isofront/stencil";
import { z } from "zod";
import type { Flow } from "../flow.js";
import { VISCOUS_STRESS, type PreparedStress } from "./kinds.js";
import { prepareMixedStress } from "./mixed.js";

const front = { h: [scalar], inside: scalar, outside: scalar, phi: input, velocity: [input] };

/** With A = ∇u, N = n nᵀ and P = I − N: [μA] = [μ](A P + N A N − P Aᵀ N), as outside less inside. */
const findJumps = stencil(
  "sharpStress.jumps",
  { front, jumps: [[output]], stressJump: output },
  ({ axes, front: { h, inside, outside, phi, velocity }, jumps, stressJump }) => {
    const sum = (term: (axis: number) => number): number => axes.reduce((total, a) => total + term(a), 0);
    const gradient = axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / h[a]);
    const length = Math.hypot(...gradient) + 1e-100;
    const n = gradient.map((part) => part / length);
    const A = velocity.map((u, i) =>
      axes.map((j) => {
        const centred = (k: number): number => u.at(j, k) + u.shifted(j, k).at(i, 1);
        return (i === j ? u.at(i, 1) - u.here : (centred(1) - centred(-1)) / 4) / h[j];
      }),
    );
    const along = axes.map((i) => sum((j) => A[i][j] * n[j]));
    const across = axes.map((j) => sum((i) => n[i] * A[i][j]));
    const stretch = sum((i) => n[i] * along[i]);
    for (const i of axes) {
      for (const j of axes)
        jumps[i][j].set((outside - inside) * (A[i][j] + (2 * n[i] * stretch - along[i] - across[i]) * n[j]));
    }
    stressJump.set(2 * (inside - outside) * stretch);
  },
);

/** One side of a cut pair of faces. */
interface Half {
  /** Its part of the way between them. */
  readonly share: number;
  readonly viscosity: number;
  /** How much the flux μ ∂u/∂x would change over the whole way, at the rate that it has here. */
  readonly load: number;
}

/**
 * The flux μ ∂u/∂x half-way between a cut pair, as the near fluid sees it, with x pointing at the far one. Without loads
 * it is Kang's. A load matters where a face of gas stands for a sliver of liquid too: the sliver's weight would
 * otherwise seem to shear the gas.
 */
function cutFlux(near: Half, far: Half, slope: number, jump: number): number {
  const atFront = (near.share - 0.5) * (near.share > 0.5 ? near.load : far.load);
  const [nearPart, farPart] = [near.share * far.viscosity, far.share * near.viscosity];
  const bend =
    nearPart * (atFront - (near.load * near.share) / 2) +
    farPart * (jump + atFront + (far.load * far.share) / 2);
  return (near.viscosity * far.viscosity * slope - bend) / (nearPart + farPart + 1e-300);
}

const findForce = stencil(
  "sharpStress.force",
  {
    cutFlux,
    linearAt,
    front,
    jumps: [[input]],
    inertia: optional({
      inside: scalar,
      outside: scalar,
      materialAcceleration: [input],
      acceleration: [input],
    }),
    metric: { cell: input, face: [input], radius: optional(scalar) },
    force: [output],
  },
  ({
    cutFlux,
    linearAt,
    axes,
    front: { h, inside, outside, phi, velocity },
    jumps,
    inertia,
    metric: { cell, face, radius },
    force,
  }) => {
    for (const a of axes) {
      const atFace = (field: Input): number => (field.here + field.at(a, -1)) / 2;
      const own = atFace(phi) < 0 ? inside : outside;
      const flux = (b: number, towards: number): number => {
        const slope = (velocity[a].at(b, towards) - velocity[a].here) / h[b];
        const [near, far] = [atFace(phi), atFace(phi.shifted(b, towards))];
        if (near < 0 === far < 0) return own * slope;
        const share = near / (near - far);
        const outward = (1 - share) * atFace(jumps[a][b]) + share * atFace(jumps[a][b].shifted(b, towards));
        // The viscous term, ρ(Du/Dt − acceleration), is taken to come from the change of the flux along the normal.
        const squares = linearAt(phi, [a], axes).changes.map((change, c) => (change / h[c]) ** 2);
        const alignment = squares[b] / squares.reduce((sum, square) => sum + square, 1e-100);
        const half = (k: number, part: number, isInside: boolean): Half => ({
          share: part,
          viscosity: isInside ? inside : outside,
          load:
            inertia === undefined
              ? 0
              : h[b] *
                alignment *
                (isInside ? inertia.inside : inertia.outside) *
                (inertia.materialAcceleration[a].at(b, k) - inertia.acceleration[a].at(b, k)),
        });
        return cutFlux(
          half(0, share, near < 0),
          half(towards, 1 - share, far < 0),
          slope,
          (near < 0 ? towards : -towards) * outward,
        );
      };
      const weight = (b: number, side: number): number =>
        b > 0 ? face[a].here : a === 0 ? cell.at(0, side - 1) : face[0].at(0, side);
      const hoop = a === 0 && radius !== undefined ? (own * velocity[0].here) / radius : 0;
      force[a].set(
        axes.reduce(
          (total, b) => total + (weight(b, 1) * flux(b, 1) + weight(b, 0) * flux(b, -1)) / h[b],
          -hoop,
        ),
      );
    }
  },
);

function prepareSharpStress(flow: Flow, work: Workspace, loaded: boolean): PreparedStress {
  const { grid, fluids, materialAcceleration, acceleration } = flow;
  const standIn = prepareMixedStress(flow, work, undefined, 1);
  const matrix = grid.axes.map(() => grid.axes.map(() => work.field("stressJumps", { ghosts: 2 })));
  const stressJump = grid.field("stressJump", { ghosts: 1 });
  const [phi] = fluids.distances();
  const [inside] = fluids.within;
  const { outside } = fluids;
  const inertia = {
    inside: inside.density,
    outside: outside.density,
    materialAcceleration: materialAcceleration.components,
    acceleration: acceleration.components,
  };
  const metric = { ...grid.weights, radius: standIn.viscosities.radius };
  const filled = [...matrix.flat(), stressJump, materialAcceleration];
  return {
    ...standIn,
    stressJump,
    bindForce({ components: velocity }, force) {
      const front = { h: grid.spacing, inside: inside.viscosity, outside: outside.viscosity, phi, velocity };
      const jumps = fluids.bind(findJumps, { front, jumps: matrix, stressJump });
      const find = grid.bind(findForce, {
        front,
        jumps: matrix,
        inertia: loaded ? inertia : undefined,
        metric,
        force: force.components,
      });
      return () => {
        jumps.run();
        for (const field of filled) grid.fillGhosts(field);
        find.run();
      };
    },
  };
}

/** The `sharp` viscous stress. */
export const sharp = component({
  kind: VISCOUS_STRESS,
  type: "sharp",
  distributes: true,
  description:
    "Keeps each fluid's own viscosity up to the front, with the jump matrix. For films on long, flat cells.",
  options: z.strictObject({
    loaded: z
      .boolean()
      .default(true)
      .describe(
        "Lets the stress vary between a cut pair of faces, as weight and inertia make it. Kang's method does not.",
      ),
  }),
  create: ({ loaded }) => ({
    needsVolumeDensity: true,
    prepare(flow, work, added) {
      if (flow.fluids.within.length !== 1 || added)
        throw new InputError("sharp needs exactly two fluids, and no addedViscosity. Use laminate", [
          "viscousStress",
        ]);
      return prepareSharpStress(flow, work, loaded);
    },
  }),
});
