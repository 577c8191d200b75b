import {
  fixed,
  grown,
  optional,
  output,
  scalar,
  shifted,
  slab,
  stencil,
  triple,
  BoxList,
  type Box,
  type Source,
} from "@isofront/stencil";
import type { GridField } from "./field.js";
import type { Layers } from "./slabs.js";

/** What a rule may use to find one ghost value. */
export interface GhostContext {
  /** The value that lies `depth` places within the outermost one. */
  inner(depth: number): number;
  /** The value at the mirror image of the ghost. */
  readonly mirrored: number;
  /** How many places the ghost lies beyond the outermost value. */
  readonly layer: number;
  /** For a rule that `looksAlong`: the size of the gradient along the boundary at a depth, times the spacing across it. */
  changeAlong(depth: number): number;
  /** The rule's own `value`. */
  readonly value: number;
}

/** How the values beyond one side are found. */
export interface GhostRule {
  /** It is compiled as part of a stencil. */
  readonly ghost: (context: GhostContext) => number;
  readonly value?: Source;
  /** Whether values that lie on the boundary itself are set to `value`. */
  readonly pins?: boolean;
  /** Whether it calls `changeAlong`. The outermost ghosts in the corners are then left out. */
  readonly looksAlong?: boolean;
}

/** One side of a grid. */
export interface Side {
  /** Such as `xmin`. */
  readonly name: string;
  readonly axis: number;
  readonly high: boolean;
}

/**
 * The rule for each boundary and component. With `undefined`, those ghosts are left as they are. Periodic sides and
 * the axis of revolution are not asked about.
 */
export type BoundaryRules = (side: Side, component: number) => GhostRule | undefined;

/** No gradient across the boundary. */
export const mirror: GhostRule = { ghost: ({ mirrored }) => mirrored };

/** The straight line through the two outermost values. */
export const extrapolate: GhostRule = {
  ghost: ({ inner, layer }) => inner(0) + layer * (inner(0) - inner(1)),
};

const reflectAboutValue: GhostRule["ghost"] = ({ mirrored, value }) => 2 * value - mirrored;

/** A given value on the boundary. */
export function boundaryValue(value: Source): GhostRule {
  return { ghost: reflectAboutValue, value, pins: true };
}

const takeValue: GhostRule["ghost"] = ({ value }) => value;

/** A given value in the ghosts themselves. */
export function ghostValue(value: Source): GhostRule {
  return { ghost: takeValue, value };
}

const layout = {
  axis: fixed<number>(),
  ghosts: fixed<number>(),
  staggered: fixed<boolean>(),
  low: output,
  high: output,
};

/** `low` starts at index 0 and `high` at the cell count, so the box is one layer thick. */
const wrap = stencil("ghosts.wrap", layout, ({ axis, ghosts, staggered, low, high }) => {
  for (let k = 1; k <= ghosts; k++) low.shifted(axis, -k).set(high.at(axis, -k));
  for (let k = 0; k < ghosts + (staggered ? 1 : 0); k++) high.shifted(axis, k).set(low.at(axis, k));
});

const applyRules = stencil(
  "ghosts.applyRules",
  {
    ...layout,
    rules: fixed<readonly (Omit<GhostRule, "value"> | undefined)[]>(),
    values: [scalar],
    shape: optional({ h: [scalar], cells: [scalar] }),
  },
  ({ axes, index, axis, ghosts, staggered, low, high, rules, values, shape }) =>
    [low, high.shifted(axis, staggered ? 0 : -1)].forEach((edge, side) => {
      const [rule, value, inward] = [rules[side], values[side], side === 0 ? 1 : -1];
      if (!rule) return;
      if (staggered && rule.pins) edge.set(value);
      const inner = (depth: number): number => edge.at(axis, inward * depth);
      const changeAlong = (depth: number): number => {
        const [cell, { h, cells }] = [edge.shifted(axis, inward * depth), shape!];
        const slopes = axes.map((a) => {
          if (a === axis) return 0;
          // The ghosts of later axes are not filled yet.
          const [isFirst, isLast] = [a > axis && index[a] === 0, a > axis && index[a] === cells[a] - 1];
          const rise = (isLast ? cell.here : cell.at(a, 1)) - (isFirst ? cell.here : cell.at(a, -1));
          return rise / (isFirst || isLast ? h[a] : 2 * h[a]);
        });
        return h[axis] * Math.hypot(...slopes);
      };
      for (let layer = 1; layer <= ghosts; layer++) {
        const mirrored = inner(staggered ? layer : layer - 1);
        edge.shifted(axis, -inward * layer).set(rule.ghost({ inner, mirrored, layer, value, changeAlong }));
      }
    }),
);

