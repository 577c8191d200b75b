/**
 * The ghost fluid viscous term (Kang, Fedkiw and Liu, 2000; Nave, Liu and Banerjee, 2010): μ∇²u within each fluid, with
 * the jumps [μ∇u] in the differences that cross the front, and 2[μ] n·∇u·n in the pressure.
 * Weakness: the jumps are explicit, and come from differences across the front, so they are of first order.
 */
import type { Workspace } from "@isofront/grid";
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

const findForce = stencil(
  "sharpStress.force",
  { front, jumps: [[input]], cell: input, face: [input], radius: optional(scalar), force: [output] },
  ({ axes, front: { h, inside, outside, phi, velocity }, jumps, cell, face, radius, force }) => {
    for (const a of axes) {
      const atFace = (field: Input): number => (field.here + field.at(a, -1)) / 2;
      const own = atFace(phi) < 0 ? inside : outside;
      // μ ∂u/∂x on this face's side of the front, with x pointing at the neighbour.
      const flux = (b: number, towards: number): number => {
        const slope = (velocity[a].at(b, towards) - velocity[a].here) / h[b];
        const [near, far] = [atFace(phi), atFace(phi.shifted(b, towards))];
        if (near < 0 === far < 0) return own * slope;
        const [share, other] = [near / (near - far), near < 0 ? outside : inside];
        const outward = (1 - share) * atFace(jumps[a][b]) + share * atFace(jumps[a][b].shifted(b, towards));
        const jump = (near < 0 ? towards : -towards) * outward;
        return (own * (other * slope - jump * (1 - share))) / (share * other + (1 - share) * own + 1e-300);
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

function prepareSharpStress(flow: Flow, work: Workspace): PreparedStress {
  const { grid, fluids } = flow;
  const standIn = prepareMixedStress(flow, work, undefined, 1);
  const matrix = grid.axes.map(() => grid.axes.map(() => work.field("stressJumps", { ghosts: 2 })));
  const stressJump = grid.field("stressJump", { ghosts: 1 });
  const [phi] = fluids.distances();
  const viscosity = { inside: fluids.within[0].viscosity, outside: fluids.outside.viscosity };
  return {
    ...standIn,
    stressJump,
    bindForce(velocity, force) {
      const shared = {
        front: { h: grid.spacing, ...viscosity, phi, velocity: velocity.components },
        jumps: matrix,
      };
      const jumps = grid.bind(findJumps, { ...shared, stressJump });
      const { radius } = standIn.viscosities;
      const find = grid.bind(findForce, { ...shared, ...grid.weights, radius, force: force.components });
      const filled = [...matrix.flat(), stressJump];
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
  description:
    "Keeps each fluid's own viscosity up to the front, with the jump matrix. For films on long, flat cells.",
  options: z.strictObject({}),
  create: () => ({
    prepare(flow, work, added) {
      if (flow.fluids.within.length !== 1 || added)
        throw new InputError("sharp needs exactly two fluids, and no addedViscosity. Use laminate", [
          "viscousStress",
        ]);
      return prepareSharpStress(flow, work);
    },
  }),
});
