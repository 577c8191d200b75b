import { savedByRegion } from "@isofront/distance";
import { shareEverywhere } from "@isofront/distance/internal";
import { GridMotion, type Grid } from "@isofront/grid";
import {
  includesSolvedFlow,
  InputError,
  refuseOtherTerms,
  termsOf,
  type Diagnostics,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type Region,
  type State,
  type Step,
} from "@isofront/kernel";
import { output, scalar, stencil, type Call } from "@isofront/stencil";
import type { MovingDistance } from "./moving-distance.js";

/** How many cells from a front gaps and overlaps are looked for. */
const NEAR_CELLS = 3;

/**
 * Under curvature, corners round off over so many cells, √(b t), before the regions are shared out. On a finer grid that is
 * more cells and a shorter length, so that the errors of both fall, until the narrow band sets a limit.
 */
function roundingCells({ cellCount, dimension }: Grid): number {
  return Math.min(4, Math.max(2, Math.sqrt(cellCount ** (1 / dimension) / 8)));
}

/**
 * φᵢ ← (φᵢ − min of the others)/2 (Merriman, Bence and Osher, 1994), which closes gaps and overlaps. Only the two least
 * functions decide where a front lies. The others are left as they are, and so stay distances.
 */
const shareOut = stencil("levelSet.shareOut", { near: scalar, phis: [output] }, ({ near, phis }) => {
  let [least, second] = [Infinity, Infinity];
  for (const { here } of phis)
    [least, second] = [Math.min(least, here), Math.min(second, Math.max(least, here))];
  if (second > near || least < -near) return;
  for (const phi of phis) if (phi.here <= second) phi.set(phi.here - (least + second) / 2);
});

/**
 * Three or more regions, `outside` among them, each with a level set of its own.
 * Under curvature they move apart for several steps between two sharings: unless their corners round off over a few
 * cells, the grid and not symmetry sets the angles at a junction.
 * Weakness: a junction is found to first order, since each distance has a kink there.
 */
export class SeveralRegions implements InterfaceRepresentation {
  readonly regions: readonly Region[];
  readonly outside: Region;
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  readonly addsNoEnergy = true;
  private readonly share: Call;
  /** Under curvature: the square of the cells over which corners have rounded off since the last sharing. */
  private rounding?: number;

  /** @param parts - One for each region, with the outside last. */
  constructor(
    private readonly grid: Grid,
    private readonly parts: readonly MovingDistance[],
  ) {
    const all = parts.map(({ regions: [region] }) => region);
    [this.regions, this.outside] = [all.slice(0, -1), all.at(-1)!];
    const phis = all.map((region) => region.distance());
    this.share = grid.bind(shareOut, { near: NEAR_CELLS * Math.max(...grid.spacing), phis });
    this.fields = Object.fromEntries(parts.flatMap(({ fields = {} }) => Object.entries(fields)));
    const byRegion = savedByRegion(parts);
    this.state = {
      fields: phis,
      save: () => ({ ...byRegion.save!(), ...(this.rounding !== undefined && { rounding: this.rounding }) }),
      restore: ({ rounding = 0, ...saved }) => {
        if (this.rounding !== undefined) this.rounding = rounding as number;
        byRegion.restore!(saved);
      },
    };
  }

  start(time: number): void {
    for (const part of this.parts) part.start(time);
  }

  appendedDiagnostics(): Diagnostics {
    return Object.fromEntries(this.parts.flatMap((part) => Object.entries(part.appendedDiagnostics())));
  }

  moveBy(motions: readonly Motion[]): Mover {
    const tellsTwoApart = ({ contactAngles = {}, inflows = {} }: Motion): boolean =>
      Object.keys(contactAngles).length > 0 ||
      Object.values(inflows).some((brought) => brought !== undefined);
    if (motions.some(tellsTwoApart)) {
      const message =
        "with further regions every wall is met at a right angle, and an inflow brings what touches it at the start";
      throw new InputError(`${message}. Leave out contactAngle, phase and shape at the boundaries`, [
        "regions",
      ]);
    }
    const advice = "it has no direction between two further regions. Use a velocity";
    refuseOtherTerms(motions, "level-set", ["velocity", "curvature"], advice);
    const movers = this.parts.map((part) => part.moveBy(motions));
    const isBent = termsOf(motions).has("curvature") && !includesSolvedFlow(motions);
    const settle = isBent ? this.prepareRounding(motions) : () => this.shareOut();
    return {
      stepLimits: (time) => movers.flatMap((mover) => mover.stepLimits(time)),
      advance: (step) => {
        for (const mover of movers) mover.advance(step);
        settle(step);
      },
    };
  }

  private shareOut(): void {
    this.share.run();
    for (const part of this.parts) part.changed();
  }

  private prepareRounding(motions: readonly Motion[]): (step: Step) => void {
    const { grid, parts } = this;
    const motion = new GridMotion(grid, motions);
    const project = grid.bind(shareEverywhere, {
      phis: parts.map(({ regions: [region] }) => region.distance()),
    });
    const rebuilds = parts.map((part) => part.prepareRebuild());
    this.rounding = 0;
    return ({ time, dt }) => {
      this.rounding! += (dt * motion.rates(time + dt).diffusion) / (4 * grid.dimension);
      if (this.rounding! < roundingCells(grid) ** 2) return;
      this.rounding = 0;
      project.run();
      for (const rebuild of rebuilds) rebuild();
    };
  }
}
