import { prepareLayeredExtension, UNKNOWN } from "@isofront/distance/internal";
import { mirror, type GridField } from "@isofront/grid";
import { TileCover } from "@isofront/grid/internal";
import { conjugateGradients } from "@isofront/linalg";
import {
  input,
  maximum,
  output,
  scalar,
  stencil,
  sum,
  Variable,
  type BoxList,
  type Input,
} from "@isofront/stencil";
import type { Flow } from "../flow.js";

/** How many faces into the light fluid the heavy one's velocity reaches. */
const LAYERS = 6;
/** The projection lessens the divergence by this factor, or to this share of the greatest speed per cell. */
const [REDUCTION, ROUND_OFF] = [1e-3, 1e-9];
const MOST_ITERATIONS = 500;

/** A face is heavy if either of its cells is. `level` is negative in the heavy fluid. */
export function isHeavy(level: Input, axis: number): boolean {
  return Math.min(level.here, level.at(axis, -1)) < 0;
}

const markFront = stencil(
  "extended.front",
  { level: input, awayFromFront: output },
  ({ axes, level, awayFromFront }) =>
    awayFromFront.set(Math.min(...axes.map((a) => (level.here < 0 !== level.at(a, -1) < 0 ? 0 : 1)))),
);

/** Starts from u. The last extension is put aside, and the light faces are marked as not known. */
const seed = stencil(
  "extended.seed",
  {
    isHeavy,
    ahead: scalar,
    unknown: scalar,
    level: input,
    open: [scalar],
    velocity: [scalar],
    velocityRate: [scalar],
    extended: [output],
    previous: [output],
    copies: [[output]],
  },
  ({ isHeavy, axes, ahead, unknown, level, open, velocity, velocityRate, extended, previous, copies }) => {
    for (const a of axes) {
      previous[a].set(extended[a].here);
      extended[a].set(velocity[a] + ahead * velocityRate[a]);
      for (const copy of copies) copy[a].set(open[a] > 0 && isHeavy(level, a) ? extended[a].here : unknown);
    }
  },
);

/** Whether two fronts, or a front and a wall, face each other across a cell: the slope of the distance falls there by half its size. */
function isOnRidge(level: Input, h: readonly number[]): boolean {
  const slopes = h.map((width, a) => [
    (level.here - level.at(a, -1)) / width,
    (level.at(a, 1) - level.here) / width,
  ]);
  const steepest = Math.max(...slopes.flat().map((slope) => Math.abs(slope)));
  return Math.max(...slopes.map(([below, above]) => below - above)) > steepest / 2;
}

const band = {
  h: [scalar],
  weights: [input],
  level: input,
  open: [input],
  filled: [input],
  unknown: scalar,
} as const;

/**
 * The equations for a potential that gives the filled faces the divergence of u again. It is solved for in the light cells
 * whose open faces are all filled, and 0 in all others. Heavy faces and those on the boundaries do not change.
 *
 * It is 0 on ridges too. Otherwise W in a closing gap would be the fast jet that the gas makes there, and the liquid
 * would take that speed over as it fills the gap: a plunging jet then gained several times its energy.
 */
const assemble = stencil(
  "extended.assemble",
  {
    isOnRidge,
    band,
    velocity: [input],
    conductance: [output],
    inverseDiagonal: output,
    residual: output,
    potential: output,
    speed: maximum,
  },
  ({
    isOnRidge,
    axes,
    band: { h, weights, level, open, filled, unknown },
    velocity,
    conductance,
    inverseDiagonal,
    residual,
    potential,
    speed,
  }) => {
    let outflow = 0;
    let diagonal = 0;
    let unfilled = 0;
    for (const a of axes) {
      for (const side of [0, 1]) {
        const isFree = open[a].at(a, side) > 0 && Math.min(level.at(a, side), level.at(a, side - 1)) >= 0;
        const coefficient = isFree ? weights[a].at(a, side) / h[a] ** 2 : 0;
        if (side === 0) conductance[a].set(coefficient);
        diagonal += coefficient;
        unfilled += isFree && filled[a].at(a, side) === unknown ? 1 : 0;
        outflow += isFree
          ? (2 * side - 1) * coefficient * h[a] * (filled[a].at(a, side) - velocity[a].at(a, side))
          : 0;
      }
      speed.add(Math.abs(velocity[a].here));
    }
    const isSolved = diagonal > 0 && unfilled === 0 && !isOnRidge(level, h);
    inverseDiagonal.set(isSolved ? 1 / diagonal : 0);
    residual.set(isSolved ? -outflow : 0);
    potential.set(0);
  },
);

const multiply = stencil(
  "extended.product",
  {
    inner: [input],
    conductance: [input],
    inverseDiagonal: scalar,
    direction: input,
    product: output,
    dot: sum,
  },
  ({ axes, inner, conductance, inverseDiagonal, direction, product, dot }) => {
    let total = 0;
    for (const a of axes) {
      for (const side of [0, 1]) {
        // The ghosts beyond a boundary are not filled.
        const coefficient = inner[a].at(a, side) > 0 ? conductance[a].at(a, side) : 0;
        total += coefficient > 0 ? coefficient * (direction.here - direction.at(a, 2 * side - 1)) : 0;
      }
    }
    product.set(inverseDiagonal > 0 ? total : 0);
    dot.add(product.here * direction.here);
  },
);

