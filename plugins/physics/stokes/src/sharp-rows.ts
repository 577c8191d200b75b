import { FrontRows } from "./front-rows.js";

/**
 * The ghost fluid scheme of Suckale, Nave and Hager, on the stencils of Kang, Fedkiw and Liu (2000).
 *
 * With G = ∇u, N = nnᵀ and P = I − N, the jumps from inside to outside are [μG] = [μ](GP + NGN − PGᵀN) and
 * [p] = 2[μ] n·Gn. They are formed at cells by central differences, and interpolated to where the front cuts an arm.
 * Being linear in the velocity, they are entries of the matrix.
 *
 * Weakness: those differences reach across the front. Where the weaker fluid is strained much faster than the stiffer,
 * as around a stiff inclusion, their error swamps the stress.
 */
export class SharpRows extends FrontRows {
  private readonly normal = new Float64Array(3);

  protected hoopViscosity(face: number): number {
    return this.viscosityAt(this.phi[face] + this.phi[face - 1]);
  }

  /**
   * A cut arm of the pressure has the slope (p₊ − p₋ − jump)/h. A cell of the stiffer fluid that is too
   * thin to reach its own faces gives just its own normal stress: interpolating there can leave the matrix singular.
   */
  protected override addPressureJump(a: number, face: number, weight: number): void {
    const lowCell = face - this.strides[a];
    const below = this.phi[lowCell];
    const above = this.phi[face];
    if (below < 0 === above < 0) return;
    const stiffCell = this.viscosityAt(above) > this.viscosityAt(below) ? face : lowCell;
    if (below + above < 0 !== this.phi[stiffCell] < 0 && this.isThin(stiffCell)) {
      this.addGradient(a, a, stiffCell, 2 * weight * Math.sign(above - below) * (this.outside - this.inside));
      return;
    }
    this.addJump(-1, -1, lowCell, (weight * above) / Math.abs(above - below));
    this.addJump(-1, -1, face, (-weight * below) / Math.abs(above - below));
  }

  /** Whether, along some axis, each face of a cell lies in the other fluid or on a wall. */
  private isThin(cell: number): boolean {
    const { phi, strides } = this;
    for (let a = 0; a < this.dimension; a++) {
      let reached = false;
      for (let high = 0; high <= 1; high++) {
        const face = cell + high * strides[a];
        const isFree = this.scales.values[this.offsets[a] + face] > 0 || this.periodic[a];
        reached ||= isFree && phi[face] + phi[face - strides[a]] < 0 === phi[cell] < 0;
      }
      if (!reached) return true;
    }
    return false;
  }

  /**
   * Adds μ ∂u_a/∂x_b on the arm from a face (node 0) in the direction s (to node 1). If the front cuts it at the share θ,
   * that is μ₀(μ₁ ∂u/∂x − (1 − θ)J)/(μ₁θ + μ₀(1 − θ)), with J the jump towards node 1.
   */
  protected addFlux(a: number, b: number, face: number, s: number, weight: number): void {
    const { matrix, phi, strides } = this;
    const next = face + s * strides[b];
    const near = phi[face] + phi[face - strides[a]];
    const far = phi[next] + phi[next - strides[a]];
    let viscosity = this.viscosityAt(near);
    if (near < 0 !== far < 0) {
      const theta = near / (near - far);
      const rest = far / (far - near);
      const share = viscosity / (this.viscosityAt(far) * theta + viscosity * rest);
      const ofJump = (near < 0 ? -weight : weight) * share * rest;
      viscosity = share * this.viscosityAt(far);
      if (a === b) {
        const between = Math.min(face, next);
        const offset = theta - 0.5;
        this.addJump(a, b, between, ofJump * (1 - Math.abs(offset)));
        this.addJump(a, b, between + (offset < 0 ? -s : s) * strides[a], ofJump * Math.abs(offset));
      } else {
        for (let back = 0; back <= strides[a]; back += strides[a]) {
          this.addJump(a, b, face - back, (ofJump * rest) / 2);
          this.addJump(a, b, next - back, (ofJump * theta) / 2);
        }
      }
    }
    matrix.add(this.offsets[a] + next, (s * weight * viscosity) / this.h[b]);
    matrix.add(this.offsets[a] + face, (-s * weight * viscosity) / this.h[b]);
  }

  /** Adds the jump of μG_ab at a cell or, if a is negative, that of the pressure. */
  private addJump(a: number, b: number, cell: number, weight: number): void {
    const { phi, strides, dimension, normal: n } = this;
    let squares = 0;
    for (let c = 0; c < dimension; c++) {
      n[c] = (phi[cell + strides[c]] - phi[cell - strides[c]]) / this.h[c];
      squares += n[c] * n[c];
    }
    for (let c = 0; c < dimension && squares > 0; c++) n[c] /= Math.sqrt(squares);
    for (let c = 0; c < dimension; c++) {
      for (let d = 0; d < dimension; d++) {
        const stretch = 2 * n[c] * n[d];
        const traction = (c === a ? n[d] : 0) + (d === a ? n[c] : 0);
        const ofG = a < 0 ? stretch : +(c === a && d === b) - (traction - stretch * n[a]) * n[b];
        if (ofG !== 0) this.addGradient(c, d, cell, weight * (this.outside - this.inside) * ofG);
      }
    }
  }

  /** Adds G_cd = ∂u_c/∂x_d at a cell. */
  private addGradient(c: number, d: number, cell: number, weight: number): void {
    const { matrix, strides } = this;
    const low = this.offsets[c] + cell;
    const slope = weight / this.h[d];
    if (c === d) {
      matrix.add(low + strides[c], slope);
      matrix.add(low, -slope);
      return;
    }
    for (let face = low; face <= low + strides[c]; face += strides[c]) {
      matrix.add(face + strides[d], slope / 4);
      matrix.add(face - strides[d], -slope / 4);
    }
  }
}
