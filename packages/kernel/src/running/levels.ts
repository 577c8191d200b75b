import { locatedAt } from "../errors.js";
import { NESTING } from "../interfaces/nesting.js";
import { INTERFACE } from "../interfaces/representation.js";
import type { Assembly } from "../wiring/assembly.js";
import type { Plan } from "../wiring/planning.js";
import { AssembledSolver } from "./solver.js";

const ON_EACH_LEVEL: readonly unknown[] = ["interface", "physics", "services"];

/** Creates the planned components. Under a mesh of several levels, returns the solver of each. */
export async function build(
  assembly: Assembly,
  plans: readonly Plan[],
  topLevel: readonly Plan[],
): Promise<AssembledSolver[]> {
  if (!plans.some(({ declaration }) => Object.values(declaration.provides ?? {}).includes(NESTING))) {
    await assembly.build(plans, topLevel);
    return [];
  }
  const inner = plans.filter(({ path }) => ON_EACH_LEVEL.includes(path[0]));
  const outputs = plans.filter(({ path }) => path[0] === "output");
  await assembly.build(
    plans.filter((plan) => !inner.includes(plan) && !outputs.includes(plan)),
    topLevel,
  );
  const nesting = assembly.resolve(NESTING);
  for (const { declaration, path } of inner) {
    try {
      nesting.admit(declaration);
    } catch (error) {
      throw locatedAt(path, error);
    }
  }
  const solvers: AssembledSolver[] = [];
  for (const supplies of nesting.levels) {
    const level = assembly.addLevel();
    for (const [token, value] of supplies) level.supply(token, value);
    await level.build(inner, topLevel);
    solvers.push(new AssembledSolver(level));
  }
  const representation = nesting.join(solvers);
  if (representation) assembly.supply(INTERFACE, representation);
  await assembly.build(outputs, topLevel);
  return solvers;
}
