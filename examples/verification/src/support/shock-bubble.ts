import type { Case } from "@isofront/kernel";

const [MACH, DENSITY, PRESSURE] = [1.22, 1.225, 101325];
const COMPRESSION = (2.4 * MACH ** 2) / (0.4 * MACH ** 2 + 2);
const WIND = MACH * Math.sqrt((1.4 * PRESSURE) / DENSITY) * (1 - 1 / COMPRESSION);

/** From the middle of the tube to its wall. */
export const HALF_TUBE = 0.0445;
/** The mass of air that enters half of the tube, per time. */
export const AIR_INFLOW = COMPRESSION * DENSITY * WIND * HALF_TUBE;

/** The problem of `examples/cases/shock-bubble.yaml`, on a mesh whose origin is the middle of the bubble. */
export function shockBubble(
  mesh: Case["mesh"],
  end: number,
  { representation = "level-set", coupling = "mgfm" }: { representation?: string; coupling?: unknown } = {},
): Case {
  const shocked = (behind: number, ahead: number): string =>
    `x < ${-0.75 * HALF_TUBE} ? ${behind} : ${ahead}`;
  const air = {
    gamma: 1.4,
    density: shocked(COMPRESSION * DENSITY, DENSITY),
    velocity: [shocked(WIND, 0), 0],
    pressure: shocked((PRESSURE * (7 * MACH ** 2 - 1)) / 6, PRESSURE),
  };
  const helium = { gamma: 5 / 3, density: 0.169, pressure: PRESSURE };
  const boundaries = { xmin: "outflow", xmax: "outflow" };
  return {
    mesh,
    interface: { type: representation, shape: "hypot(x, y) - 0.025" },
    physics: [{ type: "euler", inside: helium, outside: air, boundaries, coupling }],
    time: { end },
  };
}
