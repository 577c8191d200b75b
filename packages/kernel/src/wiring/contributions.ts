import { InputError } from "../errors.js";
import type { Member } from "./assembly.js";
import { asNeed, type Token } from "./token.js";

/** A component whose options leave it nothing to contribute provides an object with no entries. */
function isEmpty(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return value === undefined || value === null;
  const isPlain = Object.getPrototypeOf(value) === Object.prototype;
  return isPlain && Object.values(value).every((entry) => entry === undefined);
}

/** Refuses a case in which one component contributes something, such as a force, that no other one takes. */
export function refuseUntakenContributions(members: readonly Member[]): void {
  const isTaken = (token: Token<unknown>): boolean =>
    members.some(({ plan }) =>
      Object.values(plan.declaration.needs ?? {}).some((need) => asNeed(need).token === token),
    );
  for (const { plan, instance } of members) {
    const { type, provides = {} } = plan.declaration;
    for (const [property, token] of Object.entries(provides)) {
      if (!token.ifUntaken || isTaken(token) || isEmpty((instance as Record<string, unknown>)[property]))
        continue;
      throw new InputError(
        `${type} gives a ${token.name}, which no component of this case takes. ${token.ifUntaken}`,
        plan.path,
      );
    }
  }
}
