/** Caps on walls. */
import type { Check } from "../checks.js";

export const WETTING_FRONTS = ["level-set", "conservative-level-set", "volume-of-fluid", "front-tracking"];

export const VISCOUS = { density: 1, viscosity: 0.1 };

const RADIANS = Math.PI / 180;

/** The checks of several runs, one after another. */
export async function inTurn<T>(items: readonly T[], run: (item: T) => Promise<Check[]>): Promise<Check[]> {
  const checks: Check[] = [];
  for (const item of items) checks.push(...(await run(item)));
  return checks;
}

/** The contact angle, in degrees, of the circular or spherical cap with a height and a whole volume. */
export function angleOfCap(height: number, volume: number, dimension: number): number {
  const slenderness = (theta: number): number => {
    const [sine, cosine] = [Math.sin(theta), Math.cos(theta)];
    return dimension === 2
      ? (1 - cosine) ** 2 / (theta - sine * cosine)
      : (3 * (1 - cosine)) / (Math.PI * (2 + cosine));
  };
  let [low, high] = [0, 180];
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (slenderness(middle * RADIANS) < height ** dimension / volume) low = middle;
    else high = middle;
  }
  return low;
}

/** The circular cap of a whole area that stands on y = 0, about x = 0. */
export function capShape(degrees: number, area: number): { shape: string; height: number } {
  const theta = degrees * RADIANS;
  const radius = Math.sqrt(area / (theta - Math.sin(theta) * Math.cos(theta)));
  return {
    shape: `hypot(x, y + ${radius * Math.cos(theta)}) - ${radius}`,
    height: radius * (1 - Math.cos(theta)),
  };
}
