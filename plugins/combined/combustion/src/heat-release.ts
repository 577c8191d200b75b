import type { GridField } from "@isofront/grid";
import { smoothedShare } from "@isofront/incompressible";
import type { Region, StepLimit } from "@isofront/kernel";
import {
  input,
  maximum,
  output,
  scalar,
  stencil,
  Variable,
  type Call,
  type Input,
  type Source,
} from "@isofront/stencil";

const findShares = stencil(
  "combustion.shares",
  { smoothedShare, width: scalar, phi: input, shares: [output] },
  ({ smoothedShare, axes, width, phi, shares }) => {
    for (const a of axes) shares[a].set(smoothedShare((phi.here + phi.at(a, -1)) / 2, width));
  },
);

/**
 * The burnt share H of a cell and the flame's area per volume, −n·∇H, both from the shares on its faces. A plane flame
 * along the grid then moves at exactly its speed, wherever in a cell it lies.
 */
function flameIn(
  phi: Input,
  shares: readonly Input[],
  h: readonly number[],
): { share: number; area: number } {
  const gradient = h.map((side, a) => (phi.at(a, 1) - phi.at(a, -1)) / (2 * side));
  const weights = gradient.map((slope) => slope * slope + 1e-20);
  const squared = weights.reduce((sum, weight) => sum + weight);
  return {
    share: shares.reduce((sum, at, a) => sum + weights[a] * (at.here + at.at(a, 1)), 0) / (2 * squared),
    area:
      shares.reduce((sum, at, a) => sum + (gradient[a] * (at.here - at.at(a, 1))) / h[a], 0) /
      Math.sqrt(squared),
  };
}

const band = { flameIn, h: [scalar], phi: input, shares: [input], speed: scalar, gain: scalar } as const;

/** ρ_u/ρ = 1 + gain · H, and the speed of the front relative to the gas of that density. */
const findSpeed = stencil(
  "combustion.displacement",
  { ...band, swelling: output, displacement: output },
  ({ flameIn, h, phi, shares, speed, gain, swelling, displacement }) => {
    swelling.set(1 + gain * flameIn(phi, shares, h).share);
    displacement.set(speed * swelling.here);
  },
);

/**
 * Continuity, with ρ a function of φ, gives ∇·u = (ρ_u/ρ_b − 1)(s − Dκρ/ρ_u) δ(φ)|∇φ| as long as φ follows the
 * G-equation. A cusp and a reinitialisation break that, so each cell also sheds the mass that continuity has left in it
 * beyond ρ(φ), in the time that the flame takes to cross a cell. Shedding it in one step would be unstable.
 */
const findExpansion = stencil(
  "combustion.expansion",
  {
    ...band,
    free: scalar,
    diffusivity: scalar,
    curvature: scalar,
    excess: scalar,
    consumption: output,
    divergence: output,
  },
  ({
    flameIn,
    h,
    phi,
    shares,
    speed,
    gain,
    free,
    diffusivity,
    curvature,
    excess,
    consumption,
    divergence,
  }) => {
    const { share, area } = flameIn(phi, shares, h);
    consumption.set(free * area * (speed - (diffusivity * curvature) / (1 + gain * share)));
    divergence.set(
      gain * consumption.here + (excess * (1 + gain * share) * Math.abs(speed)) / Math.max(...h),
    );
  },
);

const findLargest = stencil("combustion.largest", { value: scalar, most: maximum }, ({ value, most }) =>
  most.add(value),
);

/** What sets the heat release. */
export interface Burning {
  readonly burnt: Region;
  readonly speed: Source;
  readonly diffusivity: Source | undefined;
  /** 0 where nothing burns. */
  readonly free: Source;
  /** How many cells to each side of the front the density changes. */
  readonly width: number;
}

/**
 * A flame at zero Mach number whose specific volume goes smoothly from fresh to burnt across a few cells.
 * Weakness: the band acts as a flame of that thickness, so wrinkles under some twenty cells long grow too slowly.
 */
export class HeatRelease {
  /** ρ_u/ρ_b − 1. */
  readonly gain = new Variable();
  readonly massShare: GridField;
  readonly divergence: GridField;
  /** The volume of fresh gas that burns, per volume and time. */
  readonly consumption: GridField;
  /** ρ_u/ρ. */
  readonly swelling: GridField;
  /** The speed of the front relative to the gas where it is. */
  readonly displacement: GridField;
  /** By how much the mass that the flow has brought to each cell exceeds ρ(φ), over ρ_u. */
  readonly excess: GridField;
  /** How far to each side of the front the density changes, as a length. */
  readonly width: number;
  private readonly calls: Record<"shares" | "speed" | "expansion", Call>;
  private readonly diffusivity: Call<{ most: number }>;

  constructor(
    readonly phi: GridField,
    private readonly burning: Burning,
  ) {
    const grid = phi.mesh;
    const { burnt, speed, diffusivity = 0, free } = burning;
    this.width = burning.width * grid.coarsest;
    this.massShare = grid.field("burntShare", { location: "faces", ghosts: 1 });
    const divergence = (this.divergence = grid.field("divergence"));
    const consumption = (this.consumption = grid.field("consumption"));
    const swelling = (this.swelling = grid.field("swelling"));
    const displacement = (this.displacement = grid.field("displacement"));
    const excess = (this.excess = grid.field("excessMass"));
    const shares = this.massShare.components;
    const common = { h: grid.spacing, phi, shares, speed, gain: this.gain };
    const curvature = burning.diffusivity === undefined ? 0 : grid.own(burnt.curvature());
    this.calls = {
      shares: grid.bind(findShares, { width: this.width, phi, shares }, grid.allNodes),
      speed: grid.bind(findSpeed, { ...common, swelling, displacement }),
      expansion: grid.bind(findExpansion, {
        ...common,
        free,
        diffusivity,
        curvature,
        excess,
        consumption,
        divergence,
      }),
    };
    this.diffusivity = grid.bind(findLargest, { value: diffusivity });
  }

  /** Brings the shares and the speed to the present front. */
  follow(): void {
    this.burning.burnt.distance();
    this.calls.shares.run();
    this.calls.speed.run();
    this.displacement.mesh.fillGhosts(this.displacement);
  }

  /** Then sets the source. */
  expand(): void {
    if (this.burning.diffusivity !== undefined) this.burning.burnt.curvature();
    this.calls.expansion.run();
  }

  /** Curvature changes the expansion, which moves the front a step later: a diffusion of about D ln(ρ_u/ρ_b). */
  stepLimit(): StepLimit {
    const fineness = this.divergence.mesh.spacing.reduce((sum, h) => sum + 1 / h ** 2, 0);
    const rate = 4 * fineness * this.diffusivity.run().most * Math.abs(Math.log1p(this.gain.value));
    return { name: "flame curvature", step: 1 / rate };
  }
}
