import { formatPath, InputError } from "../errors.js";
import type { SavedValues, State } from "../interfaces/participant.js";
import type { Member } from "../wiring/assembly.js";

/** The state of one component. */
export interface ComponentSnapshot {
  readonly fields: Record<string, Float64Array>;
  readonly values: SavedValues;
}

/** All that a simulation of the same case needs to go on, bit for bit. It shares no memory with its source. */
export interface Snapshot {
  readonly time: number;
  readonly steps: number;
  /** By place in the case and type, such as `physics[0] navier-stokes`. */
  readonly components: Record<string, ComponentSnapshot>;
}

function states(members: readonly Member[]): [string, State][] {
  return members.flatMap(({ plan, instance: { state } }): [string, State][] =>
    state ? [[`${formatPath(plan.path)} ${plan.declaration.type}`, state]] : [],
  );
}

export function saveComponents(members: readonly Member[]): Snapshot["components"] {
  const save = (state: State): ComponentSnapshot => ({
    fields: Object.fromEntries((state.fields ?? []).map((field) => [field.name, field.mesh.read(field)])),
    values: structuredClone(state.save?.() ?? {}),
  });
  return Object.fromEntries(states(members).map(([key, state]) => [key, save(state)]));
}

export function restoreComponents(members: readonly Member[], saved: Snapshot["components"]): void {
  for (const [key, { fields = [] }] of states(members)) {
    const misfit = fields.find(
      (field) => saved[key]?.fields[field.name]?.length !== field.mesh.read(field).length,
    );
    if (!saved[key] || misfit) {
      const lacking = misfit ? `field ${misfit.name} of this size` : "state";
      throw new InputError(`the snapshot is of another case: it has no ${lacking} for ${key}`);
    }
  }
  for (const [key, state] of states(members)) {
    for (const field of state.fields ?? []) field.mesh.write(field, saved[key].fields[field.name]);
    state.restore?.(structuredClone(saved[key].values));
  }
}
