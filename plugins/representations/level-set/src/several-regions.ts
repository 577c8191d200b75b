import { savedByRegion } from "@isofront/distance";
import type { Grid } from "@isofront/grid";
import {
  InputError,
  refuseOtherTerms,
  type Diagnostics,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type Region,
  type State,
} from "@isofront/kernel";
import { output, scalar, stencil, type Call } from "@isofront/stencil";
import type { MovingDistance } from "./moving-distance.js";

/** How many cells from a front gaps and overlaps are looked for. */
const NEAR_CELLS = 3;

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
 * Weakness: a junction is found to first order, since each distance has a kink there. Under curvature it
 * moves about 14% too slowly on any grid.
 */
export class SeveralRegions implements InterfaceRepresentation {
  readonly regions: readonly Region[];
  readonly outside: Region;
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  readonly addsNoEnergy = true;
  private readonly share: Call;

  /** @param parts - One for each region, with the outside last. */
  constructor(
    grid: Grid,
    private readonly parts: readonly MovingDistance[],
  ) {
    const all = parts.map(({ regions: [region] }) => region);
    [this.regions, this.outside] = [all.slice(0, -1), all.at(-1)!];
    const phis = all.map((region) => region.distance());
    this.share = grid.bind(shareOut, { near: NEAR_CELLS * Math.max(...grid.spacing), phis });
    this.fields = Object.fromEntries(parts.flatMap(({ fields = {} }) => Object.entries(fields)));
    this.state = { fields: phis, ...savedByRegion(parts) };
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
    return {
      stepLimits: (time) => movers.flatMap((mover) => mover.stepLimits(time)),
      advance: (step) => {
        for (const mover of movers) mover.advance(step);
        this.share.run();
        for (const part of this.parts) part.changed();
      },
    };
  }
}
