import { GridMarcher, type FrontBoundaries, type March } from "@isofront/distance";
import { ghostValue, mirror, type SideValues, type GhostRule, type GridField } from "@isofront/grid";
import { helper, output, scalar, stencil, type Call } from "@isofront/stencil";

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

/** The profile ψ = (1 − tanh(φ/2ε))/2, which is 1 inside, and the two distances that are read back from it. */
export class Profile {
  /** The exact inverse of the profile, ε ln((1 − ψ)/ψ). Ripples in ψ spoil it away from the front. */
  readonly mapped: GridField;
  private readonly invert: Call;
  private readonly shape: Call;
  private readonly marcher: GridMarcher;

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
    grid.setBoundary(this.phi, boundaries.distance());
    grid.setBoundary(this.mapped, ({ name }) => boundaries.wall(name) ?? mirror);
    grid.setBoundary(this.psi, ({ name }) => {
      if (shares.has(name)) return ghostValue(shares.get(name)!.source);
      const inflow = boundaries.inflows.get(name);
      return inflow ? { ghost: shareOf, value: inflow.source } : mirror;
    });
  }

  /** Sets ψ from `phi`. */
  build(): void {
    this.shape.run();
    this.psi.mesh.fillGhosts(this.psi);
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
    this.psi.mesh.fillGhosts(this.phi);
  }
}
