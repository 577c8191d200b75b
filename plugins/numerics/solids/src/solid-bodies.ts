import type { Grid, GridField, OpenSpace, SolidMechanics, Solids } from "@isofront/grid";
import {
  InputError,
  type Diagnostics,
  type Participant,
  type State,
  type Step,
  type StepLimit,
  type TimeSettings,
  type Warnings,
} from "@isofront/kernel";
import { output, scalar, stencil, type BoxList, type Call } from "@isofront/stencil";
import type { Body } from "./body.js";
import { bodyColumns } from "./columns.js";
import { liftOffContacts, prepareContacts } from "./contact.js";
import { centreChords, cutCells, cutFaces } from "./cut-cells.js";
import { FreeMotion } from "./free-motion.js";
import { Inertia } from "./inertia.js";
import { prepareRigidFit } from "./moving-shape.js";
import { Placement } from "./placement.js";
import { RigidFields } from "./rigid-fields.js";
import { XYZ } from "./rotation.js";
import { givenMotionLimit } from "./step-limit.js";
import {
  refuseCrossingBelt,
  refuseCutOffBody,
  refuseOverlaps,
  refuseThinParts,
  surfaceOf,
  warnOfLongSlip,
} from "./survey.js";

/** A node this close to a surface, in cells, is on it. */
const ON_SURFACE = 1e-5;

const addBelt = stencil(
  "solids.belt",
  { body: scalar, nearest: scalar, given: [scalar], velocity: [output] },
  ({ axes, body, nearest, given, velocity }) => {
    if (nearest === body) for (const a of axes) velocity[a].set(velocity[a].here + given[a]);
  },
);

const complement = stencil("solids.share", { open: scalar, solid: output }, ({ open, solid }) =>
  solid.set(1 - open),
);

/** The bodies of a case on its grid. */
export class SolidBodies implements Solids, Participant {
  readonly openFaces: GridField;
  readonly openCells: GridField;
  readonly velocity: GridField;
  readonly surfaceVelocity: GridField;
  readonly solidFlux: GridField;
  readonly before?: OpenSpace;
  readonly distance: GridField;
  readonly faceDistance: GridField;
  readonly openDistance: GridField;
  readonly nearest: GridField;
  readonly near: BoxList;
  readonly nearNodes: BoxList;
  readonly mechanics: SolidMechanics;
  readonly fields: Participant["fields"];
  readonly state: State;
  version = 0;
  private readonly placement: Placement;
  private readonly rigid: RigidFields;
  private readonly free?: FreeMotion;
  private readonly cuts: readonly { run(): unknown }[];
  private readonly keepSpace: () => void;
  private readonly showVelocities: () => void;
  private findLoads?: () => Float64Array;
  private limit: StepLimit[] = [];
  private time = 0;

