import { isField, type Motion } from "@isofront/kernel";
import {
  fixed,
  input,
  optional,
  output,
  scalar,
  shifted,
  stencil,
  sum,
  type Block,
  type Call,
  type Source,
} from "@isofront/stencil";
import type { GridField } from "./field.js";
import type { Grid } from "./grid.js";
import { valuesOnSide, type SideValues } from "./side-values.js";

const findCrossing = stencil(
  "grid.crossing",
  {
    axis: fixed<number>(),
    isStaggered: fixed<boolean>(),
    area: scalar,
    weight: scalar,
    velocity: input,
    fraction: scalar,
    brought: optional(scalar),
    gain: optional(output),
    net: sum,
    insideEntering: sum,
    outsideEntering: sum,
  },
  ({
    axis,
    isStaggered,
    area,
    weight,
    velocity,
    fraction,
    brought,
    gain,
    net,
    insideEntering,
    outsideEntering,
  }) => {
    const inward =
      area * weight * (isStaggered ? velocity.here : (velocity.here + velocity.at(axis, -1)) / 2);
    const share = brought !== undefined && inward > 0 ? brought : fraction;
    net.add(share * inward);
    insideEntering.add(share * Math.max(inward, 0));
    outsideEntering.add((1 - share) * Math.max(inward, 0));
    if (gain !== undefined) gain.set(gain.here + (share - fraction) * inward);
  },
);

/** Volumes per time that cross the boundaries. */
export interface Crossing {
  /** Of the inside: what enters, less what leaves. */
  net: number;
  insideEntering: number;
  outsideEntering: number;
}

/** What crosses the sides of a grid that are no walls. A face passes what its inflow brings, or else what its cell holds. */
export class OpenSides {
  private readonly calls: readonly Call<Crossing>[];
  private readonly refreshFraction?: () => void;
  private readonly shares: SideValues[] = [];

  /**
   * @param velocity - At faces, or at cells with its ghosts filled.
   * @param fraction - Gives the inside's share of each cell, up to date. Without it, `velocity` is the flux of the inside alone.
   * @param gain - At cells. If given, each cell adds to it the inside's volume per time that enters it from beyond,
   * less what the same flow of its own mixture would bring.
   */
  constructor(
    grid: Grid,
    { walls = [], inflowShares = {} }: Pick<Motion, "walls" | "inflowShares">,
    {
      velocity,
      fraction,
      gain,
    }: { velocity: readonly Source[]; fraction?: () => GridField; gain?: GridField },
  ) {
    this.refreshFraction = fraction;
    this.calls = grid.sides.flatMap((side) => {
      const { name, axis, high } = side;
      if (walls.includes(name)) return [];
      const within = (field: GridField): Block => (high ? shifted(field, axis, -1) : field);
      const brought = name in inflowShares ? valuesOnSide(grid, side, inflowShares[name]) : undefined;
      if (brought) this.shares.push(brought);
      const args = {
        axis,
        isStaggered: !isField(velocity[axis]) || velocity[axis].location === "faces",
        area: ((high ? -1 : 1) * grid.cellMeasure) / grid.spacing[axis],
        weight: grid.weights.face[axis],
        velocity: velocity[axis],
        fraction: fraction ? within(fraction()) : 1,
        brought: brought?.source,
        gain: gain && within(gain),
      };
      return grid.bind(findCrossing, args, grid.facesOn(side));
    });
  }

  /** Whether any side is open. */
  get exist(): boolean {
    return this.calls.length > 0;
  }

  measure(time: number): Crossing {
    if (this.exist) this.refreshFraction?.();
    for (const share of this.shares) share.update(time);
    const total = { net: 0, insideEntering: 0, outsideEntering: 0 };
    for (const call of this.calls) {
      const { net, insideEntering, outsideEntering } = call.run();
      total.net += net;
      total.insideEntering += insideEntering;
      total.outsideEntering += outsideEntering;
    }
    return total;
  }
}
