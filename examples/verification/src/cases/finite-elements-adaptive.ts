import { CELL_POLYNOMIALS, type TriangleElement } from "@isofront/dg";
import { component, OUTPUT, type Case } from "@isofront/kernel";
import { triangleRule } from "@isofront/unstructured";
import { z } from "zod";
import { atLeast, atMost, within, type Check, type VerificationCase } from "../checks.js";
import { massAndShape, posed, SHEAR, SQUARE, ZALESAK, type Problem } from "../support/element-problems.js";
import { withSimulation } from "../support/simulate.js";

const CAP = 1300;

/** The sides that have more than one hanging node, and so a corner of some element at a quarter of their length. */
function irregularSides(elements: readonly TriangleElement[]): number {
  const key = (x: number, y: number): number => Math.round(x * 4000) * 8000 + Math.round(y * 4000);
  const nodes = new Set(elements.flatMap(({ corners }) => corners.map(([x, y]) => key(x, y))));
  let count = 0;
  for (const { corners } of elements)
    for (const p of corners)
      for (const q of corners)
        if (p !== q && nodes.has(key(0.75 * p[0] + 0.25 * q[0], 0.75 * p[1] + 0.25 * q[1]))) count++;
  return count;
}

/** It looks at the elements after each transfer and each step, and makes the steps hit t = 1. */
const watcher = component({
  kind: OUTPUT,
  type: "watcher",
  description: "Watches the adaptation.",
  options: z.strictObject({}),
  needs: { polynomials: CELL_POLYNOMIALS },
  create(_, { polynomials }) {
    const integralOf = (elements: TriangleElement[]): number =>
      elements.reduce((sum, { integral }) => sum + integral, 0);
    const seen = { most: 0, irregular: 0, drift: 0 };
    let integral = NaN;
    const remember = (): void => void (integral = integralOf(polynomials.triangles!()));
    return {
      every: 1,
      write: () => undefined,
      start: remember,
      afterStep: remember,
      beforeMove() {
        const elements = polynomials.triangles!();
        seen.most = Math.max(seen.most, elements.length);
        seen.irregular += irregularSides(elements);
        seen.drift = Math.max(seen.drift, Math.abs(integralOf(elements) - integral));
      },
      diagnostics: () => seen,
    };
  },
});

/** The mean and the spread of the indicator over the true error of the lower solution. */
function effectivity(elements: readonly TriangleElement[], exact: (x: number, y: number) => number): string {
  const rule = triangleRule(6);
  const ratios = elements.map(({ corners: [o, p, q], estimate }) => {
    const area = ((p[0] - o[0]) * (q[1] - o[1]) - (p[1] - o[1]) * (q[0] - o[0])) / 2;
    const squares = rule.reduce((sum, { r, s, weight }) => {
      const [x, y] = o.map((from, a) => from + r * (p[a] - from) + s * (q[a] - from));
      return sum + area * weight * (estimate!.lowerAt([x, y]) - exact(x, y)) ** 2;
    }, 0);
    return estimate!.indicator / Math.sqrt(squares);
  });
  const mean = ratios.reduce((a, b) => a + b) / ratios.length;
  const spread = Math.sqrt(ratios.reduce((sum, ratio) => sum + (ratio - mean) ** 2, 0) / ratios.length);
  return `The effectivity of the indicator at the end is ${mean.toFixed(2)}, with a standard deviation of ${spread.toFixed(2)}.`;
}

async function adaptive(name: string, problem: Problem): Promise<Check[]> {
  const pose = (n: number, options: object): Case =>
    posed(problem, { type: "dg-level-set", degree: 2, ...options }, n);
  const evenly = { ...pose(25, {}), ...(problem.reverses && { time: { end: 2, step: 1 / 250 } }) };
  const uniform = await withSimulation(evenly, async (simulation) => {
    await simulation.run();
    return massAndShape(simulation, problem, 80);
  });
  return withSimulation(
    { ...pose(10, { adapt: { elements: CAP, levels: 3 } }), output: [watcher()] },
    async (simulation) => {
      await simulation.run();
      const { most, irregular, drift, splits, merges } = simulation.diagnostics() as Record<string, number>;
      const { mass, shape } = massAndShape(simulation, problem, 80);
      const note = effectivity(simulation.get(CELL_POLYNOMIALS).triangles!(), (x, y) =>
        problem.exact(x, y, 0, problem.end),
      );
      return [
        { ...atMost(`${name}: most elements`, most, CAP), note },
        atMost(`${name}: sides with two hanging nodes`, irregular, 0),
        atLeast(`${name}: splits`, splits, 1),
        atLeast(`${name}: merges`, merges, 1),
        atMost(`${name}: change of ∫φ in a transfer`, drift, 1e-12),
        within(`${name}: mass, %`, mass, 100, 2),
        atMost(`${name}: shape error, against that of 1250 equal elements, %`, shape, uniform.shape),
      ];
    },
  );
}

export default [
  {
    id: "fem-adaptive",
    title:
      "DG of degree 2 splits and merges at most 1300 triangles (Di Pietro, Lo Forte and Parolini). Exact solutions.",
    run: async (size) =>
      size === "quick"
        ? adaptive("square", { ...SQUARE, end: 0.1 })
        : [
            ...(await adaptive("square", SQUARE)),
            ...(await adaptive("Zalesak", ZALESAK)),
            ...(await adaptive("shear", SHEAR)),
          ],
  },
] satisfies VerificationCase[];
