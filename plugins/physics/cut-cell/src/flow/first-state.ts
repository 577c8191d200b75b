import { ghostValue, mirror, type GridField, type PreparedPoisson } from "@isofront/grid";
import { formatPoint, InputError, type Formula } from "@isofront/kernel";
import { prepareMultigrid } from "@isofront/multigrid";
import {
  fixed,
  input,
  maximum,
  optional,
  output,
  scalar,
  stencil,
  sum,
  Variable,
  type Call,
  type Input,
} from "@isofront/stencil";
import type { FrontShape } from "../corridor/front-shape.js";
import type { Pushes } from "./bulk.js";
import type { Cells } from "./cells.js";
import { restPressure, restSignature } from "./medium.js";

/** What a solve leaves undone only makes a little sound. */
const TOLERANCE = { relative: 1e-6, maxIterations: 50 };

const sharpFront = {
  phi: input,
  curvature: input,
  share: input,
  heights: [input],
  level: scalar,
  jump: scalar,
  tension: scalar,
  contrast: scalar,
} as const;

/** On the low face along an axis: the conductance, and the velocity or the acceleration that a pressure has to answer. */
const findDrive = stencil(
  "cutCell.drive",
  {
    axis: fixed<number>(),
    isVelocity: fixed<boolean>(),
    h: [scalar],
    reach: scalar,
    weight: scalar,
    density: input,
    stiffness: input,
    compression: input,
    momentum: [input],
    forces: [input],
    acceleration: scalar,
    front: optional(sharpFront),
    conductance: output,
    drive: output,
  },
  ({
    axes,
    axis,
    isVelocity,
    h,
    reach,
    weight,
    density,
    stiffness,
    compression,
    momentum,
    forces,
    acceleration,
    front,
    conductance,
    drive,
  }) => {
    const [below, here] = [-1, 0].map((k) => Math.abs(front?.phi.at(axis, k) ?? 1) + 1e-300);
    const crosses = front ? front.share.here - front.share.at(axis, -1) : 0;
    const part = crosses === 0 ? 0.5 : below / (below + here);
    const lightness = 1 / (part * density.at(axis, -1) + (1 - part) * density.here);
    conductance.set((reach * weight * lightness) / h[axis] ** 2);
    const own = momentum[axis];
    if (isVelocity)
      return drive.set((7 * (own.at(axis, -1) + own.here) - own.at(axis, -2) - own.at(axis, 1)) / 12);
    const between = (field: Input, share = 0.5): number =>
      (1 - share) * field.at(axis, -1) + share * field.here;
    const slope = (a: number): number =>
      a === axis ? own.here - own.at(a, -1) : (between(own.shifted(a, 1)) - between(own.shifted(a, -1))) / 2;
    const carried = axes.reduce((total, a) => total + (between(momentum[a]) * slope(a)) / h[a], 0);
    // The pressure is 0 so far, but for the ghosts that hold that of an outflow.
    let rise = stiffness.at(axis, -1) * compression.at(axis, -1) - stiffness.here * compression.here;
    if (front) {
      const height = front.heights.reduce((total, each) => total + between(each, part), -front.level);
      rise +=
        crosses * (front.tension * between(front.curvature, part) - front.jump - front.contrast * height);
    }
    const push = forces.reduce((total, force) => total + (reach === 1 ? between(force) : 0), rise / h[axis]);
    drive.set(reach > 0 ? acceleration - carried + lightness * push : 0);
  },
);

const findSource = stencil(
  "cutCell.source",
  { h: [scalar], weights: [input], drive: [input], source: output, largest: maximum },
  ({ axes, h, weights, drive, source, largest }) => {
    const flux = (a: number, k: number): number => weights[a].at(a, k) * drive[a].at(a, k);
    source.set(axes.reduce((total, a) => total - (flux(a, 1) - flux(a, 0)) / h[a], 0));
    largest.add(Math.abs(source.here));
  },
);

const project = stencil(
  "cutCell.project",
  { h: [scalar], weights: [input], conductance: [input], potential: input, momentum: [output] },
  ({ axes, h, weights, conductance, potential, momentum }) => {
    for (const a of axes) {
      const flux = (k: number): number =>
        conductance[a].at(a, k) * (potential.at(a, k) - potential.at(a, k - 1)) * h[a];
      momentum[a].set(momentum[a].here - (flux(0) + flux(1)) / (weights[a].here + weights[a].at(a, 1)));
    }
  },
);

const lessRest = stencil(
  "cutCell.lessRest",
  { restPressure, rest: restSignature, density: scalar, share: scalar, pressure: output },
  ({ restPressure, rest, density, share, pressure }) =>
    pressure.set(pressure.here - restPressure(rest, density, share)),
);