  constructor(
    private readonly grid: Grid,
    private readonly settings: TimeSettings,
    private readonly warnings: Warnings,
    readonly bodies: readonly Body[],
  ) {
    const atFaces = (name: string): GridField => grid.field(name, { location: "faces" });
    const newSpace = (): OpenSpace => ({
      openFaces: atFaces("openFaces"),
      openCells: grid.field("openCells"),
      velocity: atFaces("solidVelocity"),
    });
    const space = newSpace();
    ({ openFaces: this.openFaces, openCells: this.openCells, velocity: this.velocity } = space);
    [this.faceDistance, this.openDistance, this.solidFlux] = [
      "faceDistance",
      "openDistance",
      "solidFlux",
    ].map(atFaces);
    [this.distance, this.nearest] = ["solidDistance", "nearestSolid"].map((name) => grid.field(name));
    this.surfaceVelocity = bodies.some(({ options }) => options.surfaceVelocity)
      ? atFaces("surfaceVelocity")
      : this.velocity;
    const placement = (this.placement = new Placement(grid, bodies));
    ({ cells: this.near, nodes: this.nearNodes } = placement.near);
    const { changed } = placement;
    const nodes = grid.field("solidNodes", { location: "nodes", ghosts: 1 });
    const centre = grid.bind(
      centreChords,
      { tiny: ON_SURFACE * Math.min(...grid.spacing), exact: placement.distance, nodes },
      changed.nodes,
    );
    const across = grid.axes.slice(1).map(() => atFaces("openMoments"));
    const moments = grid.axes.map((a) => across.map(({ components }) => components[a]));
    this.cuts = [
      { run: () => (centre.run(), grid.fillGhosts(nodes, changed.cells)) },
      grid.bind(
        cutCells,
        {
          nodes,
          owners: placement.nearest,
          distance: this.distance,
          open: this.openCells,
          nearest: this.nearest,
        },
        changed.cells,
      ),
      ...grid.axes.map((axis) => {
        const [distance, open, openDistance] = [this.faceDistance, this.openFaces, this.openDistance].map(
          ({ components }) => components[axis],
        );
        return grid.bind(
          cutFaces,
          { axis, h: grid.spacing, nodes, distance, open, openDistance, moments: moments[axis] },
          changed.nodes,
        );
      }),
    ];
    const before = (this.before = bodies.some(({ moves }) => moves) ? newSpace() : undefined);
    const copies = before
      ? (["openFaces", "openCells", "velocity"] as const).map((key) => [
          before[key].values,
          space[key].values,
        ])
      : [];
    this.keepSpace = () => copies.forEach(([target, source]) => target.set(source));

    const rigid = (this.rigid = new RigidFields(grid, bodies, placement, this, moments));
    this.showVelocities = this.prepareVelocities();
    const numbers = bodies.map((_, n) => n);
    const freeNumbers = numbers.filter((n) => bodies[n].free.length > 0);
    const free = (this.free =
      freeNumbers.length > 0
        ? new FreeMotion(
            bodies,
            rigid,
            Math.min(...grid.spacing),
            placement.nearFree.cells,
            this.showVelocities,
          )
        : undefined);
    this.mechanics = {
      free,
      prepareLoads: (force, of) => rigid.prepareLoads(force, of === "all" ? numbers : freeNumbers),
      preparePressureLoads: (pressure, datum, of) =>
        rigid.preparePressureLoads(pressure, datum, of === "all" ? numbers : freeNumbers),
      report: (loads) => void (this.findLoads = loads),
      rehearse: (time, dt, step) => this.rehearse(time, dt, step),
    };
    this.fields = { solid: this.prepareSolidShare(), solidDistance: () => this.distance };
    this.state = {
      save: () => ({
        time: this.time,
        bodies: Float64Array.from(bodies.flatMap((body) => body.save())),
        ...(free && { load: free.load, contacts: Float64Array.from(free.binding.keys) }),
      }),
      // An obstacle of an earlier release had no state.
      upgrade: (saved) => saved,
      restore: ({ time, bodies: saved, load, contacts }) => {
        if (!(saved instanceof Float64Array)) return;
        this.time = time as number;
        bodies.forEach((body, n) => body.restore(saved.subarray((n * saved.length) / bodies.length)));
        free?.load.set(load as Float64Array);
        if (free) free.binding.keys = [...(contacts as Float64Array)];
        this.placeAll();
      },
    };
  }

  /** The bodies themselves, under the name by which the component provides them. */
  get solids(): Solids {
    return this;
  }

  covers(place: readonly number[]): boolean {
    return this.bodies.some(({ moves, shape }) => !moves && shape.value(place) < 0);
  }

  start(time: number): void {
    const { grid, bodies, placement, free, settings } = this;
    this.time = time;
    // Until the centroids are known, each body wraps about the middle of the domain.
    const middle = XYZ.map((a) => (grid.bounds.min[a] + grid.bounds.max[a]) / 2 || 0);
    for (const body of bodies) body.start(time, middle);
    const surfaces = bodies.map((body) => surfaceOf(body, grid, placement));
    bodies.forEach((body, n) => {
      refuseThinParts(body, grid, surfaces[n]);
      refuseCutOffBody(body, grid, surfaces[n]);
      warnOfLongSlip(body, grid, surfaces[n], this.warnings);
      refuseCrossingBelt(
        body,
        surfaces[n],
        [0, 0.382, 1].map((share) => time + share * (settings.end - time)),
      );
    });
    refuseOverlaps(bodies, grid, surfaces);
    const lifts = liftOffContacts(grid, bodies, surfaces, this.warnings);
    this.placeAll();
    const moments = bodies.map((_, n) => {
      const { centroid, ...rest } = this.rigid.momentsOf(n);
      return { ...rest, centroid: centroid.map((x, a) => x - lifts[n][a]) };
    });
    const isFull = !(grid.integrate(this.openCells) > 0);
    bodies.forEach((body, n) => {
      if (isFull || !(moments[n].volume > 0))
        throw new InputError(
          `it covers ${isFull ? "every" : "no"} cell centre. Check its sign, its units and its size against a cell`,
          body.shapePath,
        );
      const { center } = body.options;
      if (body.movingShape)
        body.fit = prepareRigidFit(grid, body, body.movingShape, surfaces[n], settings.end - time || 1);
      body.start(time, center ? XYZ.map((a) => center[a] ?? 0) : moments[n].centroid, lifts[n]);
    });
    if (this.before) this.placeAll();
    else this.rigid.update();
    if (free) {
      const inertias = bodies.map((body, n) =>
        body.free.length > 0 ? new Inertia(body, moments[n]) : undefined,
      );
      free.dynamics = { inertias, contacts: prepareContacts(grid, bodies, surfaces) };
    }
    this.limit = [givenMotionLimit(grid, bodies, surfaces, settings)];
  }

