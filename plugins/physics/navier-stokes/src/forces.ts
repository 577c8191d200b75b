import type { GridField } from "@isofront/grid";
import type { BodyForce } from "@isofront/incompressible";
import { InputError } from "@isofront/kernel";
import { Constant } from "@isofront/stencil";
import { vectorAssignment, type Flow } from "./flow.js";
import type { Options } from "./options.js";
import type { ProjectionParts } from "./projection.js";

/** The option `force`. One of plain numbers needs no field. */
function bindGivenForce(
  { grid }: Flow,
  force: NonNullable<Options["force"]>,
): { parts: readonly (GridField | number)[]; update?(time: number): void } {
  if (force.every((part) => typeof part === "number")) return { parts: force };
  const field = grid.field("force", { location: "faces" });
  const assign = vectorAssignment(field, force);
  return {
    parts: field.components,
    update(time) {
      assign(time);
      grid.fillGhosts(field);
    },
  };
}

/** Gathers tension, gravity, the user's force and those of other components, for the projection. */
export function prepareForces(
  flow: Flow,
  { gravity, force }: Options,
  bodyForces: readonly BodyForce[],
  hasTension: boolean,
): { forces: ProjectionParts["forces"]; updateForces(time: number): void } {
  const extraWeights = bodyForces.flatMap(({ extraWeight }) => extraWeight ?? []);
  if (extraWeights.length > 0 && !gravity)
    throw new InputError("missing; expected one entry per axis, since another physics adds buoyancy", [
      "gravity",
    ]);
  const zeros = flow.grid.axes.map(() => new Constant(0));
  const given = force && bindGivenForce(flow, force);
  const others = bodyForces.flatMap((each) => (each.force ? [each.force.components] : []));
  return {
    forces: {
      tension: hasTension ? flow.surfaceForce.components : zeros,
      gravity: gravity ?? zeros,
      bodyForces: given ? [given.parts, ...others] : others,
      extraWeights,
    },
    updateForces: (time) => given?.update?.(time),
  };
}
