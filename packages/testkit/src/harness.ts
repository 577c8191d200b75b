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
export type Feature =
  "3D" | "axisymmetric" | "periodic" | "velocity" | "normalSpeed" | "curvature" | "faceVelocity";

/** The representation under test. */
export interface Subject {
  representation(shape: ShapeInput): NonNullable<Case["interface"]>;
  /** For grids, pass `grid` itself. For other meshes, see `unstructuredBox`. */
  mesh(domain: Domain): Case["mesh"];
  /** What it does not serve. The suite then checks that it says so. */
  readonly refuses?: readonly Feature[];
  readonly environment?: Environment;
}

/**
 * The options of a `triangles`, `tetrahedra` or `voronoi` mesh. They refuse what a check asks beyond a plain box.
 * @param coarsening - By how much the mesh is coarser along each axis, for a method with several unknowns to a brick.
 */
export function unstructuredBox(
  { min, max, cells, periodic, axisymmetric }: Domain,
  coarsening = 1,
): Pick<Domain, "min" | "max" | "cells"> {
  // The one check with more cells than this has them so that a grid is split between threads, and compares bits only.
  const divisor = coarsening * (cells[0] > 100 ? 3 : 1);
  const box = { min, max, cells: cells.map((n) => Math.ceil(n / divisor)) };
  return { ...box, ...(periodic.length > 0 && { periodic }), ...(axisymmetric && { axisymmetric }) };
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
  /** What the subject does not serve. */
  readonly refuses: readonly Feature[];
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
    await check({ start, finish, refuses: subject.refuses ?? [] });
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
