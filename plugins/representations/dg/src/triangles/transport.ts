import type { Field } from "@isofront/kernel";
import type { TrianglePolynomials } from "./polynomials.js";

/**
 * Upwind discontinuous Galerkin for φ_t + b·∇φ = 0 (Di Pietro, Lo Forte and Parolini), in the form that keeps a constant
 * for any b: ∫ v φ_t = −∫ v b·∇φ + ∮ v min(b·n, 0)(φ − φ beyond). The upwind side is chosen at each point of a side.
 * Weakness: with no limiter, it rings at the kinks of a distance.
 */
export class TriangleTransport {
  /** At the points of each element, the rates of r and s along the flow; at those of each face, weight · length · b·n. */
  private alongR = new Float64Array(0);
  private alongS = new Float64Array(0);
  private fluxes = new Float64Array(0);
  private readonly own: Float64Array;
  private readonly sums: Float64Array;

  /** For each element, the matrix of its volume integral. */
  private matrices?: Float64Array;

  /** @param steady - Whether the velocity and the elements stay as they are, so that matrices pay. */
  constructor(
    private readonly polynomials: TrianglePolynomials,
    private readonly steady: boolean,
  ) {
    [this.own, this.sums] = [0, 1].map(() => new Float64Array(polynomials.basis.count));
  }

  /** Takes the velocity at the elements' places. */
  setVelocity([u, v]: readonly Float64Array[]): void {
    const { count, frames, areas, faces } = this.polynomials.elements;
    const { rule, sideRule } = this.polynomials.basis;
    const inner = count * rule.length;
    if (this.alongR.length !== inner || this.fluxes.length !== u.length - inner)
      [this.alongR, this.alongS, this.fluxes] = [inner, inner, u.length - inner].map(
        (length) => new Float64Array(length),
      );
    const { alongR, alongS, fluxes } = this;
    let at = 0;
    for (let f = 0; f < 6 * count; f += 6) {
      const scale = 0.5 / areas[f / 6];
      for (const end = at + rule.length; at < end; at++) {
        alongR[at] = (u[at] * frames[f + 5] - v[at] * frames[f + 4]) * scale;
        alongS[at] = (v[at] * frames[f + 2] - u[at] * frames[f + 3]) * scale;
      }
    }
    for (let face = 0; face < faces.length; face += 4) {
      const f = 6 * faces[face];
      const side = faces[face + 1] / 3;
      const r = side === 2 ? 0 : 1 - 2 * side;
      const s = side === 0 ? 0 : 3 - 2 * side;
      const dx = r * frames[f + 2] + s * frames[f + 4];
      const dy = r * frames[f + 3] + s * frames[f + 5];
      for (let q = 0; q < sideRule.length; q++, at++)
        fluxes[at - inner] = sideRule[q].weight * (u[at] * dy - v[at] * dx);
    }
    if (this.steady) this.matrices = this.findMatrices();
  }

  /** The speed in an element over its width along the flow. */
  crossingRate(element: number): number {
    const { alongR, alongS } = this;
    const { length } = this.polynomials.basis.rule;
    let rate = 0;
    for (let at = element * length, end = at + length; at < end; at++)
      rate = Math.max(rate, Math.abs(alongR[at]), Math.abs(alongS[at]), Math.abs(alongR[at] + alongS[at]));
    return rate;
  }

  /** Sets the rate of as many modes as the state has. `beyond` holds the values at the boundary's points; without it, an element's mean enters. */
  findRate(state: Field, rate: Field, beyond?: Float64Array): void {
    const modes = state.values.length / this.polynomials.stride;
    if (this.matrices) this.applyMatrices(this.matrices, state.values, rate.values);
    else this.setInteriors(state.values, rate.values, modes);
    this.addFaces(state.values, rate.values, modes, beyond);
  }

  private findMatrices(): Float64Array {
    const { alongR, alongS } = this;
    const { count, tests, slopes, rule } = this.polynomials.basis;
    const matrices = new Float64Array(this.polynomials.elements.count * count * count);
    for (let at = 0; at < alongR.length; at++) {
      const [first, row] = [Math.floor(at / rule.length) * count * count, (at % rule.length) * count];
      for (let n = 1; n < count; n++) {
        const change = slopes[0][row + n] * alongR[at] + slopes[1][row + n] * alongS[at];
        for (let m = 0; m < count; m++) matrices[first + m * count + n] -= change * tests[row + m];
      }
    }
    return matrices;
  }

  private applyMatrices(matrices: Float64Array, state: Float64Array, rate: Float64Array): void {
    const { own } = this;
    const { stride, elements } = this.polynomials;
    for (let element = 0, row = 0; element < elements.count; element++) {
      for (let m = 1; m < own.length; m++) own[m] = state[m * stride + element];
      for (let m = 0; m < own.length; m++, row += own.length) {
        let sum = 0;
        for (let n = 1; n < own.length; n++) sum += matrices[row + n] * own[n];
        rate[m * stride + element] = sum;
      }
    }
  }

  private setInteriors(state: Float64Array, rate: Float64Array, modes: number): void {
    const { own, sums, alongR, alongS } = this;
    const { stride, elements, basis } = this.polynomials;
    const { count, tests } = basis;
    const [slopesR, slopesS] = basis.slopes;
    for (let element = 0, at = 0; element < elements.count; element++) {
      for (let m = 0; m < modes; m++) {
        own[m] = state[m * stride + element];
        sums[m] = 0;
      }
      for (let row = 0; row < tests.length; row += count, at++) {
        let r = 0;
        let s = 0;
        for (let m = 1; m < modes; m++) {
          r += own[m] * slopesR[row + m];
          s += own[m] * slopesS[row + m];
        }
        const change = r * alongR[at] + s * alongS[at];
        for (let m = 0; m < modes; m++) sums[m] -= change * tests[row + m];
      }
      for (let m = 0; m < modes; m++) rate[m * stride + element] = sums[m];
    }
    for (let m = 0; m < modes; m++) rate.fill(0, m * stride + elements.count, (m + 1) * stride);
  }

  private addFaces(state: Float64Array, rate: Float64Array, modes: number, beyond?: Float64Array): void {
    const { fluxes } = this;
    const { stride, elements, basis } = this.polynomials;
    const { faces, areas } = elements;
    const { count, traces } = basis;
    const points = basis.sideRule.length;
    const firstOuter = fluxes.length - elements.boundaryPoints.length / 3;
    for (let face = 0, at = 0; face < faces.length; face += 4) {
      const left = faces[face];
      const right = faces[face + 2];
      for (let q = 0; q < points; q++, at++) {
        const flux = fluxes[at];
        if (right < 0 && flux >= 0) continue;
        const leftRow = (faces[face + 1] * points + q) * count;
        const rightRow = (faces[face + 3] * points + points - 1 - q) * count;
        let jump = right < 0 ? -(beyond ? beyond[at - firstOuter] : state[left]) : 0;
        for (let m = 0; m < modes; m++) {
          jump += state[m * stride + left] * traces[leftRow + m];
          if (right >= 0) jump -= state[m * stride + right] * traces[rightRow + m];
        }
        const downwind = flux < 0 ? left : right;
        const row = flux < 0 ? leftRow : rightRow;
        const change = (flux * jump) / areas[downwind];
        for (let m = 0; m < modes; m++) rate[m * stride + downwind] += change * traces[row + m];
      }
    }
  }
}
