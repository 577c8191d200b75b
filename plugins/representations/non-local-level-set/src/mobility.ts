import type { MotionRates } from "@isofront/grid";
import { InputError } from "@isofront/kernel";
import { Variable } from "@isofront/stencil";
import { z } from "zod";

/** The options of the term that restores the profile. */
export const mobilityOptions = z.strictObject({
  mobility: z
    .union([z.literal("auto"), z.number().min(0)])
    .default("auto")
    .describe(
      "M, per time: how fast the profile is restored. With auto it follows the motion's speed over the thickness.",
    ),
  mobilityControl: z
    .strictObject({
      target: z.number().positive().describe("The column profileError at which to aim."),
      min: z.number().positive().describe("The least M."),
      max: z
        .number()
        .positive()
        .describe(
          "The greatest M. The error cannot fall below that of the grid, so M would grow without end.",
        ),
      exponent: z.number().positive().default(0.2).describe("β."),
      safety: z.number().positive().max(1).default(0.9).describe("S."),
    })
    .refine(({ min, max }) => min <= max, { path: ["max"], error: "expected at least min" })
    .optional()
    .describe(
      "After each step, multiplies M by (error/target)^β/S. It starts from mobility, or else from min.",
    ),
});

/** For `auto`: M times the time in which the front crosses its own thickness. */
const RESTORING = 0.25;

/** The mobility M: given, in proportion to the motion, or under Valance's control (equation 29). */
export class Mobility extends Variable {
  constructor(private readonly given: z.output<typeof mobilityOptions>) {
    const { mobility, mobilityControl: control } = given;
    super(mobility === "auto" ? (control?.min ?? 0) : mobility);
    if (control && (this.value < control.min || this.value > control.max))
      throw new InputError("expected a start between the min and max of mobilityControl", ["mobility"]);
  }

  /** The M for a step under a motion, whose rates were measured on cells of this spacing. */
  under({ crossing, diffusion }: MotionRates, spacing: readonly number[], thickness: number): number {
    if (this.given.mobility !== "auto" || this.given.mobilityControl) return this.value;
    const fineness = spacing.reduce((sum, h) => sum + 1 / h ** 2, 0);
    const [speed, coefficient] = [crossing / Math.sqrt(fineness), diffusion / (4 * fineness)];
    return (RESTORING * (speed + coefficient / thickness)) / thickness;
  }

  /** Takes in the error of the profile after a step, which is measured only if needed. */
  control(error: () => number): void {
    if (!this.given.mobilityControl) return;
    const { target, min, max, exponent, safety } = this.given.mobilityControl;
    this.value = Math.max(min, Math.min((this.value * (error() / target) ** exponent) / safety, max));
  }
}