  stepLimits(): readonly StepLimit[] {
    return this.limit;
  }

  beforeMove({ time, dt }: Step): void {
    this.time = time + dt;
    if (this.before) {
      this.keepSpace();
      for (const body of this.bodies) if (body.moves) body.move(time, dt);
      this.placement.update();
      this.cut();
      this.free?.beginStep(dt);
    }
    if (this.before || this.surfaceVelocity !== this.velocity) this.showVelocities();
  }

  appendedDiagnostics(): Diagnostics {
    return bodyColumns(this.grid, this.bodies, this.findLoads?.());
  }

  private placeAll(): void {
    this.placement.start();
    this.cut();
    this.showVelocities();
    this.keepSpace();
  }

  private cut(): void {
    this.version++;
    this.rigid.update();
    for (const call of this.cuts) call.run();
    for (const field of [
      this.openFaces,
      this.openCells,
      this.distance,
      this.faceDistance,
      this.openDistance,
      this.nearest,
    ])
      this.grid.fillGhosts(field, this.placement.changed.cells);
  }

  private rehearse(time: number, dt: number, step: () => void): void {
    const first = this.bodies.map(({ velocities }) => velocities.slice());
    for (const body of this.bodies) body.accelerate(time, dt);
    this.time = time + dt;
    this.free?.beginStep(dt);
    this.showVelocities();
    step();
    this.bodies.forEach(({ velocities }, n) => velocities.set(first[n]));
    this.time = time;
    this.showVelocities();
  }

  private prepareVelocities(): () => void {
    const { grid, bodies, placement, velocity, solidFlux, surfaceVelocity, nearest } = this;
    const clearings = [...velocity.components, ...solidFlux.components].map((part) =>
      grid.assignment(part, 0, placement.changed.nodes),
    );
    const moving = bodies.flatMap(({ moves }, n) => (moves ? [n] : []));
    const spreads = [
      this.rigid.prepareSpread(velocity.components, moving),
      this.rigid.prepareFlux(solidFlux.components, moving),
    ];
    const copy = grid.combination(surfaceVelocity, [velocity]);
    let store: GridField | undefined;
    const belts = bodies.flatMap(({ options: { surfaceVelocity: given } }, body) => {
      if (!given) return [];
      const { components } = (store ??= grid.field("belt", { location: "faces", ghosts: 1 }));
      const boxes = placement.nearEach[body].nodes;
      const add = grid.bind(
        addBelt,
        { body, nearest, given: components, velocity: surfaceVelocity.components },
        boxes,
      );
      return [...given.map((part, a) => grid.assignment(components[a], part, boxes)), () => void add.run()];
    });
    return () => {
      for (const clear of clearings) clear(0);
      const all = Float64Array.from(bodies.flatMap(({ velocities }) => [...velocities]));
      for (const spread of spreads) spread(all);
      for (const field of [velocity, solidFlux]) grid.fillGhosts(field, placement.changed.cells);
      if (belts.length === 0) return;
      copy([1]);
      for (const belt of belts) belt(this.time);
      grid.fillGhosts(surfaceVelocity);
    };
  }

  /** The field `solid`, which gets its memory when first asked for. */
  private prepareSolidShare(): () => GridField {
    const { grid } = this;
    let share: { field: GridField; call: Call } | undefined;
    return () => {
      if (!share) {
        const field = grid.field("solid", { ghosts: 1 });
        share = { field, call: grid.bind(complement, { open: this.openCells, solid: field }) };
      }
      share.call.run();
      grid.fillGhosts(share.field);
      return share.field;
    };
  }
}
