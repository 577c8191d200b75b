import { z } from "zod";
import { InputError, RunError } from "../errors.js";
import { COMMUNICATOR } from "../interfaces/communicator.js";
import { INTEGRATOR } from "../interfaces/integrator.js";
import { MESH } from "../interfaces/mesh.js";
import { OUTPUT } from "../interfaces/output.js";
import { PHYSICS, SERVICE, SOLID_BODIES, TIME, type TimeSettings } from "../interfaces/participant.js";
import { INTERFACE } from "../interfaces/representation.js";
import { WARNINGS } from "../interfaces/warnings.js";
import { Assembly } from "../wiring/assembly.js";
import { refuseUntakenContributions } from "../wiring/contributions.js";
import { ENVIRONMENT, WRITTEN_CASE, type Environment } from "../wiring/environment.js";
import { mapLeaves, part, Plan, Planner, section } from "../wiring/planning.js";
import { asNeed } from "../wiring/token.js";
import { build } from "./levels.js";
import { RunLoop, type Simulation } from "./simulation.js";
import { WarningLog } from "./warning-log.js";

const parameters = z
  .record(z.string(), z.union([z.number(), z.string()]))
  .default({})
  .describe("Numbers that any formula may use. Each may be a formula of those before it.");

const time = z
  .strictObject({
    start: z.number().default(0).describe("The time of the initial state."),
    end: z.number().describe("The time at which the run ends."),
    cfl: z
      .number()
      .positive()
      .optional()
      .describe("The Courant number. By default each scheme takes its own."),
    maxStep: z.number().positive().optional().describe("The longest step allowed."),
    step: z.number().positive().optional().describe("A fixed step. One that is unstable is refused."),
    integrator: part(INTEGRATOR)
      .optional()
      .describe("Moves the interface. By default the representation chooses."),
  })
  .refine(({ start, end }) => end >= start, {
    path: ["end"],
    error: "expected a time no earlier than time.start",
  })
  .refine(({ step = 0, maxStep = Infinity }) => step <= maxStep, {
    path: ["step"],
    error: "expected a step no longer than time.maxStep",
  });

/** The top level of a case. */
export const caseSchema = z.strictObject({
  title: z.union([z.string(), z.number()]).optional().describe("Names the report."),
  parameters,
  mesh: part(MESH).describe(MESH.description),
  interface: part(INTERFACE).optional().describe(INTERFACE.description),
  solids: section(SOLID_BODIES, "a map from names to { shape, ... }")
    .optional()
    .describe(SOLID_BODIES.description),
  physics: z.array(part(PHYSICS)).default([]).describe(PHYSICS.description),
  time: time.describe("The span of the run and the size of its steps"),
  output: z.array(part(OUTPUT)).default([]).describe(OUTPUT.description),
  services: z.array(part(SERVICE)).default([]).describe(SERVICE.description),
});

/** What to simulate. A case file holds the same. */
export type Case = z.input<typeof caseSchema>;

function refuseUndistributed(plans: readonly Plan[]): void {
  const problems = plans
    .filter(({ declaration }) => !(declaration.distributes ?? declaration.kind.distributes))
    .map(({ declaration, path }) => ({
      path,
      message: `${declaration.type} cannot run on several ranks. Run one process, with threads`,
    }));
  if (problems.length > 0) throw new InputError(problems);
}

/** A component that does not know of the solids would act as if they were not there. */
function refuseUnawareOfSolids(plans: readonly Plan[]): void {
  const solids = plans.find(({ declaration }) => declaration.kind === SOLID_BODIES);
  if (!solids) return;
  const offered = Object.values(solids.declaration.provides ?? {});
  const problems = plans
    .filter(({ declaration: { kind } }) => kind === PHYSICS || kind === INTERFACE)
    .filter(
      ({ declaration: { needs = {} } }) =>
        !Object.values(needs).some((need) => offered.includes(asNeed(need).token)),
    )
    .map(({ declaration, path }) => ({ path, message: `${declaration.type} cannot work with solids` }));
  if (problems.length > 0) throw new InputError(problems);
}

/**
 * Checks a case, wires its components and sets the initial state. Nothing is written until the first step.
 * @throws InputError with the place of each mistake.
 */
export async function createSimulation(
  description: Case,
  environment: Environment = {},
): Promise<Simulation> {
  const warnings = new WarningLog(environment);
  const planner = new Planner(environment, warnings);
  const given = planner.validate(z.looseObject({ parameters }), description, []).parameters;
  for (const [name, value] of Object.entries(given)) {
    planner.parameters[name] = planner.validate(z.number(), value, ["parameters", name]);
  }
  const entries = (await planner.read(caseSchema, description, [])) as { time: TimeSettings };
  const topLevel: Plan[] = [];
  mapLeaves(entries, (leaf) => leaf instanceof Plan && topLevel.push(leaf));

  refuseUnawareOfSolids(topLevel);

  const assembly = new Assembly(planner);
  const { communicator } = environment;
  if (communicator && communicator.size > 1) {
    refuseUndistributed(planner.plans);
    assembly.supply(COMMUNICATOR, communicator);
  }
  assembly.supply(WARNINGS, warnings);
  assembly.supply(ENVIRONMENT, environment);
  assembly.supply(TIME, entries.time);
  assembly.supply(WRITTEN_CASE, { ...description, parameters: planner.parameters });
  try {
    const levels = await build(assembly, [...planner.plans], topLevel);
    refuseUntakenContributions(assembly.allMembers);
    const simulation = new RunLoop(assembly, levels, warnings);
    for (const inspect of planner.inspections.splice(0)) inspect(simulation.time);
    return simulation;
  } catch (error) {
    await assembly.dispose();
    // What fails before the first step fails for its input.
    throw error instanceof RunError ? new InputError(`in the initial state, ${error.message}`) : error;
  }
}