const correct = stencil(
  "extended.project",
  {
    h: [scalar],
    conductance: [scalar],
    filled: [scalar],
    unknown: scalar,
    potential: input,
    extended: [output],
  },
  ({ axes, h, conductance, filled, unknown, potential, extended }) => {
    for (const a of axes)
      if (conductance[a] > 0 && filled[a] !== unknown)
        extended[a].set(filled[a] - (potential.here - potential.at(a, -1)) / h[a]);
  },
);

/**
 * W: the velocity of the heavy fluid, continued into the light one and made free of divergence there. Beyond a band
 * round the front it is the light fluid's own velocity.
 */
export class VelocityExtension {
  /** W, at faces. */
  readonly velocity: GridField;
  /** ∂W/∂t over the last step. */
  readonly rate: GridField;
  /** Holds all the faces where W differs from u, and two more cells. */
  readonly cells: BoxList;
  private readonly extend: (ahead: number) => void;
  private readonly findBand: () => void;
  private readonly difference: (weights: readonly number[]) => void;

  /** @param findLevel - Prepares to set a field, with its ghosts, to a distance that is negative in the heavy fluid. */
  constructor(flow: Flow, findLevel: (level: GridField) => () => void) {
    const { grid } = flow;
    const { open } = flow.passages;
    const h = grid.spacing;
    this.velocity = grid.field("extendedVelocity", { location: "faces", ghosts: 1 });
    this.rate = grid.field("extendedRate", { location: "faces", ghosts: 1 });
    const extended = this.velocity.components;
    const work = grid.workspace();
    const atCells = (name: string): GridField =>
      work.field(name, { ghosts: name === "level" ? 2 : 1, boundary: () => mirror });
    const [level, residual, inverseDiagonal, potential, direction, product] = [
      "level",
      "residual",
      "inverseDiagonal",
      "potential",
      "direction",
      "product",
    ].map(atCells);
    const [filled, spare] = ["filled", "spare"].map((name) =>
      work.field(name, { ghosts: 1, components: grid.dimension }),
    );
    const updateLevel = findLevel(level);
    // These two are done with before the projection begins.
    const [awayFromFront, conductance] = [product, spare];
    const cover = new TileCover({ measure: awayFromFront, below: 0.5, margin: LAYERS + 2 });
    const cells = (this.cells = cover.cells);
    const ahead = new Variable();
    const start = grid.bind(
      seed,
      {
        ahead,
        unknown: UNKNOWN,
        level,
        open,
        velocity: flow.velocity.components,
        velocityRate: flow.velocityRate.components,
        extended,
        previous: this.rate.components,
        copies: [filled.components, spare.components],
      },
      grid.allNodes,
    );
    const fill = prepareLayeredExtension({
      values: filled,
      spare,
      phi: level,
      openFaces: open,
      layers: LAYERS,
      boxes: cells,
    });
    const system = { conductance: conductance.components, inverseDiagonal };
    const build = grid.bind(
      assemble,
      {
        ...system,
        band: { h, weights: grid.weights.face, level, open, filled: filled.components, unknown: UNKNOWN },
        velocity: extended,
        residual,
        potential,
      },
      cells,
    );
    const apply = grid.bind(multiply, { ...system, inner: grid.innerFaces, direction, product }, cells);
    const finish = grid.bind(
      correct,
      {
        h,
        conductance: conductance.components,
        filled: filled.components,
        unknown: UNKNOWN,
        potential,
        extended,
      },
      cells,
    );
    const wraps = grid.split !== undefined || grid.periodic.includes(true);
    const share = (field: GridField): void => void (wraps && grid.fillGhosts(field));
    const solve = conjugateGradients(
      { bind: (each, args) => grid.bind(each, args, cells) },
      {
        solution: [potential],
        residual: [residual],
        direction: [direction],
        product: [product],
        weights: [inverseDiagonal],
        multiply() {
          share(direction);
          return apply.run().dot;
        },
      },
    );
    const mark = grid.bind(markFront, { level, awayFromFront });
    this.findBand = () => {
      updateLevel();
      mark.run();
      cover.find();
    };
    this.extend = (span) => {
      ahead.value = span;
      this.findBand();
      start.run();
      fill();
      for (const field of [filled, this.velocity]) share(field);
      const { speed } = build.run();
      share(conductance);
      solve({
        relative: REDUCTION,
        absolute: ROUND_OFF * speed * Math.min(...h),
        maxIterations: MOST_ITERATIONS,
      });
      share(potential);
      finish.run();
      share(this.velocity);
    };
    this.difference = grid.combination(this.rate, [this.velocity, this.rate]);
  }

  /** Extends the velocity at the end of a step. */
  advance(dt: number): void {
    this.extend(0);
    this.difference([1 / dt, -1 / dt]);
  }

  /** Starts from the flow alone, as if the front had stood still through a step of this length. */
  start(dt: number): void {
    this.extend(-dt);
    this.advance(dt);
  }

  /** Finds the band again, once both fields have been restored. */
  resume(): void {
    this.findBand();
  }
}
