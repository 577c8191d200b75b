import type { FrontPoints, FrontSide, PointStates } from "@isofront/front-tracking";
import { isPossible, soundSpeed, type FlowState } from "@isofront/gas-dynamics";
import { Growing } from "@isofront/geometry";
import type { CompressibleProblem, Coupled } from "@isofront/ghost-fluid";
import {
  formatPoint,
  InputError,
  type Motion,
  type Point,
  type Step,
  type StepLimit,
} from "@isofront/kernel";
import { CutLattice } from "./cut-lattice.js";
import { Interpolant } from "./interpolant.js";
import { IrregularCells } from "./irregular-cells.js";
import { Lines } from "./lines.js";
import { NormalPropagation, type NormalChoices, type StatedFront } from "./normal-propagation.js";
import { DENSITY, flowOf, PRESSURE, Setting, VELOCITY, type SideStates } from "./setting.js";
import { addTurning, slidingVelocities } from "./sliding.js";
import { subdomainOf, type Subdomain } from "./subdomain.js";
import { sweepAlongFront } from "./tangential-sweep.js";

const SIDES: readonly FrontSide[] = ["inside", "outside"];
/** The depths, in cells, at which a material's formulas are tried for the states of the front. */
const FIRST_DEPTHS = [1e-3, 0.25];

const read = (carried: PointStates): SideStates => SIDES.map((side) => carried.read(side));
const write = (carried: PointStates, states: SideStates): void =>
  SIDES.forEach((side, n) => carried.write(side, states[n]));

/**
 * A step of the front tracking method of Glimm, Grove and Zhang (2002): the points and their states are propagated along
 * the normals, the front is untangled and redistributed, the states are swept along it, and the grid is swept with the
 * front's states standing in for all that lies beyond it. Weakness: of first order at the front, and not conservative.
 */
export class TrackedContact implements Coupled {
  readonly failsAtCurvedLiquids = true;
  readonly motion: Motion;
  readonly state = { restore: (): void => void (this.current = undefined) };
  readonly subdomain: Subdomain;
  private readonly setting: Setting;
  private readonly lattice: CutLattice;
  private readonly interpolant: Interpolant;
  private readonly normal: NormalPropagation;
  private readonly irregular: IrregularCells;
  private readonly lines: readonly Lines[];
  private readonly carried: PointStates;
  /** The states of the start of the step, which move with the points too. */
  private readonly earlier: PointStates;
  /** The side of each cell at the start of the step. */
  private readonly distances: Float64Array;
  private readonly crossed = new Growing(Int32Array);
  private before: SideStates = [];
  private time = 0;
  private current?: StatedFront;

  constructor(
    private readonly problem: CompressibleProblem,
    private readonly points: FrontPoints,
    choices: NormalChoices,
  ) {
    const setting = (this.setting = new Setting(problem));
    this.motion = { walls: problem.walls };
    [this.carried, this.earlier] = [points.carry(setting.width), points.carry(setting.width)];
    this.lines = problem.media.map((medium) => new Lines(problem, medium));
    this.lattice = new CutLattice(setting, points);
    this.interpolant = new Interpolant(this.lattice);
    this.normal = new NormalPropagation(setting, this.interpolant, choices);
    this.irregular = new IrregularCells(this.lattice, this.lines);
    this.subdomain = subdomainOf(setting, points, () => {
      this.current = undefined;
      problem.locate();
      for (const medium of problem.media) medium.fillGhosts(this.time);
    });
    this.distances = new Float64Array(problem.media[0].distance.values.length);
  }

  start(time: number): void {
    const { front, setting } = this;
    front.states.forEach((states, side) => {
      for (let point = 0; point < front.count; point++) {
        const { density, velocity, pressure } = this.firstState(point, side, time);
        states.set([density, pressure, ...velocity], setting.width * point);
      }
    });
    this.normal.resolve(front);
    write(this.carried, front.states);
  }

  predict(time: number): void {
    this.time = time;
  }

  stepLimits(courant: number): StepLimit[] {
    const { front, setting, points } = this;
    const { dimension, width, gases, h, grid } = setting;
    const sliding = slidingVelocities(setting, front);
    let [fastest, slide, softest] = [0, 0, Infinity];
    for (let point = 0, at = 0; point < front.count; point++, at += width) {
      let impedance = 0;
      for (let side = 0; side < 2; side++) {
        const states = front.states[side];
        const density = states[at + DENSITY];
        const pressure = states[at + PRESSURE];
        const { gamma, stiffness } = gases[side].fit(density, pressure);
        const sound = soundSpeed({ density, velocity: 0, pressure, gamma, stiffness });
        fastest = Math.max(
          fastest,
          sound + Math.sqrt(setting.along(states, at + VELOCITY, states, at + VELOCITY)),
        );
        impedance += density * sound;
      }
      slide = Math.max(slide, setting.along(sliding, dimension * point, sliding, dimension * point));
      softest = Math.min(softest, impedance);
    }
    const rates = {
      "front waves": fastest / Math.min(...h),
      "front sliding": Math.sqrt(slide) / points.shortestEdge,
      // Before the grid answers, a front gives way to surface tension at the speed σκ/(ρc + ρc).
      capillary:
        (2 * (dimension - 1 + grid.revolutions) * this.problem.surfaceTension) /
        (softest * points.shortestEdge ** 2),
    };
    return Object.entries(rates).map(([name, rate]) => ({ name, step: courant / rate, stable: 1 / rate }));
  }

