import type { Grid } from "@isofront/grid";
import type { Material } from "@isofront/incompressible";
import type { SavedValues } from "@isofront/kernel";
import { scalar, Variable, type Bound, type Seen } from "@isofront/stencil";

/** In a signature: the pressure of the fluids at rest. */
export const restSignature = { heights: [scalar], level: scalar, jump: scalar, outside: scalar } as const;

/** P₀ where the density at rest and the share of the inside are as given. */
export function restPressure(rest: Seen<typeof restSignature>, density: number, share: number): number {
  const height = rest.heights.reduce((total, each) => total + each);
  return density * (height - rest.level) + rest.outside * rest.level + share * rest.jump;
}

/**
 * The two pseudo-compressible fluids, the inside first. Each has P = P₀ + c²(ρ − ρ₀), with P₀ its own hydrostatic
 * pressure. So a fluid at rest is not stratified, and gravity acts through the jump in P₀ at the front.
 * The state is the compression d = ρ/ρ₀ − 1 and the momentum m = ρu/ρ₀, with p = P − P₀ = ρ₀c²d.
 */
export class Medium {
  /** ρ₀c² of each fluid. */
  readonly stiffness = [new Variable(1), new Variable(1)];
  /** The mean of g·x over the front at the start, and the jump in P₀ there. */
  readonly level = new Variable();
  readonly jump = new Variable();
  readonly densities: readonly number[];
  readonly viscosities: readonly number[];

  /** @param gravity - The part of it that a pressure can bear, which is not that along a periodic axis. */
  constructor(
    materials: readonly Material[],
    readonly tension: number,
    readonly gravity: readonly number[],
  ) {
    this.densities = materials.map(({ density }) => density);
    this.viscosities = materials.map(({ viscosity }) => viscosity);
  }

  soundSpeed(side: number): number {
    return Math.sqrt(this.stiffness[side].value / this.densities[side]);
  }

  /** ρ₀c. */
  impedance(side: number): number {
    return this.densities[side] * this.soundSpeed(side);
  }

  /** P₀ of one fluid at a point. */
  restPressure(side: number, x: number, y: number): number {
    const { densities, gravity, level } = this;
    const height = gravity[0] * x + gravity[1] * y - level.value;
    return densities[side] * height + densities[1] * level.value + (1 - side) * this.jump.value;
  }

  /** By how much p inside must exceed p outside, at a point of a front at rest. */
  excessJump(x: number, y: number, curvature: number): number {
    return this.tension * curvature - (this.restPressure(0, x, y) - this.restPressure(1, x, y));
  }

  /** To bind to `restSignature`, at the centres of cells or at other coordinates. */
  rest(
    grid: Grid,
    coordinate = (axis: number, i: number) => grid.coordinate(axis, i),
  ): Bound<typeof restSignature> {
    const heights = this.gravity.map((g, axis) => grid.table(axis, (i) => g * coordinate(axis, i)));
    return { heights, level: this.level, jump: this.jump, outside: this.densities[1] };
  }

  save(): SavedValues {
    return { medium: Float64Array.from(this.variables, ({ value }) => value) };
  }

  restore({ medium }: SavedValues): void {
    this.variables.forEach((variable, n) => (variable.value = (medium as Float64Array)[n]));
  }

  private get variables(): Variable[] {
    return [...this.stiffness, this.level, this.jump];
  }
}
