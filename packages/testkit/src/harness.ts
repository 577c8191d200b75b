import type { ShapeInput } from "@isofront/geometry";
import {
  component,
  createSimulation,
  MESH,
  PHYSICS,
  type Case,
  type Environment,
  type Mesh,
  type Motion,
  type Region,
  type Simulation,
} from "@isofront/kernel";
import { z } from "zod";

/** The box that a check wants meshed. */
export interface Domain {
  readonly min: number[];
  readonly max: number[];
  readonly cells: number[];
  readonly periodic: ("x" | "y" | "z")[];
  readonly axisymmetric: boolean;
}

/** What a representation may refuse, with an `InputError` at set-up that gives the reason. */
export type Feature = "3D" | "axisymmetric" | "periodic" | "normalSpeed" | "curvature" | "faceVelocity";

/** The representation under test. */
export interface Subject {
  representation(shape: ShapeInput): NonNullable<Case["interface"]>;
  /** For grids, pass `grid` itself. */
  mesh(domain: Domain): Case["mesh"];
  /** What it does not serve. The suite then checks that it says so. */
  readonly refuses?: readonly Feature[];
  readonly environment?: Environment;
}

/** One simulation of a check. The domain is the unit square unless it says otherwise. */
export interface Scene extends Partial<Domain> {
  readonly shape: ShapeInput;
  readonly motions?: (mesh: Mesh) => Motion[];
  readonly end?: number;
  readonly environment?: Environment;
}

/** What a check works with. */
export interface Harness {
  /** The simulation is disposed of when the check ends. */
  start(scene: Scene): Promise<{ simulation: Simulation; region: Region }>;
  /** The same, run to its end. */
  finish(scene: Scene): Promise<{ simulation: Simulation; region: Region }>;
}

const givenMotion = component({
  kind: PHYSICS,
  type: "given-motion",
  description: "Supplies a motion that a check made.",
  options: z.strictObject({ make: z.custom<(mesh: Mesh) => Motion | undefined>() }),
  needs: { mesh: MESH },
  create: ({ make }, { mesh }) => ({ motion: make(mesh) }),
});

/** Runs a check, and disposes of the simulations that it made. */
export async function withHarness(
  subject: Subject,
  check: (harness: Harness) => Promise<void>,
): Promise<void> {
  const made: Simulation[] = [];
  const start: Harness["start"] = async ({ shape, motions = () => [], end = 0, environment, ...given }) => {
    const cells = given.cells ?? [48, 40];
    const domain = {
      min: cells.map(() => 0),
      max: cells.map(() => 1),
      cells,
      periodic: [],
      axisymmetric: false,
      ...given,
    };
    let list: Motion[] | undefined;
    const physics = [0, 1].map((n) => givenMotion({ make: (mesh) => (list ??= motions(mesh))[n] }));
    const description = {
      mesh: subject.mesh(domain),
      interface: subject.representation(shape),
      physics,
      time: { end },
    };
    const simulation = await createSimulation(description, { ...subject.environment, ...environment });
    made.push(simulation);
    return { simulation, region: simulation.interface!.regions[0] };
  };
  const finish: Harness["finish"] = async (scene) => {
    const started = await start(scene);
    await started.simulation.run();
    return started;
  };
  try {
    await check({ start, finish });
  } finally {
    for (const simulation of made) await simulation.dispose();
  }
}

/** Throws unless a condition holds. */
export function insist(condition: boolean, complaint: string): void {
  if (!condition) throw new Error(complaint);
}

/** Throws unless a value is within a distance of the expected one. */
export function near(what: string, value: number | undefined, expected: number, distance: number): void {
  insist(
    Math.abs((value ?? NaN) - expected) <= distance,
    `${what} is ${value}; expected ${expected} ± ${Number(distance.toPrecision(2))}`,
  );
}
