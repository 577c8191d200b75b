import type { FlowBoundary } from "@isofront/incompressible";
import type { Corridor } from "../corridor/corridor.js";
import { LINKS, PLACES, type Edges } from "../corridor/edges.js";
import { MOMENTS } from "../corridor/front.js";
import { COEFFICIENTS, type Polynomials } from "../corridor/polynomials.js";
import { SPLITTING } from "./bulk.js";
import type { Cells } from "./cells.js";
import { valueAt } from "./source-value.js";

/**
 * The share of the fastest wave's speed that damps sound at the edges of irregular cells. With the bulk's share, their
 * one-sided fits feed it. Shear keeps the bulk's share, but for cells that keep to their means.
 */
const CUT_SPLITTING = 0.5;

/** Places in a state at an edge: the means of p and of the velocity across and along it, and the slopes of these two. */
const P = 0;
const ACROSS = 1;
const ALONG = 2;
const ACROSS_BY_ACROSS = 3;
const ACROSS_BY_ALONG = 4;
const ALONG_BY_ACROSS = 5;
const ALONG_BY_ALONG = 6;
const SIZE = 7;

/**
 * The flux through an edge within one fluid: F = ½[F(U_below) + F(U_above) + λ(U_below − U_above)], the local
 * Lax-Friedrichs flux, with the states and the viscous stresses from the two cells' quadratics.
 */
export class EdgeFlux {
  /** Of d, and of the momentum across and along the edge, per area. */
  readonly flux = new Float64Array(3);
  private readonly states = new Float64Array(2 * SIZE);
  private readonly inverseSpacing: Float64Array;
  /** At twice the axis, plus 1 for the high side. The axis of revolution has none. */
  private readonly boundaries: (FlowBoundary | undefined)[];
  /** Of each side: 1/ρ₀, μ, c and 1/(ρ₀c²). */
  private readonly lightnesses = new Float64Array(2);
  private readonly viscosities = new Float64Array(2);
  private readonly soundSpeeds = new Float64Array(2);
  private readonly compliances = new Float64Array(2);

  constructor(
    private readonly cells: Cells,
    private readonly corridor: Corridor,
    private readonly edges: Edges,
    private readonly polynomials: Polynomials,
  ) {
    this.inverseSpacing = Float64Array.from(cells.grid.spacing, (h) => 1 / h);
    this.boundaries = [0, 1, 2, 3].map((n) =>
      cells.boundaries.all.find(({ side }) => 2 * side.axis + Number(side.high) === n),
    );
  }

  /** Takes up the medium's present constants. */
  refresh(): void {
    const { medium } = this.cells;
    for (let side = 0; side < 2; side++) {
      this.lightnesses[side] = 1 / medium.densities[side];
      this.viscosities[side] = medium.viscosities[side];
      this.soundSpeeds[side] = medium.soundSpeed(side);
      this.compliances[side] = 1 / medium.stiffness[side].value;
    }
  }

  /** Sets `flux` for an edge whose middle has an x in cells. */
  find(edge: number, x: number): void {
    const { states, flux, corridor } = this;
    const { links, places } = this.edges;
    const below = links[LINKS * edge];
    const above = links[LINKS * edge + 1];
    const axis = links[LINKS * edge + 2];
    const length = places[PLACES * edge];
    if (below >= 0) this.evaluate(below, axis, PLACES * edge, 0);
    if (above >= 0) this.evaluate(above, axis, PLACES * edge, 1);
    const side = corridor.sides[below >= 0 ? below : above];
    if (below < 0 || above < 0) this.imposeBoundary(edge, below < 0 ? 1 : 0, side);

    const lightness = this.lightnesses[side];
    const sound = this.soundSpeeds[side];
    const lowD = states[P] * this.compliances[side];
    const highD = states[SIZE + P] * this.compliances[side];
    const lowMass = (1 + lowD) * states[ACROSS];
    const highMass = (1 + highD) * states[SIZE + ACROSS];
    const fastest = sound + Math.max(Math.abs(states[ACROSS]), Math.abs(states[SIZE + ACROSS]));
    const { flat } = this.polynomials;
    const soundSplit =
      fastest * (below < corridor.irregular || above < corridor.irregular ? CUT_SPLITTING : SPLITTING);
    const shearSplit =
      fastest * (below >= 0 && above >= 0 && flat[below] + flat[above] > 0 ? CUT_SPLITTING : SPLITTING);

    // The step between the two states is a slope too. It ties neighbours together as a central difference does.
    const penalty = this.inverseSpacing[axis];
    const stretch =
      (states[ACROSS_BY_ACROSS] + states[SIZE + ACROSS_BY_ACROSS]) / 2 +
      penalty * (states[SIZE + ACROSS] - states[ACROSS]);
    const slide =
      (states[ALONG_BY_ACROSS] + states[SIZE + ALONG_BY_ACROSS]) / 2 +
      penalty * (states[SIZE + ALONG] - states[ALONG]);
    const turn = (states[ACROSS_BY_ALONG] + states[SIZE + ACROSS_BY_ALONG]) / 2;
    const spread = (states[ALONG_BY_ALONG] + states[SIZE + ALONG_BY_ALONG]) / 2;
    const radial = axis === 0 ? ACROSS : ALONG;
    const hoop = corridor.lattice.hoopRate(
      x,
      (states[radial] + states[SIZE + radial]) / 2,
      axis === 0 ? stretch : spread,
    );
    const viscosity = this.viscosities[side];
    const normalStress =
      (states[P] + states[SIZE + P]) / 2 - viscosity * ((4 / 3) * stretch - (2 / 3) * (spread + hoop));
    // The mean of a product along the edge has this share of the product of the slopes.
    const variance = (length / this.inverseSpacing[1 - axis]) ** 2 / 12;

    flux[0] = (lowMass + highMass + soundSplit * (lowD - highD)) / 2;
    flux[1] =
      (lowMass * states[ACROSS] + highMass * states[SIZE + ACROSS]) / 2 +
      (soundSplit * (lowMass - highMass)) / 2 +
      variance * turn * turn +
      lightness * normalStress;
    flux[2] =
      (lowMass * states[ALONG] + highMass * states[SIZE + ALONG]) / 2 +
      (shearSplit * ((1 + lowD) * states[ALONG] - (1 + highD) * states[SIZE + ALONG])) / 2 +
      variance * turn * spread -
      lightness * viscosity * (slide + turn);
  }

