import type { InterfaceRepresentation, Warnings } from "@isofront/kernel";
import type { Flow } from "./flow.js";

/**
 * Extended momentum is of first order at the front. If the layer of shear round a rising bubble, R/√Re thick, is under a
 * cell, that adds to the drag: a fifth of the speed is lost for 1.5 mm of air in water on 9 cells per radius.
 */
export function warnOfSlowBubble(
  { grid, fluids }: Flow,
  { regions }: InterfaceRepresentation,
  gravity: readonly number[],
  warnings: Warnings,
): void {
  const { density, viscosity } = fluids.outside;
  const g = Math.hypot(...gravity);
  if (fluids.within.length !== 1 || fluids.within[0].density > density || g === 0) return;
  const { volume, surface, min, max } = regions[0].measures();
  const up = gravity.findIndex((part) => Math.abs(part) === Math.max(...gravity.map(Math.abs)));
  const reach =
    gravity[up] < 0
      ? grid.bounds.max[up] - (max?.[up] ?? Infinity)
      : (min?.[up] ?? -Infinity) - grid.bounds.min[up];
  if (!(reach > grid.coarsest)) return; // It is the air above a liquid.
  const radius = ((grid.dimension + grid.revolutions) * volume) / surface;
  const diffusivity = viscosity / density;
  // The lesser of Levich's speed and Mendelson's.
  const speed = Math.min(
    (g * radius ** 2) / (9 * diffusivity),
    Math.sqrt(g * radius + fluids.within[0].tension / (density * radius)),
  );
  const layer = Math.sqrt((diffusivity * radius) / speed);
  // A large bubble has the drag of its wake, which hardly depends on that layer.
  const isSmall = density * g * radius ** 2 < 10 * fluids.within[0].tension;
  if (!(isSmall && layer < grid.coarsest)) return;
  warnings.raise({
    id: "slow bubble",
    what: "the layer of shear round this bubble is thinner than a cell, and with this interface it may rise a fifth too slowly",
    cure: "Use volume-of-fluid, or more cells.",
  });
}
