import { formula } from "@isofront/expression";
import { shape } from "@isofront/geometry";
import { backwardDifferences } from "@isofront/integrators";
import {
  component,
  InputError,
  INTEGRATOR,
  INTERFACE,
  optional,
  TIME,
  token,
  type Field,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type Point,
  type State,
  type Stepper,
  type TimeIntegrator,
} from "@isofront/kernel";
import { ENGINE, type Engine } from "@isofront/stencil";
import {
  acceptMotions,
  inflowEvaluator,
  SampledMotion,
  TracedRegion,
  trianglesOf,
  UNSTRUCTURED,
  valuesAt,
  type UnstructuredMesh,
} from "@isofront/unstructured";
import { z } from "zod";
import { edgePenalty, quadraticForm } from "./edge-penalty.js";
import { ElementSpace } from "./space.js";
import { GalerkinTransport } from "./transport.js";

const METHOD = "fem-level-set";
/** A step's velocity is that at this share of it before its end, so that one which jumps there is the earlier one. */
const JUST_BEFORE = 1e-9;

/** The level set function of `fem-level-set`. It is negative inside, and need not be a distance. */
export interface ElementFunction {
  /** At the nodes of a finer mesh than the case's. */
  readonly values: Field;
  valueAt(point: Point): number;
  /** j(φ, φ) for γ = 1: the part of the function that the edge stabilisation damps. */
  roughness(): number;
}

/** Gives that function. */
export const ELEMENT_FUNCTION = token<ElementFunction>("element function", {
  hint: "The interface type fem-level-set has one.",
});

const options = z.strictObject({
  shape: shape.describe("The inside at the start."),
  degree: z
    .int()
    .min(1)
    .max(2)
    .default(1)
    .describe("The degree of the elements, four of which make up each triangle of the mesh."),
  stabilisation: z
    .enum(["edge", "supg"])
    .default("edge")
    .describe("A penalty on kinks at the edges within each triangle of the mesh, or streamline upwinding."),
  penalty: z
    .number()
    .min(0)
    .optional()
    .describe("For edge: γ, which is a speed. By default 0.005 of the greatest speed."),
  inflow: formula
    .optional()
    .describe("The function where the flow enters. By default, what it is there at the start."),
});

class ElementLevelSet implements InterfaceRepresentation {
  readonly regions: readonly [TracedRegion];
  readonly fields: InterfaceRepresentation["fields"];
  readonly function: ElementFunction;
  state?: State;
  private readonly space: ElementSpace;
  private startTime = 0;

  constructor(
    private readonly given: z.output<typeof options>,
    private readonly mesh: UnstructuredMesh,
    private readonly engine: Engine,
    private readonly integrator: TimeIntegrator,
    private readonly cfl: number,
  ) {
    trianglesOf(mesh, METHOD);
    if (given.stabilisation === "supg" && given.penalty !== undefined)
      throw new InputError("it is for the stabilisation edge only", ["penalty"]);
    const space = (this.space = new ElementSpace(mesh, given.degree));
    const phi = space.lattice.field("levelSet", { location: "nodes" });
    const inside = new TracedRegion(mesh, { lattice: space.lattice, nodal: () => phi.values });
    this.regions = [inside];
    this.fields = { distance: () => inside.distance() };
    this.function = {
      values: phi,
      valueAt: (point) => space.valueAt(phi.values, point),
      roughness: () => quadraticForm(edgePenalty(space), phi.values),
    };
  }

  start(time: number): void {
    this.startTime = time;
    this.function.values.values.set(
      valuesAt(this.space.lattice, "nodes", this.given.shape.on(this.mesh, ["shape"]), time),
    );
    this.regions[0].started();
  }

  moveBy(motions: readonly Motion[]): Mover {
    acceptMotions(motions, METHOD, ["velocity"]);
    const { mesh, engine, given, cfl } = this;
    const phi = this.function.values;
    const transport = new GalerkinTransport(this.space, given, engine);
    const motion = new SampledMotion(mesh, motions, engine, transport.places);
    const { boundaryPoints: points } = transport;
    const inflow = inflowEvaluator(mesh, given.inflow, engine);
    const initial = given.shape.on(mesh, ["shape"]);
    /** The velocity of the latest step, in one place of each cell. */
    const earlier = mesh.field("velocity.earlier", { components: 2 });
    const pointsPerCell = (transport.places.cells.length - points.length / 3) / mesh.cellCount;
    let beyond: Float64Array | undefined;
    let [measured, assembled] = [-1, -1];
    const stepper: Stepper = this.integrator.stepper({
      state: [phi],
      rates: [],
      evaluate: () => undefined,
      solve: (time, weight) => {
        beyond ??= new Float64Array(points.length / 3).map((_, n) =>
          initial.at([points[3 * n], points[3 * n + 1]], this.startTime),
        );
        inflow?.(points, time, beyond);
        if (assembled !== motion.version) transport.assemble(motion.velocity);
        measured = assembled = motion.version;
        transport.solve(phi.values, weight, beyond);
      },
    });
    this.state = {
      fields: [phi, earlier, ...(stepper.state?.fields ?? [])],
      save: () => stepper.state?.save?.() ?? {},
      restore: (saved) => {
        stepper.state?.restore?.(saved);
        this.regions[0].changed();
      },
    };
    /** Whether the flow has turned round since the latest step, so that the history misleads. */
    const hasReversed = (): boolean => {
      let overlap = 0;
      earlier.components.forEach(({ values }, axis) => {
        for (let cell = 0; cell < values.length; cell++)
          overlap += values[cell] * (values[cell] = motion.velocity[axis][cell * pointsPerCell]);
      });
      return overlap < 0;
    };
    return {
      stepLimits(time) {
        motion.update(time);
        if (measured !== motion.version) transport.measure(motion.velocity);
        measured = motion.version;
        return [{ name: "advection", step: cfl / transport.rate }];
      },
      advance: (step) => {
        motion.update(step.time + step.dt * (1 - JUST_BEFORE));
        if (hasReversed()) stepper.restart?.();
        stepper.advance(step);
        this.regions[0].changed();
      },
    };
  }
}

/** The `fem-level-set` representation. */
export const femLevelSet = component({
  kind: INTERFACE,
  type: METHOD,
  description:
    "The zero of a continuous function on triangles, carried by stabilised finite elements in implicit steps. Moves by a velocity only.",
  options,
  needs: { mesh: UNSTRUCTURED, engine: ENGINE, time: TIME, integrator: optional(INTEGRATOR) },
  provides: { function: ELEMENT_FUNCTION },
  create(given, { mesh, engine, time, integrator = backwardDifferences }) {
    if (integrator.stability.real < Infinity)
      throw new InputError("it takes implicit steps. Leave out time.integrator, or use bdf2", ["type"]);
    return new ElementLevelSet(given, mesh, engine, integrator, time.cfl ?? 0.5);
  },
});
