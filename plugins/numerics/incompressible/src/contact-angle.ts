import { ANGLE_RANGE } from "@isofront/distance/internal";
import { checkFormula, formula } from "@isofront/expression";
import { valuesOnSide, type Grid, type Side } from "@isofront/grid";
import { InputError, valueAt, type Formula, type Path, type Wetting } from "@isofront/kernel";
import { z } from "zod";

/** An option that takes a contact angle. */
export const contactAngle = z
  .union([formula, z.strictObject({ advancing: formula, receding: formula })])
  .meta({ accepts: "a number, a formula or { advancing, receding }" });

/** Reads a contact angle, and refuses formulas that do not fit the grid or that vary in time. */
export function wettingOf(grid: Grid, given: z.output<typeof contactAngle>, path: Path): Wetting {
  const wetting =
    typeof given === "object" && "advancing" in given ? given : { advancing: given, receding: given };
  for (const key of ["advancing", "receding"] as const) {
    const [angle, at] = [wetting[key], wetting === given ? [...path, key] : path];
    checkFormula(grid, angle, at);
    if (typeof angle === "number") checkRange(angle, angle, at);
    else if (angle.variesInTime) throw new InputError("expected a formula of place, without t", at);
  }
  const { advancing, receding } = wetting;
  if (typeof advancing === "number" && typeof receding === "number") checkOrder(advancing - receding, path);
  return wetting;
}

function checkRange(least: number, most: number, path: Path): void {
  const [low, high] = ANGLE_RANGE;
  if (Number.isNaN(least)) throw new InputError("it is not defined all over the boundary", path);
  if (least < low) throw new InputError(`expected at least ${low}; got ${least}`, path);
  if (most > high) throw new InputError(`expected at most ${high}; got ${most}`, path);
}

function checkOrder(leastWindow: number, path: Path): void {
  if (leastWindow < 0) throw new InputError("expected at most the advancing angle", [...path, "receding"]);
}

/** Checks the angles all over a side, and returns the one that is farthest from 90. */
export function flattestAngle(grid: Grid, side: Side, { advancing, receding }: Wetting, path: Path): number {
  const rangeOf = (quantity: number | Formula): { least: number; most: number } => {
    const values = valuesOnSide(grid, side, quantity);
    values.update(0);
    return values.range;
  };
  const [{ least }, { most }] = [receding, advancing].map(rangeOf);
  checkRange(Number.isNaN(most) ? NaN : least, most, path);
  if (typeof advancing !== "number" || typeof receding !== "number") {
    const at: Formula["at"] = (point) => valueAt(advancing, point, 0) - valueAt(receding, point, 0);
    checkOrder(rangeOf({ variesInTime: false, at }).least, path);
  }
  return 90 - least > most - 90 ? least : most;
}
