import {
  balanceOf,
  conservedOf,
  eachConserved,
  flowInput,
  flowOutput,
  isPossible,
  materialParameter,
  setState,
  stateAt,
  stateOf,
  throughFace,
  type FlowOf,
  type GasScheme,
} from "@isofront/gas-dynamics";
import { Growing } from "@isofront/geometry";
import type { CompressibleProblem, Medium } from "@isofront/ghost-fluid";
import { InputError, RunError, type Point } from "@isofront/kernel";
import {
  box,
  BoxList,
  denseLayout,
  fixed,
  scalar,
  stencil,
  Variable,
  type Block,
  type Call,
} from "@isofront/stencil";
import { VELOCITY } from "./setting.js";

/** How many lines are advanced at once. */
const BATCH = 504;

/** The layers of ghosts that all the fields of a material have. */
const WIDEST_REACH = 3;

/** Refuses what the cells beside a tracked point cannot be advanced with. */
export function checkLines({ scheme, media }: CompressibleProblem, name: string): void {
  if (media.some(({ material }) => material.laws(material.constants).cutOff !== undefined))
    throw new InputError(`${name} takes no cavitationPressure. Use front-flux`, ["coupling"]);
  if (scheme.integrator || scheme.reach > WIDEST_REACH)
    throw new InputError(
      `${name} needs a scheme that sweeps the axes in turn: muscl-hancock, piecewise-linear or lax-wendroff`,
      ["scheme"],
    );
  if (media.some(({ viscosity }) => viscosity > 0))
    throw new InputError(`${name} is for fluids without viscosity. Use front-flux`, ["coupling"]);
}

/** Each index is a line of its own. An impossible result has the density 0. */
const advanceLines = stencil(
  "frontStates.lines",
  {
    ...{ balanceOf, conservedOf, eachConserved, isPossible, setState, stateAt, stateOf, throughFace },
    flux: fixed<GasScheme["flux"]>(),
    material: materialParameter,
    dt: scalar,
    cells: [flowInput],
    spreading: [scalar],
    h: scalar,
    gravity: scalar,
    areas: [scalar],
    open: [scalar],
    next: flowOutput,
  },
  (line) => {
    const { material, dt, h, gravity, areas } = line;
    const gas = material.laws(material.constants);
    const cells = line.cells.map((cell) => line.stateAt(cell));
    const own = cells[(cells.length - 1) / 2];
    const [low, high] = [0, 1].map((face) => {
      const end = cells.length - 1 + face;
      const seen = { gas, h, dt, gravity, spreading: line.spreading.slice(face, end), fastest: h / dt };
      return line.throughFace(line.flux(cells.slice(face, end), seen), line.open[face]);
    });
    const rate = line.balanceOf(low, high, { h, areas, gravity, density: own.density }, 0.5 * dt);
    const held = line.eachConserved(
      [line.conservedOf(own, gas), rate],
      ([value, change]) => value + dt * change,
    );
    const { density, velocity, pressure } = line.stateOf(held, gas);
    const holds = line.isPossible({ density, velocity, pressure }, gas);
    line.setState(line.next, { density: holds ? density : 0, velocity, pressure });
  },
);

/** Advances the middle cells of short lines of one material, which lie anywhere, by the scheme of the grid. */
export class Lines {
  readonly reach: number;
  readonly length: number;
  /** The line to add: its states, with the velocity along it first, and then each cell's `Line.spreading`. */
  readonly cells: Float64Array;
  readonly spreading: Float64Array;
  /** For its middle cell's two faces: the area over the volume, and 0 at a wall or else 1. */
  readonly areas: Float64Array;
  readonly open: Float64Array;
  private readonly line: Float64Array;
  private readonly inputs: readonly Float64Array[];
  private readonly outputs: readonly Float64Array[];
  private readonly boxes = new BoxList(1, [box([BATCH])]);
  private readonly dt = new Variable();
  private readonly call: Call;
  private readonly results = new Growing(Float64Array);
  private waiting = 0;

