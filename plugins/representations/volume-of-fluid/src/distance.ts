/**
 * A distance from the facets, for other physics and for outputs. A cut cell beside the other phase has the distance of
 * its own plane, and Jacobi passes of Godunov's scheme for |∇φ| = 1 carry that outward. It is negative just where C > 1/2.
 * Weakness: a drop or a film that fills no cell to a half has no zero, so the distance does not show it.
 */
import { isElongated } from "@isofront/distance/internal";
import type { Grid, GridField } from "@isofront/grid";
import { input, output, scalar, stencil, type BoxList } from "@isofront/stencil";
import { blockOffsets, holdsFront, isCut, seenFrom } from "./cells.js";
import { hasDirection, planeOf } from "./plane.js";

/** The size at which the distance is capped, in cells. */
const CAP = 3.5;

/** How the distance is measured on a grid, and how far it reaches. */
export function distanceReach(grid: Grid): { spacing: readonly number[]; cap: number; cells: number } {
  const spacing = isElongated(grid) ? grid.spacing.map(() => grid.coarsest) : grid.spacing;
  const cap = CAP * grid.coarsest;
  return { spacing, cap, cells: Math.ceil(cap / Math.min(...spacing)) };
}

const setFar = stencil(
  "volumeOfFluid.farDistance",
  { cap: scalar, fraction: scalar, distances: [output] },
  ({ cap, fraction, distances }) => distances.forEach((phi) => phi.set(fraction > 0.5 ? -cap : cap)),
);

const fromFacets = stencil(
  "volumeOfFluid.facetDistance",
  {
    uses: { blockOffsets, hasDirection, holdsFront, isCut, planeOf, seenFrom },
    h: [scalar],
    fraction: input,
    phi: output,
    settled: output,
  },
  ({ uses, axes, h, fraction, phi, settled }) => {
    const { blockOffsets, hasDirection, holdsFront, isCut, planeOf, seenFrom } = uses;
    const at = (offset: readonly number[]): number => seenFrom(fraction, axes, offset).here;
    const isInside = fraction.here > 0.5;
    const block = blockOffsets(axes.length).map((offset) => at(offset));
    settled.set(0);
    if (!(holdsFront(fraction, axes) && Math.max(...block) > 0.5 && Math.min(...block) <= 0.5)) return;
    const plane = planeOf(at, axes);
    const steepness = Math.hypot(...plane.normal.map((part, a) => part / h[a]));
    // Without a plane, the front lies on the nearest face to the other phase, or as far within as the fraction says.
    const toFace = Math.min(
      ...axes.map((a) =>
        fraction.at(a, -1) > 0.5 === isInside && fraction.at(a, 1) > 0.5 === isInside ? Math.max(...h) : h[a],
      ),
    );
    const size =
      isCut(fraction.here) && hasDirection(plane)
        ? Math.abs(plane.value) / steepness
        : Math.abs(fraction.here - 0.5) * toFace;
    phi.set(isInside ? -Math.max(size, 1e-12 * h[0]) : size);
    settled.set(1);
  },
);

const extend = stencil(
  "volumeOfFluid.extendDistance",
  { h: [scalar], settled: scalar, phi: input, next: output },
  ({ axes, h, settled, phi, next }) => {
    const sign = phi.here < 0 ? -1 : 1;
    const upwind = axes.map((a) => Math.min(sign * phi.at(a, -1), sign * phi.at(a, 1)));
    // The root of Σ ((d − upwind)/h)² = 1, over the axes whose upwind value lies below a bound on d.
    const rootBelow = (bound: number): number => {
      const weights = axes.map((a) => (upwind[a] < bound ? 1 / h[a] ** 2 : 0));
      const [w, first, second] = [0, 1, 2].map((power) =>
        axes.reduce((total, a) => total + weights[a] * (upwind[a] - bound) ** power, 0),
      );
      return bound + (first + Math.sqrt(Math.max(first ** 2 - w * (second - 1), 0))) / w;
    };
    let size = Math.min(...axes.map((a) => upwind[a] + h[a]));
    for (let turn = 1; turn < axes.length; turn++) size = rootBelow(size);
    next.set(
      settled > 0 ? phi.here : sign * Math.min(Math.abs(phi.here), Math.max(size, Math.min(...h) / 2)),
    );
  },
);

/** Prepares to set `phi`, ghosts included. The band must reach as many cells from the front as `distanceReach` says. */
export function prepareDistance(phi: GridField, fraction: GridField, band: BoxList): () => void {
  const grid = phi.mesh;
  const { spacing: h, cap } = distanceReach(grid);
  const work = grid.workspace();
  // The passes see mirrors at the boundaries, so that no distance comes in through them.
  const pair = [0, 1].map(() => work.field("nearDistance", { ghosts: 1 }));
  const settled = work.field("settled");
  const start = [
    grid.bind(setFar, { cap, fraction, distances: [phi, ...pair] }),
    grid.bind(fromFacets, { uses: {}, h, fraction, phi: pair[0], settled }, band),
  ];
  // A pass gains one cell along one axis. The facets give the first part of the way.
  const count = Math.ceil((CAP - 0.7) * Math.hypot(...h.map((each) => grid.coarsest / each)));
  const passes = Array.from({ length: count }, (_, n) =>
    grid.bind(extend, { h, settled, phi: pair[n % 2], next: n < count - 1 ? pair[(n + 1) % 2] : phi }, band),
  );
  return () => {
    for (const call of start) call.run();
    passes.forEach((pass, n) => {
      grid.fillGhosts(pair[n % 2]);
      pass.run();
    });
    grid.fillGhosts(phi);
  };
}