/** Fills a field's ghosts: all of them, or those that depend on some cells. */
export type GhostFill = (changed?: BoxList) => void;

/** The part of an axis's layer whose ghosts depend on some cells: one box, or none. */
function affectedPart(layer: Box, axis: number, changed: readonly Box[], field: GridField): Box[] {
  const { share } = field.mesh;
  const nearEnd = ({ from, to }: Box, a: number): boolean =>
    from[a] <= share.from[a] + field.ghosts || to[a] >= share.to[a] - field.ghosts;
  const touching = changed.filter((each) => nearEnd(each, axis));
  if (touching.length === 0) return [];
  const { hull } = new BoxList(field.mesh.dimension, touching);
  const spans = (a: number): boolean => a === axis || nearEnd(hull, a);
  return [
    {
      from: triple((a) => (spans(a) ? layer : hull).from[a]),
      to: triple((a) => (spans(a) ? layer : hull).to[a]),
    },
  ];
}

/** On a split grid, prepares to fetch the ghosts that other ranks hold. */
function prepareExchange({
  mesh: { slabs, periodic, cells },
  components,
  ghosts,
}: GridField): (() => void) | undefined {
  return slabs?.prepare(
    components.map((part) => ({
      source: part,
      target: part,
      wantedBy(rank) {
        const [[from, to], { axis }] = [slabs.of(rank), slabs];
        const [low, high]: Layers[] = [
          [from - ghosts, from],
          [to, to + ghosts + Number(part.staggered[axis])],
        ];
        return periodic[axis]
          ? [low, high]
          : [...(from > 0 ? [low] : []), ...(to < cells[axis] ? [high] : [])];
      },
    })),
  );
}

/**
 * Axes take turns, each over the ghosts of those before it, so corners are filled too.
 * @param sparesAxis - Whether the ghosts beyond the axis of revolution are already filled.
 */
export function bindGhostFills(field: GridField, boundary: BoundaryRules, sparesAxis: boolean): GhostFill {
  const { mesh: grid, ghosts } = field;
  const isVector = field.components.length === grid.dimension;
  const fills = field.components.flatMap((part, component) =>
    grid.axes.flatMap((axis) => {
      const rules = [false, true].map((high) => {
        if (!grid.touches({ axis, high })) return undefined;
        const side = grid.sides.find((each) => each.axis === axis && each.high === high);
        if (side) return boundary(side, component);
        if (sparesAxis) return undefined;
        return isVector && component === 0 ? boundaryValue(0) : mirror; // on the axis of revolution
      });
      const looksAlong = rules.some((rule) => rule?.looksAlong);
      const margin = (a: number): number => (a < axis ? ghosts - Number(looksAlong) : 0);
      const layer = new BoxList(grid.dimension, [slab(grown(part.box, grid.axes.map(margin)), axis, 0, 1)]);
      const args = {
        axis,
        ghosts,
        staggered: part.staggered[axis],
        low: part,
        high: shifted(part, axis, grid.cells[axis]),
      };
      if (grid.periodic[axis] ? axis === grid.slabs?.axis : rules.every((rule) => !rule)) return [];
      const compiled = rules.map((rule) => rule && { ghost: rule.ghost, pins: rule.pins });
      const call = grid.periodic[axis]
        ? grid.bind(wrap, args, layer)
        : grid.bind(
            applyRules,
            {
              ...args,
              rules: compiled,
              values: rules.map((rule) => rule?.value ?? 0),
              shape: looksAlong ? { h: grid.spacing, cells: grid.cells } : undefined,
            },
            layer,
          );
      // With fewer cells than ghosts, ghosts are images of the other side's ghosts.
      return [
        {
          axis,
          looksAlong,
          layer,
          whole: layer.hull,
          call,
          turns: Math.floor(ghosts / grid.cells[axis]) + 1,
        },
      ];
    }),
  );
  let following: readonly Box[] | undefined;
  const exchange = prepareExchange(field);
  const [before, after] = [false, true].map((isSplit) =>
    fills.filter(({ axis }) => (axis === grid.slabs?.axis) === isSplit),
  );
  const run = (some: typeof fills): void => {
    for (const { call, turns } of some) for (let turn = 0; turn < turns; turn++) call.run();
  };
  const looksAtOtherRanks = before.some(({ looksAlong }) => looksAlong);
  return (changed) => {
    if (following !== changed?.boxes) {
      following = changed?.boxes;
      for (const { axis, looksAlong, layer, whole } of fills)
        layer.boxes = following && !looksAlong ? affectedPart(whole, axis, following, field) : [whole];
    }
    if (looksAtOtherRanks) exchange?.();
    run(before);
    exchange?.();
    run(after);
  };
}
