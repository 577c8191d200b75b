import { checkFormula } from "@isofront/expression";
import type { Shape } from "@isofront/geometry";
import { methods } from "@isofront/integrators";
import {
  InputError,
  RunError,
  type Diagnostics,
  type Field,
  type Formula,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type State,
  type TimeIntegrator,
} from "@isofront/kernel";
import type { Engine } from "@isofront/stencil";
import {
  acceptMotions,
  inflowEvaluator,
  RefinementTree,
  SampledMotion,
  subdivide,
  TracedRegion,
  trianglesOf,
  type Evaluate,
  type NodalFunction,
  type UnstructuredMesh,
} from "@isofront/unstructured";
import { adapt, type AdaptSettings } from "./adaptivity.js";
import type { Elements } from "./elements.js";
import { prepareLocalDegrees } from "./local-degrees.js";
import { TrianglePolynomials } from "./polynomials.js";
import { TriangleTransport } from "./transport.js";

const METHOD = "dg-level-set";
/** Runge-Kutta of order degree + 1. */
const INTEGRATORS = [methods.sspRk2, methods.sspRk3, methods.rk4];
/** The last stage looks this share of a step before its end, so that a velocity which jumps there is the earlier one. */
const JUST_BEFORE = 1e-9;

export interface TriangleOptions {
  readonly shape: Shape;
  readonly degree: number;
  readonly degreeAt?: number | Formula;
  readonly subdivisions?: number;
  readonly inflow?: number | Formula;
  readonly adapt?: AdaptSettings;
  readonly refine?: Shape;
  readonly integrator?: TimeIntegrator;
  readonly cfl?: number;
}

/** On a finer lattice, each node takes the mean of the polynomials that meet there. */
function onLattice(mesh: UnstructuredMesh, polynomials: TrianglePolynomials, parts: number): NodalFunction {
  const { mesh: lattice, places, nodes } = subdivide(mesh, parts);
  const [values, counts] = [new Float64Array(lattice.nodeCount), new Int32Array(lattice.nodeCount)];
  for (const node of nodes) counts[node]++;
  const nodal = (): Float64Array => {
    values.fill(0);
    for (let at = 0; at < nodes.length; at++) {
      const place = places[at % places.length];
      values[nodes[at]] +=
        polynomials.valueIn(Math.floor(at / places.length), place[0], place[1]) / counts[nodes[at]];
    }
    return values;
  };
  return { lattice, nodal };
}

/** `dg-level-set` on a mesh of triangles. It never reinitialises, and corrects no volume. */
export class TriangleLevelSet implements InterfaceRepresentation {
  readonly polynomials: TrianglePolynomials;
  readonly regions: readonly [TracedRegion];
  readonly fields: InterfaceRepresentation["fields"];
  readonly state: State;
  private readonly formula: Formula;
  private readonly inflow: Evaluate | undefined;
  private readonly lowerDegrees?: (field: Field) => void;
  private counts = { splits: 0, merges: 0 };

  constructor(
    private readonly mesh: UnstructuredMesh,
    private readonly engine: Engine,
    private readonly options: TriangleOptions,
  ) {
    const { degree, adapt: settings } = options;
    trianglesOf(mesh, METHOD);
    if (degree > INTEGRATORS.length)
      throw new InputError(`on triangles, expected at most 3; got ${degree}`, ["degree"]);
    this.formula = options.shape.on(mesh, ["shape"]);
    this.inflow = inflowEvaluator(mesh, options.inflow, engine);
    const tree = new RefinementTree(mesh);
    const refined = options.refine?.on(mesh, ["refine"]);
    for (let cell = 0; refined && cell < mesh.cellCount; cell++)
      if (refined.at(mesh.placeOf("cells", cell), 0) < 0) tree.split(cell);
    if (settings && settings.elements < tree.leafCount)
      throw new InputError(`expected at least the ${tree.leafCount} that the mesh starts with`, [
        "adapt",
        "elements",
      ]);
    const polynomials = (this.polynomials = new TrianglePolynomials(mesh, degree, tree, settings?.elements));
    if (options.degreeAt !== undefined) {
      if (settings)
        throw new InputError("adapt needs one degree in all elements. Give one of the two", ["degreeAt"]);
      checkFormula(mesh, options.degreeAt, ["degreeAt"]);
      this.lowerDegrees = prepareLocalDegrees(polynomials, options.degreeAt);
    }
    const parts = options.subdivisions ?? Math.max(degree + 1, 2 << (settings?.levels ?? +!!refined));
    const inside = new TracedRegion(mesh, onLattice(mesh, polynomials, parts));
    this.regions = [inside];
    this.fields = { distance: () => inside.distance() };
    this.state = {
      fields: [polynomials.coefficients, polynomials.lower ?? []].flat(),
      save: () => (settings ? { levels: tree.save(), ...this.counts } : {}),
      restore: ({ levels, splits, merges }) => {
        inside.changed();
        if (!settings) return;
        this.counts = { splits: splits as number, merges: merges as number };
        tree.restore(levels as Float64Array);
        polynomials.renumber();
      },
    };
  }

