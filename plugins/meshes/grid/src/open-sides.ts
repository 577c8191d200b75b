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
  type Call,
  type Input,
  type Source,
} from "@isofront/stencil";
import type { GridField } from "./field.js";
import type { Grid } from "./grid.js";
import { valuesOnSide, type SideValues } from "./side-values.js";

/** The inside's share of the area of a cell's low face, from a field at cells. Stencils call it. */
type FaceShare = (field: Input, axis: number, axes: readonly number[]) => number;

const findCrossing = stencil(
  "grid.crossing",
  {
    axis: fixed<number>(),
    isStaggered: fixed<boolean>(),
    area: scalar,
    weight: scalar,
    velocity: input,
    front: optional({ fields: [input], shareOfFace: fixed<FaceShare>() }),
    brought: optional(scalar),
    entered: optional(output),
    net: sum,
    insideEntering: sum,
    outsideEntering: sum,
  },
  ({
    axes,
    axis,
    isStaggered,
    area,
    weight,
    velocity,
    front,
    brought,
    entered,
    net,
    insideEntering,
    outsideEntering,
  }) => {
    const inward =
      area * weight * (isStaggered ? velocity.here : (velocity.here + velocity.at(axis, -1)) / 2);
    const held =
      front === undefined
        ? 1
        : front.fields.reduce((total, field) => total + front.shareOfFace(field, axis, axes), 0) /
          front.fields.length;
    const share = brought !== undefined && inward > 0 ? brought : held;
    net.add(share * inward);
    insideEntering.add(share * Math.max(inward, 0));
    outsideEntering.add((1 - share) * Math.max(inward, 0));
    if (entered !== undefined) entered.set(entered.here + share * inward);
  },
);

/** What tells how much of the inside a face passes. */
export interface Passing {
  /** At faces, or at cells with its ghosts filled. */
  readonly velocity: readonly Source[];
  /**
   * Fields at cells, with their ghosts. A face has the mean of their shares, such as those before and after a move.
   * Without a front, all that passes counts as the inside.
   */
  readonly front?: { readonly fields: readonly GridField[]; readonly shareOfFace: FaceShare };
  /** At cells. If given, each cell adds to it the inside's volume per time that enters it from beyond. */
  readonly entered?: GridField;
}

/** Volumes per time that cross the boundaries. */
export interface Crossing {
  /** Of the inside: what enters, less what leaves. */
  net: number;
  insideEntering: number;
  outsideEntering: number;
}

/** What crosses the sides of a grid that are no walls. A face passes what its inflow brings, or else what lies on it. */
export class OpenSides {
  private readonly calls: readonly Call<Crossing>[];
  private readonly shares: SideValues[] = [];

  constructor(
    grid: Grid,
    { walls = [], inflowShares = {} }: Pick<Motion, "walls" | "inflowShares">,
    { velocity, front, entered }: Passing,
  ) {
    this.calls = grid.sides.flatMap((side) => {
      const { name, axis, high } = side;
      if (walls.includes(name)) return [];
      const brought = name in inflowShares ? valuesOnSide(grid, side, inflowShares[name]) : undefined;
      if (brought) this.shares.push(brought);
      const args = {
        axis,
        isStaggered: !isField(velocity[axis]) || velocity[axis].location === "faces",
        area: ((high ? -1 : 1) * grid.cellMeasure) / grid.spacing[axis],
        weight: grid.weights.face[axis],
        velocity: velocity[axis],
        front,
        brought: brought?.source,
        entered: entered && high ? shifted(entered, axis, -1) : entered,
      };
      return grid.bind(findCrossing, args, grid.facesOn(side));
    });
  }

  /** Whether any side is open. */
  get exist(): boolean {
    return this.calls.length > 0;
  }

  measure(time: number): Crossing {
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
