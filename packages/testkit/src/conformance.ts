import { InputError } from "@isofront/kernel";
import { insist, withHarness, type Subject } from "./harness.js";
import { REQUIREMENTS } from "./representation-checks.js";

/** One check of a suite. It rejects with what is wrong. */
export interface ConformanceCheck {
  readonly name: string;
  run(): Promise<void>;
}

/**
 * The checks that every interface representation must pass, for any test runner:
 * `for (const { name, run } of representationConformance(subject)) it(name, run)`.
 */
export function representationConformance(subject: Subject): ConformanceCheck[] {
  return REQUIREMENTS.map(({ name, feature, check }) => {
    const run = (): Promise<void> => withHarness(subject, check);
    if (!feature || !subject.refuses?.includes(feature)) return { name, run };
    return {
      name: `refuses ${feature} at set-up (${name})`,
      async run() {
        const outcome = await run().catch((error: unknown) => error);
        insist(outcome instanceof InputError, `expected an InputError; got ${String(outcome)}`);
      },
    };
  });
}
