import { Pieces } from "@isofront/distance/internal";
import type { Side } from "@isofront/grid";
import {
  BoxList,
  fixed,
  input,
  output,
  scalar,
  shifted,
  slab,
  stencil,
  sum,
  Variable,
  type Block,
  type Input,
  type Seen,
} from "@isofront/stencil";
import { LEAST_CHANGE, type FrontForce } from "./front-force.js";

/** The curvature cannot be trusted in this many cells beside an outflow. */
const BLIND_CELLS = 3;
/** Its mean is taken from the front within this many. A shorter stretch passes its noise on to the pressure of the opening. */
const ZONE_CELLS = 12;

const front = {
  indicator: fixed<FrontForce["indicator"]>(),
  width: scalar,
  least: scalar,
  field: input,
} as const;

/** By how much H rises from the cell on one side to this one. */
function riseFrom(
  { indicator, width, least, field }: Seen<typeof front>,
  axis: number,
  side: number,
): number {
  const change = indicator(field.here, width) - indicator(field.at(axis, side), width);
  return Math.abs(change) > least ? change : 0;
}

/** Each cell that is not blind sums σκ ΔH² and ΔH² over its faces. */
const weighCurvature = stencil(
  "outflowTension.weigh",
  {
    riseFrom,
    front,
    h: [scalar],
    isBlind: scalar,
    open: [input],
    tension: [input],
    jumps: output,
    weights: output,
    total: sum,
    cuts: sum,
  },
  ({ riseFrom, axes, front, h, isBlind, open, tension, jumps, weights, total, cuts }) => {
    let [jump, weight] = [0, 0];
    for (const a of axes) {
      for (const side of [0, 1]) {
        const change = open[a].at(a, side) * (1 - 2 * side) * riseFrom(front, a, 2 * side - 1);
        jump += tension[a].at(a, side) * h[a] * change;
        weight += change ** 2;
      }
    }
    jumps.set(isBlind > 0 ? 0 : jump);
    weights.set(isBlind > 0 ? 0 : weight);
    total.add(jumps.here);
    cuts.add(weight);
  },
);

/** Marks the cells that hold some of the enclosed fluid, or lie beside one that does. `surrounding` is the other fluid's H. */
const markBodies = stencil(
  "outflowTension.bodies",
  { front, surrounding: scalar, isInnermost: scalar, marks: output, goesOn: output },
  ({ axes, front: { indicator, width, least, field }, surrounding, isInnermost, marks, goesOn }) => {
    const content = (cell: Input): number => Math.abs(indicator(cell.here, width) - surrounding);
    const around = axes.flatMap((a) => [-1, 1].map((side) => content(field.shifted(a, side))));
    marks.set(Math.max(content(field), ...around) > least ? 1 : 0);
    goesOn.set(isInnermost);
  },
);

/** Sets the faces of the cells that take their body's mean. Along the outflow's own axis that is the face on their inner side. */
const imposeJump = stencil(
  "outflowTension.impose",
  {
    riseFrom,
    front,
    axis: fixed<number>(),
    high: fixed<boolean>(),
    h: [scalar],
    depth: scalar,
    marks: scalar,
    upTo: scalar,
    jump: scalar,
    tension: [output],
  },
  ({ riseFrom, axes, front, axis, high, h, depth, marks, upTo, jump, tension }) => {
    if (marks === 0 || depth >= upTo) return;
    for (const a of axes) {
      const side = a === axis && !high ? 1 : -1;
      tension[a].set((-side * riseFrom(front, a, side) * jump) / h[a]);
    }
  },
);

/** The pressure beyond the outflow, half a cell away, is higher by the jump where the enclosed fluid leaves. */
const raisePressure = stencil(
  "outflowTension.pressure",
  { front, inwardSpan: scalar, surrounding: scalar, jump: scalar, tension: output },
  ({ front: { indicator, width, least, field }, inwardSpan, surrounding, jump, tension }) => {
    const content = indicator(field.here, width) - surrounding;
    tension.set(Math.abs(content) > least ? (jump * content) / inwardSpan : 0);
  },
);