  constructor(
    private readonly problem: CompressibleProblem,
    private readonly medium: Medium,
  ) {
    const [{ engine, dimension }, { flux, reach }] = [problem.grid, problem.scheme];
    const [length, width] = [2 * reach + 1, VELOCITY + dimension];
    [this.reach, this.length] = [reach, length];
    const size = length * (width + 1) + 6;
    this.line = new Float64Array(size);
    const { blocks } = engine.blocks(denseLayout(box([BATCH])), size + width);
    const values = blocks.map((block) => block.values.subarray(block.origin));
    [this.inputs, this.outputs] = [values.slice(0, size), values.slice(size)];
    let used = 0;
    const take = (count: number): [Float64Array, Block[]] => [
      this.line.subarray(used, used + count),
      blocks.slice(used, (used += count)),
    ];
    const flowOf = ([density, pressure, ...velocity]: Block[]): FlowOf<Block> => ({
      density,
      pressure,
      velocity,
    });
    const [[, [h, gravity]], cells, spreading, areas, open] = [2, length * width, length, 2, 2].map(take);
    [this.cells, this.spreading, this.areas, this.open] = [cells[0], spreading[0], areas[0], open[0]];
    const args = {
      ...{ flux, material: medium.material, dt: this.dt, h, gravity },
      cells: Array.from({ length }, (_, n) => flowOf(cells[1].slice(n * width, (n + 1) * width))),
      ...{ spreading: spreading[1], areas: areas[1], open: open[1], next: flowOf(blocks.slice(size)) },
    };
    this.call = engine.bind(advanceLines, args, this.boxes);
  }

  begin(dt: number): void {
    this.dt.value = dt;
    this.results.length = this.waiting = 0;
  }

  /** Makes the line to add a straight one between open faces. */
  straighten(h: number): void {
    for (let n = 0; n < this.length; n++) this.spreading[n] = 0;
    this.areas[0] = this.areas[1] = 1 / h;
    this.open[0] = this.open[1] = 1;
  }

  /** Makes it a line of the grid, round a cell, between open faces. */
  layAlongGrid(axis: number, cell: number): void {
    const { grid, radial } = this.problem;
    this.straighten(grid.spacing[axis]);
    if (axis > 0 || grid.revolutions === 0) return;
    for (let face = 0; face < 2; face++) this.areas[face] = radial.area(cell, face);
    for (let n = 0; n < this.length; n++) this.spreading[n] = radial.spreading(cell + n - this.reach);
  }

  add(h: number, gravity: number): void {
    const { line, inputs, waiting } = this;
    line[0] = h;
    line[1] = gravity;
    for (let n = 0; n < line.length; n++) inputs[n][waiting] = line[n];
    if (++this.waiting === BATCH) this.flush();
  }

  /** The new state of each line's middle. `placeOf` says where a line lies, in case it has none. */
  finish(placeOf: (line: number) => Point): Float64Array {
    this.flush();
    const [results, width] = [this.results.view(), this.outputs.length];
    for (let at = 0; at < results.length; at += width) {
      if (results[at] > 0) continue;
      throw new RunError({
        field: "pressure",
        what: `the ${this.medium.name} fluid beside the front came to a state that it cannot hold`,
        place: placeOf(at / width),
        cure: "The model holds no vacuum or cavitation. If the flow should have none, lower time.cfl, or take muscl-hancock with the limiter minmod.",
      });
    }
    return results;
  }

  private flush(): void {
    const { waiting, outputs, results, boxes } = this;
    if (waiting === 0) return;
    if (boxes.size !== waiting) boxes.boxes = [box([waiting])];
    this.call.run();
    for (let line = 0; line < waiting; line++) for (const part of outputs) results.push(part[line]);
    this.waiting = 0;
  }
}
