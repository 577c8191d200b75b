import { Law } from "@isofront/expression";
import { contextual, InputError, type ReadContext } from "@isofront/kernel";
import { z } from "zod";

/** A function of the angle θ, as an option gives it. */
export type AngleInput = number | string | ((theta: number) => number);

/** The angles at which γ is tabulated. Between them it is linear. */
const SAMPLES = 4096;
const STEP = (2 * Math.PI) / SAMPLES;

/** The factor γ(θ) of the curvature, for the angle θ of the tangent that has the inside on its left. */
export interface Anisotropy {
  readonly greatest: number;
  /** For θ from −π to π. */
  at(theta: number): number;
}

function read(given: AngleInput, context: ReadContext): (theta: number) => number {
  if (typeof given !== "string") return typeof given === "number" ? () => given : given;
  const law = new Law(given, ["theta"], context.parameters);
  if (law.variesInTime || law.axes.length > 0) throw new InputError("it may depend on theta only");
  return (theta) => law.at([], 0, [theta]);
}

/** An option that takes a function of `theta`. With `isEnergy` that is α, and γ = α + α″. */
export function anisotropyOption(isEnergy: boolean): z.ZodType<Anisotropy, AngleInput> {
  const input = z
    .union([
      z.number(),
      z.string(),
      z.custom<(theta: number) => number>((value) => typeof value === "function"),
    ])
    .meta({ accepts: "a number or a formula of theta" });
  return contextual(input, (given, context): Anisotropy => {
    const f = read(given, context);
    const table = Float64Array.from({ length: SAMPLES + 2 }, (_, n) => {
      const theta = n * STEP - Math.PI;
      const gamma =
        f(theta) + (isEnergy ? (f(theta + STEP) - 2 * f(theta) + f(theta - STEP)) / STEP ** 2 : 0);
      if (gamma > 0 && gamma < Infinity) return gamma;
      const found = `${gamma.toPrecision(3)} at theta = ${theta.toPrecision(3)}`;
      throw new InputError(
        `${isEnergy ? "α + α″" : "it"} must be positive, or the motion is ill-posed; it is ${found}`,
      );
    });
    return {
      greatest: Math.max(...table),
      at(theta) {
        const place = (theta + Math.PI) / STEP;
        const n = Math.floor(place);
        return table[n] + (place - n) * (table[n + 1] - table[n]);
      },
    };
  });
}
