import { Grid, GRID, GridMotion } from "@isofront/grid";
import { generalisedAlphaMethod } from "@isofront/integrators";
import {
  component,
  InputError,
  INTEGRATOR,
  INTERFACE,
  isField,
  optional,
  TIME,
  type TimeIntegrator,
} from "@isofront/kernel";
import type { Source } from "@isofront/stencil";
import { z } from "zod";
import { Galerkin } from "./galerkin.js";
import { prepareNewton } from "./newton.js";
import { profileAt } from "./potential.js";
import { NonLocalLevelSet, profileOptions, type Discretisation, type Setting } from "./representation.js";
import { SplineLine } from "./spline-line.js";
import { tensorProduct } from "./tensor-product.js";

const options = profileOptions.extend({
  degree: z.int().min(2).max(5).default(3).describe("That of the splines. Cubics are C², and quartics C³."),
  elements: z
    .array(z.int().min(4).max(1024))
    .optional()
    .describe(
      "Their number along each axis. By default, half that of the cells, on which the front is shown.",
    ),
  boundary: z
    .enum(["mirror", "outside"])
    .default("mirror")
    .describe("Whether the front meets the boundaries at a right angle, or the profile is held at 1 there."),
});

type Options = z.output<typeof options>;

/** The greatest eigenvalues of Galerkin's first and second derivative, in elements, are below these times the degree and its square. */
const STIFFNESS = { first: 1.5, second: 3 };

function linesOf(
  grid: Grid,
  { elements = grid.cells.map((n) => Math.max(4, Math.ceil(n / 2))), degree, boundary }: Options,
): SplineLine[] {
  if (elements.length !== 2)
    throw new InputError(`expected 2 entries, one per axis; got ${elements.length}`, ["elements"]);
  if (boundary === "outside" && grid.metric === "axisymmetric")
    throw new InputError("expected mirror, since the mesh is axisymmetric", ["boundary"]);
  const { min, max } = grid.bounds;
  const ends = boundary === "mirror" ? "level" : "zero";
  return grid.axes.map(
    (a) => new SplineLine(min[a], max[a], elements[a], degree, grid.periodic[a] ? "cyclic" : ends),
  );
}

function bySplines(given: Options, integrator: TimeIntegrator, setting: Setting): Discretisation {
  const { profile, thickness, mobility, motions, exactDistance } = setting;
  const grid = profile.mesh;
  if (motions.some(({ contactAngles = {} }) => Object.keys(contactAngles).length > 0))
    throw new InputError("spline-level-set meets walls at a right angle only. Use non-local-level-set", [
      "type",
    ]);
  const lines = linesOf(grid, given);
  const coarsest = Math.max(...lines.map(({ width }) => width));
  if (thickness < coarsest)
    throw new InputError(`expected at least one element, which is ${coarsest}; got ${thickness}`, [
      "thickness",
    ]);
  const galerkin = new Galerkin(lines, thickness, grid.metric === "axisymmetric");
  // The coefficients are a field of a grid of their own, so that any integrator can advance them.
  const net = new Grid({ ...grid.bounds, cells: lines.map(({ size }) => size) }, grid.engine);
  const [unknowns, rate] = ["coefficients", "rate"].map((name) =>
    net.field(name, { ghosts: 0, boundary: () => undefined }),
  );
  const toPoints = tensorProduct(
    lines.map((line, a) => line.fromCells(grid.cells[a])),
    grid.cells[1],
  );
  const centres = grid.cells.map((n, a) => Array.from({ length: n }, (_, i) => grid.coordinate(a, i)));
  const toCells = tensorProduct(
    lines.map((line, a) => line.valuesAt(centres[a])),
    lines[1].size,
  );
  const [atCells, result] = [new Float64Array(grid.cellCount), new Float64Array(galerkin.size)];

  const motion = new GridMotion(grid, motions);
  const sample = (term: Source | undefined, values: Float64Array): void => {
    if (isField(term)) toPoints(grid.read(term), values);
    else values.fill(typeof term === "number" ? term : 0);
  };
  const { u, v, speed, bending } = galerkin.motion;
  const move = (time: number): void => {
    setting.announce();
    motion.update(time);
    sample(motion.velocity?.[0], u);
    sample(motion.velocity?.[1], v);
    sample(motion.normalSpeed, speed);
    sample(motion.curvature, bending);
  };

  const followsFront = motions.some(({ update }) => update);
  let [now, turns] = [0, 0];
  const newton = prepareNewton(grid.engine, galerkin.size, {
    rate(coefficients, to) {
      // The motion may depend on the front. It sees the first guess and the first correction, which gives second order.
      if (turns++ < (followsFront ? 2 : 1)) {
        net.write(unknowns, coefficients);
        move(now);
      }
      galerkin.rate(coefficients, mobility.value, to);
    },
    change: (direction, to) => galerkin.change(direction, to),
  });
  const stepper = integrator.stepper({
    state: [unknowns],
    rates: [rate],
    evaluate(time) {
      move(time);
      galerkin.rate(net.read(unknowns), mobility.value, result);
      net.write(rate, result);
    },
    solve(time, weight) {
      const coefficients = net.read(unknowns);
      [now, turns] = [time, 0];
      newton(coefficients, weight);
      net.write(unknowns, coefficients);
    },
  });

  const fineness = given.degree * Math.max(...lines.map(({ width }, a) => grid.spacing[a] / width));
  return {
    motion,
    unknowns,
    stepper,
    stiffness: { first: STIFFNESS.first * fineness, second: (STIFFNESS.second * fineness ** 2) / 4 },
    start(time) {
      const distances = new Float64Array(galerkin.points);
      if (exactDistance)
        distances.set(
          lines[1].points.flatMap((y) => lines[0].points.map((x) => exactDistance.at([x, y], time))),
        );
      else toPoints(grid.read(setting.distance), distances);
      galerkin.project(
        distances.map((distance) => profileAt(distance / thickness) - 1),
        result,
      );
      net.write(unknowns, result);
    },
    show() {
      toCells(net.read(unknowns), atCells);
      for (let n = 0; n < atCells.length; n++) atCells[n] += 1;
      grid.write(profile, atCells);
    },
    profileError: () => galerkin.profileError(net.read(unknowns)),
  };
}

/** The `spline-level-set` representation. */
export const splineLevelSet = component({
  kind: INTERFACE,
  type: "spline-level-set",
  description:
    "The non-local level set on smooth B-splines in 2D, by Galerkin's method and generalised-α. Accurate with few unknowns, and costly for each.",
  options,
  needs: { grid: GRID, time: TIME, chosen: optional(INTEGRATOR) },
  create(given, { grid, time, chosen }) {
    if (grid.dimension !== 2)
      throw new InputError(
        `spline-level-set is 2D, and the mesh is ${grid.dimension}D. Use non-local-level-set`,
        ["type"],
      );
    const integrator = chosen ?? generalisedAlphaMethod({ spectralRadius: 0.5 });
    const discretise = (setting: Setting): Discretisation => bySplines(given, integrator, setting);
    return new NonLocalLevelSet(grid, given, time, { type: "spline-level-set", integrator, discretise });
  },
});
