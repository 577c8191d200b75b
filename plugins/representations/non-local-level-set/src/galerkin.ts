import { pull, pullSlope } from "./potential.js";
import type { SplineLine } from "./spline-line.js";
import { alongX, alongY, tensorProduct } from "./tensor-product.js";

/** The orders along x and y of φ, φ_x, φ_y, φ_xx, φ_xy and φ_yy. */
const ORDERS = [
  [0, 0],
  [1, 0],
  [0, 1],
  [2, 0],
  [1, 1],
  [0, 2],
];
/** Where e²|∇φ|² is below this, φ has no normal. A lower floor leaves f^g too rough in the far field for Newton's method. */
const FLAT = 1e-4;

/** The terms of a motion at Gauss's points. */
export type PointMotion = Record<"u" | "v" | "speed" | "bending", Float64Array>;

/**
 * Galerkin's form of the non-local equation on tensor B-splines, with no stabilisation (Valance, equations 20 to 24). The
 * splines are smooth, so the Hessian is taken as it is, and not integrated by parts. Coefficients are those of φ − 1.
 */
export class Galerkin {
  /** The number of Gauss's points, and of coefficients. */
  readonly points: number;
  readonly size: number;
  readonly motion: PointMotion;
  /** φ − 1 and its derivatives at the points, in the order of `ORDERS`. */
  private readonly values: Float64Array[];
  /** The derivative of the rate by each of them. */
  private readonly slopes: Float64Array[];
  private readonly partial: Float64Array[];
  private readonly integrand: Float64Array;
  private readonly moments: Float64Array;
  private readonly tested: Float64Array;
  private readonly divideByMass: (from: Float64Array, to: Float64Array) => void;

  /** @param axisymmetric - Whether x is a radius, which adds to the curvature. */
  constructor(
    private readonly lines: readonly SplineLine[],
    private readonly thickness: number,
    private readonly axisymmetric: boolean,
  ) {
    const [x, y] = lines;
    [this.points, this.size] = [x.points.length * y.points.length, x.size * y.size];
    const atPoints = (): Float64Array => new Float64Array(this.points);
    this.motion = { u: atPoints(), v: atPoints(), speed: atPoints(), bending: atPoints() };
    [this.values, this.slopes, this.integrand] = [ORDERS.map(atPoints), ORDERS.map(atPoints), atPoints()];
    this.partial = x.derivatives.map(() => new Float64Array(x.points.length * y.size));
    [this.tested, this.moments] = [new Float64Array(x.points.length * y.size), new Float64Array(this.size)];
    this.divideByMass = tensorProduct([x.inverseMass, y.inverseMass], y.size);
  }

  /** Sets the coefficients of the spline that is nearest, in L², to values at the points. */
  project(values: Float64Array, coefficients: Float64Array): void {
    this.divideByMass(this.integrate(values), coefficients);
  }

  /** Sets the rate of the coefficients, and linearises the equation about them. */
  rate(coefficients: Float64Array, mobility: number, result: Float64Array): void {
    this.differentiate(coefficients);
    this.findRates(mobility, 1);
    this.project(this.integrand, result);
  }

  /** The change in the last `rate` that a small change in the coefficients makes. */
  change(direction: Float64Array, result: Float64Array): void {
    this.differentiate(direction);
    const { integrand, points } = this;
    const [value, gx, gy, hxx, hxy, hyy] = this.values;
    const [byValue, byX, byY, byXx, byXy, byYy] = this.slopes;
    for (let at = 0; at < points; at++) {
      const low = byValue[at] * value[at] + byX[at] * gx[at] + byY[at] * gy[at];
      integrand[at] = low + byXx[at] * hxx[at] + byXy[at] * hxy[at] + byYy[at] * hyy[at];
    }
    this.project(integrand, result);
  }

  /** The root of the mean square of f^g's integrals against each spline, over the area of an element (equation 28). */
  profileError(coefficients: Float64Array): number {
    this.differentiate(coefficients);
    this.findRates(1, 0);
    return Math.sqrt(
      this.integrate(this.integrand).reduce((sum, moment) => sum + moment ** 2, 0) / this.size,
    );
  }

  private integrate(values: Float64Array): Float64Array {
    const [x, y] = this.lines;
    alongY(y.moments, values, this.tested);
    alongX(x.moments, this.tested, y.size, this.moments);
    return this.moments;
  }

  private differentiate(coefficients: Float64Array): void {
    const [x, y] = this.lines;
    x.derivatives.forEach((matrix, order) => alongX(matrix, coefficients, y.size, this.partial[order]));
    ORDERS.forEach(([a, b], n) => alongY(y.derivatives[b], this.partial[a], this.values[n]));
  }

  /** @param moved - 1, or 0 to leave the motion out. */
  private findRates(mobility: number, moved: number): void {
    const [rest, gx, gy, hxx, hxy, hyy] = this.values;
    const [byValue, byX, byY, byXx, byXy, byYy] = this.slopes;
    const { u, v, speed, bending } = this.motion;
    const { integrand, points, thickness, axisymmetric } = this;
    const [radii, floor] = [this.lines[0].points, FLAT / thickness ** 2];
    for (let at = 0; at < points; at++) {
      const p = gx[at];
      const q = gy[at];
      const b = moved * bending[at];
      const outward = moved * speed[at];
      const steepness = Math.sqrt(p * p + q * q);
      const inverse = 1 / (steepness * steepness + floor);
      const turnedX = hxx[at] * p + hxy[at] * q;
      const turnedY = hxy[at] * p + hyy[at] * q;
      const across = (p * turnedX + q * turnedY) * inverse;
      const diffusion = (mobility * thickness * thickness) / 2 - b;
      const carryX = moved * u[at] - (axisymmetric ? b / radii[at % radii.length] : 0);
      const carryY = moved * v[at];
      const lean = steepness > 0 ? outward / steepness : 0;
      integrand[at] =
        diffusion * across +
        b * (hxx[at] + hyy[at]) -
        carryX * p -
        carryY * q -
        outward * steepness -
        mobility * pull(1 + rest[at]);
      byValue[at] = -mobility * pullSlope(1 + rest[at]);
      byX[at] = 2 * diffusion * (turnedX - across * p) * inverse - carryX - lean * p;
      byY[at] = 2 * diffusion * (turnedY - across * q) * inverse - carryY - lean * q;
      byXx[at] = diffusion * p * p * inverse + b;
      byXy[at] = 2 * diffusion * p * q * inverse;
      byYy[at] = diffusion * q * q * inverse + b;
    }
  }
}