/**
 * Prepares surface tension at an outflow. The given pressure is that of the surrounding fluid. A bubble, drop or jet that
 * crosses has more by σκ, or it would be sucked out. Its curvature near the boundary would depend on the front beyond,
 * so there each body takes the mean curvature that it has just before, which the pressure balances exactly.
 * Weakness: where a front crosses, surface tension does not smooth it in the last three cells, nor at all once
 * the body is within the last twelve.
 */
export function prepareOutflowTension(force: FrontForce, side: Side): () => void {
  const { axis, high } = side;
  const { tension, field, indicator, width = 0 } = force;
  const grid = field.mesh;
  const count = grid.cells[axis];
  const h = grid.spacing;
  const layers = (depth: number): BoxList => {
    const [from, to] = high ? [count - depth, count] : [0, depth];
    const { share } = grid;
    return new BoxList(grid.dimension, [
      slab(share, axis, Math.max(from, share.from[axis]), Math.min(to, share.to[axis])),
    ]);
  };
  const blindCells = Math.min(BLIND_CELLS, Math.floor(count / 4));
  const zoneCells = Math.min(ZONE_CELLS, Math.ceil(count / 2));
  const zone = layers(zoneCells);
  const byDepth = (value: (depth: number) => number): Block =>
    grid.table(axis, (i) => value(high ? count - 1 - i : i));
  const isBlind = byDepth((depth) => Number(depth < blindCells));
  const work = grid.workspace();
  const [marks, jumps, weights, goesOn, upTo] = ["marks", "jumps", "weights", "goesOn", "upTo"].map((name) =>
    work.field(name, { ghosts: 1 }),
  );
  const front = { indicator, width, least: LEAST_CHANGE, field };
  const surrounding = new Variable();
  const weigh = grid.bind(
    weighCurvature,
    { front, h, isBlind, open: grid.innerFaces, tension: tension.components, jumps, weights },
    zone,
  );
  const clearMarks = grid.assignment(marks, 0);
  const mark = grid.bind(
    markBodies,
    { front, surrounding, isInnermost: byDepth((depth) => Number(depth === zoneCells - 1)), marks, goesOn },
    zone,
  );
  const pieces = new Pieces(marks);
  const innerSides = tension.components.map((part, a) => (a === axis && !high ? shifted(part, a, 1) : part));
  const impose = grid.bind(
    imposeJump,
    { front, axis, high, h, depth: byDepth((depth) => depth), marks, upTo, jump: jumps, tension: innerSides },
    zone,
  );
  const outflowFaces = high ? shifted(tension.components[axis], axis, 1) : tension.components[axis];
  const inwardSpan = ((high ? -1 : 1) * h[axis]) / 2;
  const raise = grid.bind(
    raisePressure,
    { front, inwardSpan, surrounding, jump: jumps, tension: outflowFaces },
    layers(1),
  );
  return () => {
    grid.claimWorkspace();
    const { total, cuts } = weigh.run();
    if (cuts > 0) {
      // The enclosed fluid is the one that the front bends round.
      surrounding.value = Number(total < 0);
      clearMarks(0);
      mark.run();
      pieces.find();
      const sizes = pieces.sum(weights);
      pieces.spread(
        pieces.sum(jumps).map((each, n) => (sizes[n] > 0 ? each / sizes[n] : 0)),
        jumps,
      );
      // A body that has all but left takes the mean all over, as too little of its front can be trusted.
      pieces.spread(
        pieces
          .sum(goesOn)
          .map((cells, n) => (!pieces.touches(n, side) ? 0 : cells > 0 ? blindCells : zoneCells)),
        upTo,
      );
      impose.run();
      if (grid.split || grid.periodic.includes(true)) grid.fillGhosts(tension);
    }
    raise.run();
  };
}