  beforeMove({ dt }: Step): void {
    const { front, setting } = this;
    const { dimension, width, gravity } = setting;
    const { states, travels } = this.normal.advance(front, dt);
    addTurning(setting, front, dt, travels);
    const displacements = front.normals.map((part, n) => part * travels[Math.floor(n / dimension)]);
    for (const earlier of front.states)
      for (let point = 0, at = 0; point < front.count; point++, at += width)
        earlier[at + PRESSURE] +=
          earlier[at + DENSITY] * setting.along(gravity, 0, displacements, dimension * point);
    write(this.earlier, front.states);
    write(this.carried, states);
    this.distances.set(this.problem.media[0].distance.values);
    this.current = undefined;
    this.points.move(displacements);
  }

  afterMove({ dt }: Step): void {
    this.problem.locate();
    const { front } = this;
    this.before = read(this.earlier);
    this.startCrossedCells(this.before);
    sweepAlongFront(this.setting, this.lines, this.points, front, dt);
    this.normal.resolve(front);
    write(this.carried, front.states);
  }

  beforeSweep(axis: number, { time, dt }: Step): void {
    for (const medium of this.problem.media) medium.fillGhosts(time);
    this.irregular.gather(axis, this.before, dt);
  }

  afterSweep(): void {
    this.irregular.scatter();
  }

  statesOn(side: FrontSide): FlowState[] {
    const { width } = this.setting;
    const states = this.front.states[SIDES.indexOf(side)];
    return Array.from({ length: this.front.count }, (_, n) =>
      flowOf(states.subarray(width * n, width * (n + 1))),
    );
  }

  stateAt(place: Point, side: FrontSide): FlowState | undefined {
    const [state, n] = [new Float64Array(this.setting.width), SIDES.indexOf(side)];
    const { states } = this.front;
    return this.interpolant.sample(state, Float64Array.from(place), n, states[n]) ? flowOf(state) : undefined;
  }

  /** The front as it stands. The lattice follows it. */
  private get front(): StatedFront {
    if (this.current) return this.current;
    const { surfaceTension } = this.problem;
    const { dimension, points, facets } = this.points.surface();
    const count = points.length / dimension;
    const jumps =
      surfaceTension > 0
        ? this.points.curvatures().map((bend) => surfaceTension * bend)
        : new Float64Array(count);
    this.current = {
      count,
      points,
      facets,
      normals: this.points.normals(),
      states: read(this.carried),
      jumps,
    };
    this.lattice.update(this.current);
    return this.current;
  }

  /** A formula need hold only within its material, and may jump at the front, so it is continued from just within. */
  private firstState(point: number, side: number, time: number): FlowState {
    const { front, setting } = this;
    const medium = this.problem.media[side];
    const place = setting.placeOfPoint(front, point);
    for (const depth of FIRST_DEPTHS) {
      const way = (2 * side - 1) * depth * Math.min(...setting.h);
      const [near, far] = [1, 2].map((k) =>
        medium.initial(
          place.map((x, a) => x + k * way * front.normals[place.length * point + a]),
          time,
        ),
      );
      const continued = {
        density: 2 * near.density - far.density,
        velocity: near.velocity.map((part, a) => 2 * part - far.velocity[a]),
        pressure: 2 * near.pressure - far.pressure,
      };
      const isFinite = Number.isFinite(
        continued.density + continued.pressure + Math.hypot(...continued.velocity),
      );
      if (isFinite && isPossible(continued, setting.gases[side])) return continued;
    }
    throw new InputError(
      `expected a state that the fluid can hold up to the front; it is not so at ${formatPoint(place)}`,
      [medium.name],
    );
  }

  /** A cell that has changed sides starts from the front's state on its new side. */
  private startCrossedCells(earlier: SideStates): void {
    const { lattice, distances, crossed, setting } = this;
    const { values } = this.problem.media[0].distance;
    const { origin, strides } = lattice;
    const { to } = setting.grid.allCells.hull;
    crossed.length = 0;
    for (let k = 0; k < to[2]; k++)
      for (let j = 0; j < to[1]; j++)
        for (let place = origin + j * strides[1] + k * strides[2], end = place + to[0]; place < end; place++)
          if (values[place] < 0 !== distances[place] < 0) crossed.push(place);
    const state = new Float64Array(setting.width);
    for (const place of crossed.view()) {
      const side = lattice.sideAt(place);
      const position = lattice.positionAt(place);
      const isOnFront = Math.abs(values[place]) < 2 * Math.max(...setting.h);
      if (!(isOnFront && lattice.nearestState(state, earlier[side], position)))
        this.fillGap(state, place, side);
      state.forEach((value, n) => (setting.values[side][n][place] = value));
    }
  }

  /** Where a piece of the front has vanished, a cell takes the mean state of its new side's cells around. */
  private fillGap(state: Float64Array, place: number, side: number): void {
    const { lattice, distances, setting } = this;
    const around = setting.grid.axes
      .flatMap((a) => [place - lattice.strides[a], place + lattice.strides[a]])
      .filter((next) => +(distances[next] > 0) === side);
    const sources = around.length > 0 ? around : [place];
    setting.values[side].forEach(
      (values, n) => (state[n] = sources.reduce((sum, next) => sum + values[next], 0) / sources.length),
    );
  }
}