const compress = stencil(
  "cutCell.compress",
  {
    weight: scalar,
    level: scalar,
    pressure: scalar,
    stiffness: scalar,
    compression: output,
    total: sum,
    give: sum,
  },
  ({ weight, level, pressure, stiffness, compression, total, give }) => {
    compression.set((pressure - level) / stiffness);
    total.add(weight * compression.here);
    give.add(weight / stiffness);
  },
);

/**
 * Starts a flow as an incompressible one would: its velocity without divergence, and with the pressure that keeps it so.
 * Otherwise it would ring with sound, which little damps. This is the only Poisson problem of a run.
 * Weakness: the pressure leaves out viscosity and is of first order at the front, so some sound remains.
 */
export class FirstState {
  private readonly unknown: GridField;
  private readonly poisson: PreparedPoisson;
  /** For the velocity, and for the acceleration. */
  private readonly drives: readonly Call[][];
  private readonly sourcing: Call<{ largest: number }>;
  private readonly projecting: Call;
  private readonly compressing: Call<{ total: number; give: number }>;
  private readonly level = new Variable();
  private readonly takeGiven?: (time: number) => void;

  /** @param sharp - The front, if the fluids meet sharply there. */
  constructor(
    private readonly cells: Cells,
    { forces, acceleration }: Pushes,
    sharp: FrontShape | undefined,
    pressure: number | Formula | undefined,
  ) {
    const { grid, medium, boundaries, share, density, stiffness, compression } = cells;
    const [h, weights, momentum] = [grid.spacing, grid.weights.face, cells.momentum.components];
    const workspace = grid.workspace();
    const unknown = (this.unknown = grid.field("potential", {
      boundary: ({ name }) => (boundaries.isOutflow(name) ? ghostValue(0) : mirror),
    }));
    const [conductance, drive] = ["conductance", "drive"].map((name) =>
      workspace.field(name, { location: "faces" }),
    );
    const source = workspace.field("source");
    const reach = grid.faceReach(boundaries.outflows.map(({ side }) => side));
    const rest = medium.rest(grid);
    const contrast = medium.densities[0] - medium.densities[1];
    const { heights, level, jump } = rest;
    const front = sharp && {
      phi: sharp.phi,
      curvature: sharp.curvature,
      share,
      heights,
      level,
      jump,
      tension: medium.tension,
      contrast,
    };
    this.drives = [true, false].map((isVelocity) =>
      drive.components.map((part, axis) => {
        const face = {
          axis,
          reach: reach[axis],
          weight: weights[axis],
          conductance: conductance.components[axis],
          drive: part,
        };
        const flow = {
          density,
          stiffness,
          compression,
          momentum,
          forces: forces[axis],
          acceleration: acceleration[axis],
        };
        return grid.bind(
          findDrive,
          { isVelocity, h, front, ...face, ...flow },
          grid.boxesFor(part.staggered),
        );
      }),
    );
    this.sourcing = grid.bind(findSource, { h, weights, drive: drive.components, source });
    this.projecting = grid.bind(project, {
      h,
      weights,
      conductance: conductance.components,
      potential: unknown,
      momentum,
    });
    this.compressing = grid.bind(compress, {
      weight: grid.weights.cell,
      level: this.level,
      pressure: unknown,
      stiffness,
      compression,
    });
    const singular = boundaries.outflows.length === 0;
    this.poisson = prepareMultigrid({
      solution: unknown,
      rightSide: source,
      conductance,
      singular,
      workspace,
    });
    if (pressure === undefined) return;
    const [assign, subtract] = [
      grid.assignment(unknown, pressure),
      grid.bind(lessRest, { rest, density, share, pressure: unknown }),
    ];
    this.takeGiven = (time) => {
      assign(time);
      const place = grid.findNonFinite(unknown);
      if (place) throw new InputError(`it is not finite at ${formatPoint(place)}`, ["pressure"]);
      subtract.run();
    };
  }

  /** Changes the cells, which hold the given velocity and no compression. */
  impose(time: number): void {
    this.solve(this.drives[0], time);
    this.projecting.run();
    if (this.takeGiven) this.takeGiven(time);
    else this.solve(this.drives[1], time);
    const { total, give } = this.compressing.run();
    // Where no outflow fixes the level of the pressure, it is that which leaves the mean density as it is.
    if (this.cells.boundaries.outflows.length === 0) this.level.value = total / give;
    this.compressing.run();
    this.cells.fillGhosts(time);
  }

  private solve(drives: readonly Call[], time: number): void {
    this.cells.fillGhosts(time);
    this.unknown.values.fill(0);
    this.cells.grid.claimWorkspace();
    for (const drive of drives) drive.run();
    const { largest } = this.sourcing.run();
    if (!(largest > 0)) return;
    this.poisson.update();
    this.poisson.solve(TOLERANCE);
  }
}
