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

/** Half a step of ∂ρ/∂t + ∇·(ρu) = 0 by the trapezoidal rule, in units of ρ_u: adds `sign` · ρ − (dt/2) ∇·(ρu). */
const balanceMass = stencil(
  "combustion.continuity",
  {
    h: [scalar],
    cell: scalar,
    face: [input],
    smoothedShare,
    width: scalar,
    phi: input,
    gain: scalar,
    shares: [input],
    velocity: [input],
    dt: scalar,
    sign: scalar,
    before: scalar,
    after: output,
  },
  ({ axes, h, cell, face, smoothedShare, width, phi, gain, shares, velocity, dt, sign, before, after }) => {
    const density = (share: number): number => 1 / (1 + gain * share);
    const centre = density(smoothedShare(phi.here, width));
    // By Simpson's rule along each axis, since ρ bends sharply at the fresh edge of the band.
    const mean = shares.reduce(
      (sum, at, a) => sum + (density(at.here) + density(at.at(a, 1)) - 2 * centre) / 6,
      centre,
    );
    const flux = (a: number, k: number): number =>
      face[a].at(a, k) * velocity[a].at(a, k) * density(shares[a].at(a, k));
    const outflow = axes.reduce((sum, a) => sum + (flux(a, 1) - flux(a, 0)) / h[a], 0) / cell;
    after.set(before + sign * mean - (dt * outflow) / 2);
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
  private readonly calls: Record<"shares" | "speed" | "expansion", Call>;
  private readonly diffusivity: Call<{ most: number }>;

  constructor(
    private readonly phi: GridField,
    private readonly burning: Burning,
  ) {
    const [grid, { burnt, speed, diffusivity = 0, free, width }] = [phi.mesh, burning];
    this.massShare = grid.field("burntShare", { location: "faces", ghosts: 1 });
    const [divergence, consumption, swelling, displacement] = [
      "divergence",
      "consumption",
      "swelling",
      "displacement",
    ].map((name) => grid.field(name));
    [this.divergence, this.consumption, this.swelling, this.displacement] = [
      divergence,
      consumption,
      swelling,
      displacement,
    ];
    const excess = (this.excess = grid.field("excessMass"));
    const shares = this.massShare.components;
    const common = { h: grid.spacing, phi, shares, speed, gain: this.gain };
    const curvature = burning.diffusivity === undefined ? 0 : grid.own(burnt.curvature());
    this.calls = {
      shares: grid.bind(findShares, { width: width * grid.coarsest, phi, shares }, grid.allNodes),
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

  /** Prepares to keep `excess`: call `before` and `after` with the front and the flow at the two ends of each step. */
  prepareBalance(velocity: GridField): Record<"before" | "after", (step: number) => void> {
    const [{ gain, phi, excess }, grid, dt] = [this, velocity.mesh, new Variable()];
    const fields = {
      gain,
      phi,
      width: this.burning.width * grid.coarsest,
      shares: this.massShare.components,
      velocity: velocity.components,
      dt,
    };
    const half = (sign: number, before: GridField, after: GridField): ((step: number) => void) => {
      const call = grid.bind(balanceMass, {
        h: grid.spacing,
        ...grid.weights,
        ...fields,
        sign,
        before,
        after,
      });
      return (step) => {
        dt.value = step;
        this.follow();
        call.run();
      };
    };
    const midway = grid.field("mass");
    return { before: half(1, excess, midway), after: half(-1, midway, excess) };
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
