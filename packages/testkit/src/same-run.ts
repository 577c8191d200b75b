import { checksum, decodeCheckpoint, encodeCheckpoint } from "@isofront/checkpoint";
import type { Environment, Simulation, Snapshot } from "@isofront/kernel";
import { insist } from "./harness.js";

/** A simulation's state, as another process would read it from a checkpoint. */
export async function throughCheckpoint(simulation: Simulation): Promise<Snapshot> {
  const pieces = [...encodeCheckpoint({ snapshot: simulation.snapshot() })] as BlobPart[];
  return decodeCheckpoint(new Uint8Array(await new Blob(pieces).arrayBuffer())).snapshot;
}

/** Everything that a simulation holds or shows, by name, with a checksum in the place of each array. */
export function bitsOf(simulation: Simulation): Map<string, unknown> {
  const { mesh, fieldNames, steps } = simulation;
  const state = Object.entries(simulation.snapshot().components).flatMap(([key, { fields, values }]) =>
    Object.entries({ ...fields, ...values }).map(([name, value]) => [`${name} of ${key}`, value] as const),
  );
  const entries = [
    ["the number of steps", steps] as const,
    ...state,
    ...Object.entries(simulation.diagnostics()).map(
      ([name, value]) => [`the column ${name}`, value] as const,
    ),
    ...fieldNames.map((name) => [`the field ${name}`, mesh.read(simulation.field(name))] as const),
    ...(simulation.interface?.regions ?? []).map(
      (region) => [`the curvature of ${region.name}`, mesh.read(region.curvature())] as const,
    ),
  ];
  // Adding 0 makes −0 into 0, which is the same value.
  const digest = (values: Float64Array): number => checksum(new Uint8Array(values.map((x) => x + 0).buffer));
  return new Map(
    entries.map(([name, value]) => [name, value instanceof Float64Array ? digest(value) : value]),
  );
}

/** Throws, naming what differs, unless a simulation has the expected bits. */
export function insistSame(simulation: Simulation, expected: Map<string, unknown>, complaint: string): void {
  const bits = bitsOf(simulation);
  const names = new Set([...expected.keys(), ...bits.keys()]);
  const differing = [...names].filter((name) => String(bits.get(name)) !== String(expected.get(name)));
  insist(differing.length === 0, `${complaint}, in ${differing.slice(0, 4).join(", ")}`);
}

/** Runs a check with poisoned workspaces. If it fails, a second run without them tells whether they are the cause. */
export async function withPoisonedWorkspaces(
  check: (environment: Environment) => Promise<void>,
): Promise<void> {
  try {
    await check({ poisonWorkspaces: true });
  } catch (cause) {
    await check({ poisonWorkspaces: false });
    const complaint = "it fails only when workspaces are filled with NaN before each use";
    throw new Error(`${complaint}: ${(cause as Error).message}`, { cause });
  }
}