  start(time: number): void {
    const { polynomials, options } = this;
    // Each round can split an element once. The indicator is then the part of the shape in the highest degree.
    for (let round = 0; ; round++) {
      polynomials.project(this.formula, time);
      polynomials.truncate();
      if (
        !options.adapt ||
        round === 4 * options.adapt.levels ||
        adapt(polynomials, options.adapt).splits === 0
      )
        break;
    }
    polynomials.project(this.formula, time);
    polynomials.truncate();
    this.lowerDegrees?.(polynomials.coefficients);
    this.regions[0].started();
  }

  beforeMove(): void {
    if (!this.options.adapt) return;
    const { splits, merges } = adapt(this.polynomials, this.options.adapt);
    this.counts = { splits: this.counts.splits + splits, merges: this.counts.merges + merges };
    this.polynomials.truncate();
    this.regions[0].changed();
  }

  diagnostics(): Diagnostics {
    return this.options.adapt ? { elements: this.polynomials.elements.count, ...this.counts } : {};
  }

  moveBy(motions: readonly Motion[]): Mover {
    acceptMotions(motions, METHOD, ["velocity"]);
    const { mesh, polynomials, options } = this;
    const { degree, integrator = INTEGRATORS[degree - 1], cfl = 0.9 } = options;
    const motion = new SampledMotion(mesh, motions, this.engine, polynomials.elements.places);
    const transport = new TriangleTransport(polynomials, motion.isSteady && !options.adapt);
    let known: { elements?: Elements; version?: number; rate?: number } = {};
    let beyond = new Float64Array(0);
    const update = (time: number): void => {
      const { elements } = polynomials;
      if (known.elements !== elements) {
        motion.moveTo(elements.places);
        beyond = new Float64Array(elements.boundaryPoints.length / 3);
      }
      motion.update(time);
      if (known.version === motion.version) return;
      known = { elements, version: motion.version };
      transport.setVelocity(motion.velocity);
    };
    const state = this.state.fields!;
    const rates = state.map(({ name, components }) =>
      mesh.field(`${name}.rate`, { components: components.length }),
    );
    let latest = Infinity;
    const stepper = integrator.stepper({
      state,
      rates,
      evaluate: (time) => {
        this.regions[0].changed();
        update(Math.min(time, latest));
        this.inflow?.(polynomials.elements.boundaryPoints, time, beyond);
        state.forEach((field, n) => transport.findRate(field, rates[n], this.inflow && beyond));
        this.lowerDegrees?.(rates[0]);
      },
    });
    // After Chalmers and Krivodonova (2020), for Runge-Kutta of order degree + 1.
    const courant =
      Math.min(1, integrator.stability.real / INTEGRATORS[degree - 1].stability.real) /
      ((2 * degree + 1) * (1 + 4 / (degree + 2) ** 2));
    const maySplit = (leaf: number): boolean => polynomials.tree.levelOf(leaf) < (options.adapt?.levels ?? 0);
    return {
      stepLimits(time) {
        update(time);
        known.rate ??= polynomials.elements.leaves.reduce(
          (most, leaf, n) => Math.max(most, transport.crossingRate(n) * (maySplit(leaf) ? 2 : 1)),
          0,
        );
        return [{ name: "advection", step: (cfl * courant) / known.rate, stable: courant / known.rate }];
      },
      advance: (step) => {
        latest = step.time + step.dt * (1 - JUST_BEFORE);
        stepper.advance(step);
        this.regions[0].changed();
        this.checkFinite();
      },
    };
  }

  /** The mesh cannot tell where a coefficient lies once elements are split. */
  private checkFinite(): void {
    const { coefficients, elements } = this.polynomials;
    for (let element = 0; element < elements.count; element++) {
      if (Number.isFinite(coefficients.values[element])) continue;
      const place = [...elements.frames.subarray(6 * element, 6 * element + 2)];
      throw new RunError({
        field: "coefficients",
        what: "the value is not finite",
        place,
        cure: "Check the inflow, and lower time.cfl.",
      });
    }
  }
}