  /** Sets the state below (0) or above (1) an edge from a cell's quadratics. */
  private evaluate(cell: number, axis: number, place: number, which: number): void {
    const { states, inverseSpacing } = this;
    const { coefficients: c } = this.polynomials;
    const { places } = this.edges;
    const across = places[place + 1 + 2 * which + axis];
    const along = places[place + 2 + 2 * which - axis];
    const alongSquare = along * along + (places[place] * places[place]) / 12;
    const to = SIZE * which;
    for (let k = 0; k < 3; k++) {
      const at = COEFFICIENTS * cell + MOMENTS * (k === 0 || axis === 0 ? k : 3 - k);
      const byAcross = c[at + 1 + axis] + c[at + 4] * along;
      const acrossBend = c[at + 3 + 2 * axis];
      const alongBend = c[at + 5 - 2 * axis];
      states[to + k] =
        c[at] +
        across * (byAcross + acrossBend * across) +
        c[at + 2 - axis] * along +
        alongBend * alongSquare;
      if (k === 0) continue;
      states[to + 1 + 2 * k] = (byAcross + 2 * acrossBend * across) * inverseSpacing[axis];
      states[to + 2 + 2 * k] =
        (c[at + 2 - axis] + c[at + 4] * across + 2 * alongBend * along) * inverseSpacing[1 - axis];
    }
  }

  /** Gives an edge on a boundary the mirror image of the state within, reflected about what the boundary holds. */
  private imposeBoundary(edge: number, within: number, side: number): void {
    const { states } = this;
    const { links } = this.edges;
    const axis = links[LINKS * edge + 2];
    const i = links[LINKS * edge + 3];
    const j = links[LINKS * edge + 4];
    const own = SIZE * within;
    const image = SIZE - own;
    const boundary = this.boundaries[2 * axis + 1 - within];
    for (let k = 0; k < SIZE; k++) states[image + k] = states[own + k];
    if (boundary?.pressure) {
      const held = valueAt(boundary.pressure.source, i, j) - this.restPressure(side, axis, i, j);
      states[image + P] = 2 * held - states[own + P];
      states[image + ACROSS_BY_ACROSS] *= -1;
      states[image + ALONG_BY_ACROSS] *= -1;
    } else if (!boundary || boundary.type === "slip") {
      states[image + ACROSS] *= -1;
      states[image + ACROSS_BY_ALONG] *= -1;
      states[image + ALONG_BY_ACROSS] *= -1;
    } else {
      states[image + ACROSS] = 2 * valueAt(boundary.velocity[axis].source, i, j) - states[own + ACROSS];
      states[image + ALONG] = 2 * valueAt(boundary.velocity[1 - axis].source, i, j) - states[own + ALONG];
    }
  }

  private restPressure(side: number, axis: number, i: number, j: number): number {
    const { lattice } = this.corridor;
    return this.cells.medium.restPressure(
      side,
      lattice.position(0, i + axis / 2),
      lattice.position(1, j + (1 - axis) / 2),
    );
  }
}
