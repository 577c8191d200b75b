import { prepareLayeredExtension, UNKNOWN } from "@isofront/distance/internal";
import type { GridField } from "@isofront/grid";
import { TileCover } from "@isofront/grid/internal";
import { BoxList, input, output, scalar, stencil, type Input } from "@isofront/stencil";
import type { Flow } from "../flow.js";
import { prepareBandProjection } from "./band-projection.js";

/** How many faces into the light fluid the heavy one's velocity reaches. */
const LAYERS = 6;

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

const seed = stencil(
  "extended.seed",
  { isHeavy, unknown: scalar, level: input, open: [scalar], velocity: [scalar], copies: [[output]] },
  ({ isHeavy, axes, unknown, level, open, velocity, copies }) => {
    for (const a of axes)
      for (const copy of copies) copy[a].set(open[a] > 0 && isHeavy(level, a) ? velocity[a] : unknown);
  },
);

/**
 * W: the velocity of the heavy fluid, continued into the light one and made free of divergence there. It is held as its
 * offset from the flow's own velocity, which is 0 but on the light faces near the front. So work, and the memory that is
 * touched, follow the front.
 */
export class VelocityExtension {
  /** W − u, at faces. */
  readonly offset: GridField;
  /** The change of that over the last step, per time. */
  readonly offsetRate: GridField;
  /** Holds all the faces where either is not 0. */
  readonly cells: BoxList;
  private readonly findBand: () => void;
  private readonly extend: () => void;
  private readonly setRate: (weights: readonly number[]) => void;

  /** @param findLevel - Prepares to set a field, with its ghosts, to a distance that is negative in the heavy fluid. */
  constructor(
    private readonly flow: Flow,
    findLevel: (level: GridField) => () => void,
  ) {
    const { grid, velocity } = flow;
    const { open } = flow.passages;
    const [offset, offsetRate] = ["extensionOffset", "extensionOffsetRate"].map((name) =>
      grid.field(name, { location: "faces", ghosts: 1 }),
    );
    this.offset = offset;
    this.offsetRate = offsetRate;
    const vector = { ghosts: 1, components: grid.dimension };
    const workspace = grid.workspace();
    const conductance = workspace.field("conductance", vector);
    const [inverseDiagonal, residual] = ["inverseDiagonal", "residual"].map((name) =>
      workspace.field(name, { ghosts: 1 }),
    );
    const [filling, solving] = [workspace.branch(), workspace.branch()];
    const level = filling.field("level", { ghosts: 2 });
    const filled = filling.field("filled", vector);
    const [potential, direction, product] = ["potential", "direction", "product"].map((name) =>
      solving.field(name, { ghosts: 1 }),
    );
    // These two are done with before the projection begins.
    const awayFromFront = residual;
    const spare = conductance;

    const updateLevel = findLevel(level);
    const mark = grid.bind(markFront, { level, awayFromFront });
    const cover = new TileCover({ measure: awayFromFront, below: 0.5, margin: LAYERS + 2 });
    const cells = (this.cells = cover.cells);
    const left = new BoxList(grid.dimension, []);
    const clearings = [offset, offsetRate].flatMap(({ components }) =>
      components.map((part) => grid.assignment(part, 0, left)),
    );
    this.findBand = () => {
      updateLevel();
      mark.run();
      cover.refind((leaving) => {
        left.boxes = leaving;
        if (leaving.length > 0) for (const clear of clearings) clear(0);
      });
    };

    const start = grid.bind(seed, {
      unknown: UNKNOWN,
      level,
      open,
      velocity: velocity.components,
      copies: [filled.components, spare.components],
    });
    const fill = prepareLayeredExtension({
      values: filled,
      spare,
      phi: level,
      openFaces: open,
      layers: LAYERS,
      boxes: cells,
    });
    const work = { conductance, inverseDiagonal, residual, potential, direction, product };
    const project = prepareBandProjection({ level, filled, velocity, open, offset, work, cells });
    const keepLast = grid.combination(offsetRate, [offset], cells);
    this.extend = () => {
      this.findBand();
      keepLast([1]);
      start.run();
      fill();
      if (project()) return;
      flow.warnings?.raise({
        id: "extension cap",
        what: "the solve that frees the liquid's extended velocity of divergence stopped at its cap of iterations",
        cure: "Use cells that are nearer to square, or the interface type volume-of-fluid.",
      });
    };
    this.setRate = grid.combination(offsetRate, [offset, offsetRate], cells);
  }

  /** Extends the velocity at the end of a step. */
  advance(dt: number): void {
    this.extend();
    this.setRate([1 / dt, -1 / dt]);
    // The last face along a periodic axis, or of a rank, repeats another.
    const { grid } = this.flow;
    if (grid.split || grid.periodic.includes(true))
      for (const field of [this.offset, this.offsetRate]) grid.fillGhosts(field);
  }

  /** Starts from the flow alone, as if the front had stood still through a step of this length. */
  start(dt: number): void {
    const { grid, velocity, trial } = this.flow;
    const [save, putBack] = [grid.combination(trial, [velocity]), grid.combination(velocity, [trial])];
    save([1]);
    grid.combination(velocity, [velocity, this.flow.velocityRate])([1, -dt]);
    this.flow.fillAhead(velocity, 0);
    this.extend();
    putBack([1]);
    this.flow.fillAhead(velocity, 0);
    this.advance(dt);
  }

  /** Finds the band again, once both fields have been restored. */
  resume(): void {
    this.findBand();
  }
}
