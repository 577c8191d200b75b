import { valuesOnSide, type Grid, type Side } from "@isofront/grid";
import { meanOverFaces } from "@isofront/grid/internal";
import type { Formula, Motion } from "@isofront/kernel";
import type { Source } from "@isofront/stencil";

/** A boundary that says what enters through it. */
export interface Inflow {
  readonly side: Side;
  /** The inside's share of what enters through each face. */
  readonly brought: Source;
  readonly variesInTime: boolean;
  /** Brings `brought` to a time. */
  update(time: number): void;
}

/** The inside's share of the area of each face on a side. */
function areaShare(grid: Grid, side: Side, shape: number | Formula): number | Formula {
  if (typeof shape === "number") return +(shape < 0);
  return meanOverFaces(grid, side, {
    variesInTime: false,
    at: (point, time) => +(shape.at(point, time) < 0),
  });
}

/** The inflows and outflows of some motions. One that names no fluid lets in what touches it in the initial shape. */
export function inflowsOf(
  grid: Grid,
  motions: readonly Motion[],
  initial: { shape: Formula; time: number },
): Inflow[] {
  const shapes = new Map(motions.flatMap(({ inflows = {} }) => Object.entries(inflows)));
  const shares = new Map(motions.flatMap(({ inflowShares = {} }) => Object.entries(inflowShares)));
  const outflows = motions.flatMap(({ outflows = [] }) => outflows);
  return grid.sides
    .filter(({ name }) => shapes.has(name) || outflows.includes(name))
    .map((side) => {
      const share = shares.get(side.name) ?? areaShare(grid, side, shapes.get(side.name) ?? initial.shape);
      const values = valuesOnSide(grid, side, share);
      values.update(initial.time);
      const variesInTime = typeof share !== "number" && share.variesInTime;
      return { side, brought: values.source, variesInTime, update: (time) => values.update(time) };
    });
}

/** Fractions have no ghosts that could hold an angle, so plain contact angles go into the curvature too. */
export function withWetting(motion: Motion): Motion {
  const { contactAngles = {}, wetting } = motion;
  const plain = Object.entries(contactAngles).map(
    ([name, angle]) => [name, { advancing: angle, receding: angle }] as const,
  );
  return { ...motion, wetting: { ...Object.fromEntries(plain), ...wetting } };
}
