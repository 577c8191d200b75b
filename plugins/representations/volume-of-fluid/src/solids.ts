/** Fractions among solids. In a cut cell C is that of the front's continuation through the whole cell, and it holds V·C. */
import { CutFractions, type Carrier } from "@isofront/distance/internal";
import { planeFraction } from "@isofront/geometry";
import type { GridField, Solids } from "@isofront/grid";
import { input, output, scalar, stencil, type Source } from "@isofront/stencil";

/** A shape's surface lies on a solid's if it is this near, in cells. */
const ON_SOLID = 0.05;

const fromDistance = stencil(
  "volumeOfFluid.continued",
  { planeFraction, cap: scalar, phi: input, target: output },
  ({ planeFraction, axes, cap, phi, target }) => {
    // A slope must not see the jump to the far value that the depths of a solid have.
    const changes = axes.map((a) => {
      const [below, above] = [phi.here - phi.at(a, -1), phi.at(a, 1) - phi.here];
      return phi.at(a, -1) >= cap
        ? phi.at(a, 1) >= cap
          ? 0
          : above
        : phi.at(a, 1) >= cap
          ? below
          : (below + above) / 2;
    });
    target.set(planeFraction(phi.here, changes));
  },
);

/** Where a shape ends on a solid, its surface is no front, and the open part of the cell holds one phase. */
const fillToSolid = stencil(
  "volumeOfFluid.fillToSolid",
  { h: [scalar], near: scalar, values: input, depth: input, open: scalar, fraction: output },
  ({ axes, h, near, values, depth, open, fraction }) => {
    const [own, solid] = [values, depth].map((field) =>
      axes.map((a) => (field.at(a, 1) - field.at(a, -1)) / (2 * h[a])),
    );
    const slope = Math.hypot(...own);
    const cosine = axes.reduce((sum, a) => sum + own[a] * solid[a], 0) / slope;
    if (
      open < 1 &&
      Math.abs(cosine) > 0.9 &&
      Math.abs(values.here / slope - Math.sign(cosine) * depth.here) < near
    )
      fraction.set(cosine < 0 ? 1 : 0);
  },
);

const addSolidPart = stencil(
  "volumeOfFluid.solidFlux",
  { before: input, velocity: [scalar], carrier: [scalar], flux: [output] },
  ({ axes, before, velocity, carrier, flux }) => {
    for (const a of axes) {
      const ofSolid = velocity[a] - carrier[a];
      flux[a].set(flux[a].here + ofSolid * (ofSolid > 0 ? before.at(a, -1) : before.here));
    }
  },
);

/** @param refresh - Sets `phi`, which is capped at `cap`, for the fractions as they now are. */
export function cutFractionsOf(
  fraction: GridField,
  solids: Solids,
  phi: GridField,
  cap: number,
  refresh: () => void,
): CutFractions {
  return new CutFractions(fraction, solids, {
    isSplit: true,
    prepareTarget(target) {
      const call = phi.mesh.bind(fromDistance, { cap, phi, target }, solids.near);
      return () => {
        refresh();
        call.run();
      };
    },
  });
}

/** Mends the initial fractions of a shape whose function is in `values`. */
export function fillToSolids(
  fraction: GridField,
  values: GridField,
  { distance, openCells, near }: Solids,
): void {
  const grid = fraction.mesh;
  const args = {
    h: grid.spacing,
    near: ON_SOLID * grid.coarsest,
    values,
    depth: distance,
    open: openCells,
    fraction,
  };
  grid.bind(fillToSolid, args, near).run();
}

/** Prepares to make the fluxes those of the whole velocity, as if each solid carried the fractions within it. */
export function prepareWholeFlux(
  { before, flux }: { before: GridField; flux: GridField },
  velocity: readonly Source[],
  carrier: Carrier,
  { nearNodes }: Solids,
): () => void {
  const call = before.mesh.bind(
    addSolidPart,
    { before, velocity, carrier: carrier.components, flux: flux.components },
    nearNodes,
  );
  return () => {
    before.mesh.fillGhosts(before);
    call.run();
  };
}
