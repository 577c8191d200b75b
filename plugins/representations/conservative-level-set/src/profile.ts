import { GridMarcher, type FrontBoundaries, type March } from "@isofront/distance";
import {
  extrapolate,
  ghostValue,
  mirror,
  type SideValues,
  type GhostRule,
  type GridField,
} from "@isofront/grid";
import { BoxList, helper, output, slab, scalar, stencil, type Call } from "@isofront/stencil";

const fromDistance = stencil(
  "conservative.profile",
  { width: scalar, phi: scalar, psi: output },
  ({ width, phi, psi }) => psi.set((1 - Math.tanh(phi / (2 * width))) / 2),
);

/** The clamp acts within the logarithm only: ψ itself is never clipped. */
const toDistance = stencil(
  "conservative.inverse",
  { width: scalar, psi: scalar, mapped: output },
  ({ width, psi, mapped }) => {
    const least = 1e-12;
    const farthest = width * Math.log((1 - least) / least);
    mapped.set(psi <= least ? farthest : psi >= 1 - least ? -farthest : width * Math.log((1 - psi) / psi));
  },
);

/** How many rows of cells beside a wetted wall may be nearer to the front within it than to the front in the fluid. */
const WALL_ROWS = 4;

/** A march knows no front within a wall. Where the profile holds the tail of one, the distance is the profile's. */
const followTail = stencil(
  "conservative.followTail",
  { ramp: scalar, band: scalar, mapped: scalar, phi: output },
  ({ ramp, band, mapped, phi }) => {
    const excess = Math.abs(phi.here) - Math.abs(mapped);
    if (excess > 0 && Math.abs(phi.here) < band)
      phi.set(phi.here - Math.sign(phi.here) * excess * Math.min(excess / ramp, 1));
  },
);

/** Continues the profile through an outflow: its inverse goes on in a straight line, with the odds ψ/(1 − ψ) changing by at most a factor `value` per cell. */
const continueProfile: GhostRule["ghost"] = ({ inner, layer, value: steepest }) => {
  const [last, before] = [0, 1].map((depth) => Math.max(1e-6, Math.min(inner(depth), 1 - 1e-6)));
  if (last !== inner(0)) return inner(0);
  const odds = last / (1 - last);
  const growth = Math.max(1 / steepest, Math.min((odds * (1 - before)) / before, steepest)) ** layer;
  return (odds * growth) / (1 + odds * growth);
};

/** The profile ψ = (1 − tanh(φ/2ε))/2, which is 1 inside, and the two distances that are read back from it. */
export class Profile {
  /** The exact inverse of the profile, ε ln((1 − ψ)/ψ). Ripples in ψ spoil it away from the front. */
  readonly mapped: GridField;
  private readonly invert: Call;
  private readonly shape: Call;
  private readonly marcher: GridMarcher;
  private tails: readonly Call[] = [];

  /**
   * @param phi - Receives the marched distance.
   * @param width - ε.
   * @param band - How far from the front the march goes.
   */
  constructor(
    readonly psi: GridField,
    readonly phi: GridField,
    readonly width: number,
    readonly band: number,
  ) {
    const grid = psi.mesh;
    this.mapped = grid.field("mapped", { boundary: () => mirror });
    this.invert = grid.bind(toDistance, { width, psi, mapped: this.mapped });
    this.shape = grid.bind(fromDistance, { width, phi, psi });
    this.marcher = new GridMarcher(grid, band);
  }

  /**
   * Gives the three fields their ghost rules.
   * @param shares - The inside's share of what enters through each face, for the inflows that state it.
   */
  meet(boundaries: FrontBoundaries, shares: ReadonlyMap<string, SideValues>): void {
    const grid = this.psi.mesh;
    // An inflow brings the share of each face that is inside. The tails of the profile would miss a jet's own velocity.
    const h = Math.max(...grid.spacing);
    const shareOf = helper(
      { h },
      ({ h }): GhostRule["ghost"] =>
        ({ value }) =>
          Math.max(0, Math.min(0.5 - value / h, 1)),
    );
    this.tails = grid.sides
      .filter(({ name }) => boundaries.wetting.has(name))
      .map(({ axis, high }) => {
        const from = Math.max(grid.share.from[axis], high ? grid.cells[axis] - WALL_ROWS : 0);
        const to = Math.min(grid.share.to[axis], high ? Infinity : WALL_ROWS);
        const rows = new BoxList(grid.dimension, to > from ? [slab(grid.share, axis, from, to)] : []);
        return grid.bind(
          followTail,
          { ramp: h / 10, band: this.band, mapped: this.mapped, phi: this.phi },
          rows,
        );
      });
    grid.setBoundary(this.phi, boundaries.distance());
    grid.setBoundary(
      this.mapped,
      ({ name }) => boundaries.wall(name) ?? (boundaries.backflows.has(name) ? extrapolate : mirror),
    );
    grid.setBoundary(this.psi, ({ name }) => {
      if (shares.has(name)) return ghostValue(shares.get(name)!.source);
      if (boundaries.backflows.has(name)) return { ghost: continueProfile, value: Math.exp(h / this.width) };
      const inflow = boundaries.inflows.get(name);
      return inflow ? { ghost: shareOf, value: inflow.source } : mirror;
    });
  }

  /** Sets ψ from `phi`. */
  build(): void {
    this.shape.run();
    this.psi.mesh.fillGhosts(this.psi);
  }

  /** The size of `mapped` where ψ is 0 or 1. */
  get farthest(): number {
    return this.width * Math.log(1e12 - 1);
  }

  /** Prepares to set a field, in some cells, to the profile of `mapped`. Within solids that is the continuation of ψ. */
  prepareContinued(target: GridField, cells: BoxList): () => void {
    const call = this.psi.mesh.bind(
      fromDistance,
      { width: this.width, phi: this.mapped, psi: target },
      cells,
    );
    return () => {
      this.map();
      call.run();
    };
  }

  /** Sets `mapped` from ψ. */
  map(): void {
    this.invert.run();
    this.psi.mesh.fillGhosts(this.mapped);
  }

  /** Sets `mapped`, and `phi` by marching from its values near the front. */
  march(how: Pick<March, "trusted" | "order">): void {
    this.map();
    this.marcher.march({ phi: this.mapped, result: this.phi, ...how });
    for (const call of this.tails) call.run();
    this.psi.mesh.fillGhosts(this.phi);
  }
}
