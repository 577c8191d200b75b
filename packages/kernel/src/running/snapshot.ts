import { formatPath, InputError } from "../errors.js";
import { MESH } from "../interfaces/mesh.js";
import { OUTPUT } from "../interfaces/output.js";
import type { ComponentSnapshot, Snapshot, State } from "../interfaces/participant.js";
import type { Member } from "../wiring/assembly.js";

const keyOf = ({ plan, level }: Member): string =>
  `${formatPath(plan.path)} ${plan.declaration.type}${level === undefined ? "" : ` on level ${level}`}`;

export function saveComponents(members: readonly Member[]): Snapshot["components"] {
  const save = (state: State): ComponentSnapshot => ({
    fields: Object.fromEntries((state.fields ?? []).map((field) => [field.name, field.mesh.read(field)])),
    ...(state.fields?.[0]?.mesh.split && {
      placings: Object.fromEntries(
        state.fields.map((field) => [field.name, field.mesh.split!.placing(field)]),
      ),
    }),
    values: structuredClone(state.save?.() ?? {}),
  });
  return Object.fromEntries(
    members.flatMap((member) =>
      member.instance.state ? [[keyOf(member), save(member.instance.state)]] : [],
    ),
  );
}

/** Checks that what was saved fits a component, and returns the action that puts it in place. */
function prepareRestore(member: Member, saved: ComponentSnapshot | undefined): (() => void) | undefined {
  const { state } = member.instance;
  // An output that is new to the case starts from nothing.
  if (!state || (!saved && member.plan.declaration.kind === OUTPUT)) return undefined;
  const given = { fields: { ...saved?.fields }, values: structuredClone(saved?.values ?? {}) };
  const { fields, values } = state.upgrade?.(given) ?? given;
  const misfit = state.fields?.find((field) => {
    const { length } = fields[field.name] ?? { length: -1 };
    return length !== field.mesh.read(field).length && length !== field.mesh.split?.placing(field).length;
  });
  if (misfit || (!saved && state.save && !state.upgrade)) {
    const lacking = misfit ? `field ${misfit.name} of this size` : "state";
    throw new InputError(`the snapshot is of another case: it has no ${lacking} for ${keyOf(member)}`);
  }
  return () => {
    for (const field of state.fields ?? []) field.mesh.write(field, fields[field.name]);
    state.restore?.(values);
  };
}

export function restoreComponents(members: readonly Member[], saved: Snapshot["components"]): void {
  // A mesh that refines takes its saved cells first, since they set the size of every field.
  const isMesh = ({ plan }: Member): boolean => plan.declaration.kind === MESH;
  for (const group of [members.filter(isMesh), members.filter((member) => !isMesh(member))]) {
    for (const restore of group.map((member) => prepareRestore(member, saved[keyOf(member)]))) restore?.();
  }
}
