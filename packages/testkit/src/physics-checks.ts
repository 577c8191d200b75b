import { createSimulation, type Case, type Environment, type Simulation } from "@isofront/kernel";
import type { ConformanceCheck } from "./conformance.js";
import { insist } from "./harness.js";
import { bitsOf, insistSame, throughCheckpoint, withPoisonedWorkspaces } from "./same-run.js";

/** The physics under test. */
export interface PhysicsSubject {
  /** A small case in which it does all that it can do. It has no outputs, and takes at least four steps. */
  readonly case: Case;
  /** The most steps that a check takes. 12 by default. */
  readonly steps?: number;
  readonly environment?: Environment;
}

/** What a check works with. */
interface Bench {
  /** The simulation is disposed of when the check ends. */
  start(environment?: Environment): Promise<Simulation>;
  /** Steps up to a number of steps, by default the last, and calls `after` after each. */
  advance(simulation: Simulation, until?: number, after?: () => void): Simulation;
}

const LEAST_STEPS = 4;

const REQUIREMENTS: Record<string, (bench: Bench) => Promise<void>> = {
  async "changes something, and keeps every field finite"({ start, advance }) {
    const simulation = await start();
    const before = bitsOf(simulation);
    const { mesh, steps } = advance(simulation);
    insist(steps >= LEAST_STEPS, `the case takes ${steps} steps; the checks need ${LEAST_STEPS}`);
    const changed = [...bitsOf(simulation)].filter(([name, bits]) => bits !== before.get(name));
    insist(
      changed.some(([name]) => /^the (field|column (?!time$))/.test(name)),
      "no field or column changes in this case, so the checks would prove nothing",
    );
    for (const name of simulation.fieldNames)
      insist(mesh.read(simulation.field(name)).every(Number.isFinite), `the field ${name} is not finite`);
  },

  async "goes on from a checkpoint bit for bit, in a fresh simulation and in a used one"({ start, advance }) {
    const unbroken = advance(await start());
    const expected = bitsOf(unbroken);
    for (const steps of [1, Math.ceil(unbroken.steps / 2)]) {
      const stopped = advance(await start(), steps);
      const saved = await throughCheckpoint(stopped);
      const atStop = bitsOf(stopped);
      for (const resumed of [await start(), unbroken]) {
        const which = resumed === unbroken ? "a simulation that was set back" : "the resumed run";
        resumed.restore(saved);
        insistSame(resumed, atStop, `${which} shows another state than was saved at step ${steps}`);
        insistSame(advance(resumed), expected, `${which} differs from the unbroken one`);
      }
    }
  },

  async "makes no field once the first step is over"({ start, advance }) {
    const simulation = advance(await start(), 1);
    const { mesh } = simulation;
    const [made, field] = [new Set<string>(), mesh.field.bind(mesh)];
    mesh.field = (name, options) => (made.add(name), field(name, options));
    advance(simulation);
    insist(made.size === 0, `steps make the fields ${[...made].join(", ")}`);
  },

  async "shares no state with another simulation"({ start, advance }) {
    const expected = bitsOf(advance(await start()));
    const ahead = advance(await start(), 2);
    const behind = await start();
    advance(ahead, undefined, () => advance(behind, ahead.steps - 2));
    insistSame(ahead, expected, "a run beside another differs from one alone");
    await ahead.dispose();
    insistSame(advance(behind), expected, "a run beside another differs from one alone");
  },

  async "gives the same bits on two threads, and whether or not it is looked at"({ start, advance }) {
    const expected = bitsOf(advance(await start()));
    await withPoisonedWorkspaces(async (environment) => {
      const watched = await start({ ...environment, threads: 2 });
      bitsOf(watched);
      advance(watched, undefined, () => bitsOf(watched));
      insistSame(watched, expected, "the two runs differ");
    });
  },
};

/**
 * The checks that every physics must pass, for any test runner:
 * `for (const { name, run } of physicsConformance({ case })) it(name, run)`.
 */
export function physicsConformance(subject: PhysicsSubject): ConformanceCheck[] {
  const advance: Bench["advance"] = (simulation, until = subject.steps ?? 12, after) => {
    while (!simulation.finished && simulation.steps < until) {
      simulation.step();
      after?.();
    }
    return simulation;
  };
  return Object.entries(REQUIREMENTS).map(([name, check]) => ({
    name,
    async run() {
      const made: Simulation[] = [];
      const start: Bench["start"] = async (environment) => {
        made.push(await createSimulation(subject.case, { ...subject.environment, ...environment }));
        return made.at(-1)!;
      };
      try {
        await check({ start, advance });
      } finally {
        for (const simulation of made) await simulation.dispose();
      }
    },
  }));
}
