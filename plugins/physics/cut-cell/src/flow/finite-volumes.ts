import type { GridField } from "@isofront/grid";
import { placeOf } from "@isofront/stencil";
import { Corridor } from "../corridor/corridor.js";
import { Edges, LINKS, PLACES } from "../corridor/edges.js";
import type { FrontShape } from "../corridor/front-shape.js";
import { MOMENTS } from "../corridor/front.js";
import type { Lattice } from "../corridor/lattice.js";
import { TERMS } from "../corridor/least-squares.js";
import { reals, room } from "../corridor/lists.js";
import { LEAST_AREA } from "../corridor/merging.js";
import { markerPoint } from "../corridor/neighbours.js";
import { COEFFICIENTS, Polynomials, VALUES } from "../corridor/polynomials.js";
import { Reconstruction } from "../corridor/reconstruction.js";
import type { Pushes, Stage } from "./bulk.js";
import type { Cells } from "./cells.js";
import { EdgeFlux } from "./edge-flux.js";
import { SegmentFlux } from "./segment-flux.js";
import { valueAt } from "./source-value.js";

/**
 * What an advanced cell holds, per volume at the start of the step: its d and m; its volume; and the integrals over
 * what its moving edges have swept of the five terms of its quadratic, each less its mean over the cell.
 */
const HELD = VALUES + 1 + TERMS;
const VOLUME = VALUES;
/** The greatest perimeter over area, in cells, for which the step is stable. */
const SLIMMEST = 4.5;

/**
 * Finite volumes on one corridor (Nourgaliev, Liou and Theofanous, 2008, section 4): d(ΩU)/dt + Σ Γ F = ΩS, where an
 * edge of the front has F = F(U)·n − (ẋ·n)U on each side. That edge moves with its markers, so only the stress is left
 * of its flux, and Ω changes.
 */
export class FiniteVolumes {
  readonly corridor: Corridor;
  readonly polynomials: Polynomials;
  /** p, u and v: the means over the cells as they were cut, and then the values at the markers. */
  values = reals();
  private readonly edges: Edges;
  private readonly edgeFlux: EdgeFlux;
  private readonly segmentFlux: SegmentFlux;
  private readonly reconstruction: Reconstruction;
  private readonly impedances = [0, 0];
  private held = reals();
  private atStart = reals();
  private rates = reals();
  /** For each advanced cell: one over its volume, and its two accelerations. */
  private loads = reals();

  constructor(
    private readonly cells: Cells,
    lattice: Lattice,
    shape: FrontShape,
    order: 2 | 3,
  ) {
    const corridor = (this.corridor = new Corridor(lattice, shape));
    const { viscosities } = cells.medium;
    this.polynomials = new Polynomials(corridor);
    this.edges = new Edges(corridor);
    this.edgeFlux = new EdgeFlux(cells, corridor, this.edges, this.polynomials);
    this.reconstruction = new Reconstruction(corridor, {
      order,
      pressure: "quadratic",
      viscosities,
      impedances: this.impedances,
      means: true,
    });
    this.segmentFlux = new SegmentFlux(corridor, this.reconstruction, this.polynomials, cells.medium);
  }

  /** Cuts the corridor anew. The `values` of its irregular cells are then to be set. */
  cut(earlier: FiniteVolumes): void {
    const { corridor } = this;
    corridor.rebuild(earlier.corridor);
    this.values = room(this.values, VALUES * markerPoint(corridor, corridor.front.markers.count, 0));
  }

  /** Finds all weights, and takes up the state for a step. */
  begin({ forces, acceleration }: Pushes): void {
    const { corridor, reconstruction, values } = this;
    const { medium, grid, parts } = this.cells;
    const { lattice, advanced, columns, rows, sides, shapes } = corridor;
    for (let side = 0; side < 2; side++) this.impedances[side] = medium.impedance(side);
    this.edgeFlux.refresh();
    this.edges.rebuild();
    reconstruction.rebuild();
    this.polynomials.rebuild(reconstruction.fits.resolved);
    const { count, places, curvatures } = corridor.front.markers;
    for (let n = 0; n < count; n++) {
      const x = lattice.position(0, places[2 * n]);
      reconstruction.jumps[n] = medium.excessJump(x, lattice.position(1, places[2 * n + 1]), curvatures[n]);
    }
    const held = (this.held = room(this.held, HELD * advanced).fill(0));
    const loads = (this.loads = room(this.loads, 3 * advanced));
    this.rates = room(this.rates, HELD * advanced);
    this.atStart = room(this.atStart, HELD * advanced);
    for (let cell = 0; cell < advanced; cell++) {
      const place = placeOf(parts[0], columns[cell], rows[cell]);
      const d = values[VALUES * cell] / medium.stiffness[sides[cell]].value;
      for (let k = 0; k < VALUES; k++) {
        if (cell >= corridor.irregular) held[HELD * cell + k] = parts[k].values[place];
        else held[HELD * cell + k] = k === 0 ? d : (1 + d) * values[VALUES * cell + k];
      }
      held[HELD * cell + VOLUME] = 1;
      // A speck or a sliver has nothing to join. It answers as slowly as a stout cell of its perimeter would.
      const least = this.polynomials.flat[cell] ? this.edges.perimeters[cell] / SLIMMEST : 0;
      const area = Math.max(shapes[MOMENTS * cell], LEAST_AREA, least) * grid.spacing[0] * grid.spacing[1];
      loads[3 * cell] = 1 / (area * lattice.weight(corridor.centroidX(cell)));
      for (let axis = 0; axis < 2; axis++) {
        let force = 0;
        for (const source of forces[axis]) force += valueAt(source, columns[cell], rows[cell]);
        loads[3 * cell + 1 + axis] = acceleration[axis] + force / medium.densities[sides[cell]];
      }
    }
    this.atStart.set(held.subarray(0, HELD * advanced));
    this.fit();
  }

  /** Sets the rates from the last fit, and gives the grid its fluxes through the faces of whole cells. */
  findRates(fluxes: readonly (readonly GridField[])[]): void {
    const { rates, edgeFlux, corridor } = this;
    const { irregular, advanced, lattice } = corridor;
    const { links, places, count } = this.edges;
    const { spacing, periodic, cells } = lattice.grid;
    const { flux } = edgeFlux;
    rates.fill(0, 0, HELD * advanced);
    for (let edge = 0; edge < count; edge++) {
      const below = links[LINKS * edge];
      const above = links[LINKS * edge + 1];
      const axis = links[LINKS * edge + 2];
      const x =
        below >= 0
          ? corridor.centroidX(below) + places[PLACES * edge + 1]
          : corridor.centroidX(above) + places[PLACES * edge + 3];
      edgeFlux.find(edge, x);
      const area = places[PLACES * edge] * spacing[1 - axis] * lattice.weight(x);
      for (let k = 0; k < VALUES; k++) {
        const part = k === 0 || axis === 0 ? k : 3 - k;
        if (below >= 0 && below < advanced) rates[HELD * below + part] -= area * flux[k];
        if (above >= 0 && above < advanced) rates[HELD * above + part] += area * flux[k];
        if (below < irregular && above < irregular) continue;
        const faces = fluxes[axis][part];
        const place = placeOf(faces, links[LINKS * edge + 3], links[LINKS * edge + 4]);
        faces.values[place] = flux[k];
        const index = links[LINKS * edge + 3 + axis];
        if (periodic[axis] && index % cells[axis] === 0)
          faces.values[place + (cells[axis] - 2 * index) * faces.layout.strides[axis]] = flux[k];
      }
    }
    for (let segment = 0; segment < corridor.front.segmentCount; segment++) this.addSegment(segment);
    if (lattice.grid.revolutions > 0) for (let cell = 0; cell < advanced; cell++) this.addHoopForce(cell);
  }

  /** Advances the cells once the grid has taken the same stage, overwrites the grid's whole cells, and fits again. */
  takeStage({ takes }: Stage, dt: number): void {
    const { held, atStart, rates, loads, values } = this;
    const { irregular, advanced, columns, rows, sides } = this.corridor;
    const { coefficients } = this.polynomials;
    const { parts, medium } = this.cells;
    for (let cell = 0; cell < advanced; cell++) {
      const at = HELD * cell;
      for (let k = 0; k < (cell < irregular ? HELD : VALUES); k++) {
        const source = k === 1 || k === 2 ? loads[3 * cell + k] * held[at + VOLUME] : 0;
        const ahead = held[at + k] + dt * (loads[3 * cell] * rates[at + k] + source);
        held[at + k] = atStart[at + k] + takes * (ahead - atStart[at + k]);
      }
      const volume = held[at + VOLUME];
      const place = placeOf(parts[0], columns[cell], rows[cell]);
      for (let k = 0; k < VALUES; k++) parts[k].values[place] = held[at + k] / volume;
      if (cell >= irregular) continue;
      // The mean over the moved cell is referred back to the polygon, for which the weights were found.
      for (let k = 0; k < VALUES; k++) {
        let swept = 0;
        for (let m = 1; m <= TERMS; m++)
          swept += coefficients[COEFFICIENTS * cell + MOMENTS * k + m] * held[at + VOLUME + m];
        const mean =
          k === 0
            ? (medium.stiffness[sides[cell]].value * held[at]) / volume
            : held[at + k] / (volume + held[at]);
        values[VALUES * cell + k] = mean - swept / volume;
      }
    }
    this.fit();
  }

  private fit(): void {
    const { values } = this;
    const { irregular, count, columns, rows, sides } = this.corridor;
    const { parts, medium } = this.cells;
    const compression = parts[0].values;
    const alongX = parts[1].values;
    const alongY = parts[2].values;
    for (let cell = irregular; cell < count; cell++) {
      const place = placeOf(parts[0], columns[cell], rows[cell]);
      const lightness = 1 / (1 + compression[place]);
      values[VALUES * cell] = medium.stiffness[sides[cell]].value * compression[place];
      values[VALUES * cell + 1] = lightness * alongX[place];
      values[VALUES * cell + 2] = lightness * alongY[place];
    }
    this.reconstruction.solve(values);
    this.polynomials.fit(values);
  }

  private addSegment(segment: number): void {
    const { corridor, rates, segmentFlux } = this;
    const { front, lattice, owners, shapes } = corridor;
    const { ends } = front;
    const site = front.sites[front.segments[3 * segment]];
    const i = lattice.columnOf(site);
    const j = lattice.rowOf(site);
    const runX = ends[4 * segment + 2] - ends[4 * segment];
    const runY = ends[4 * segment + 3] - ends[4 * segment + 1];
    const middleX = ends[4 * segment] + runX / 2;
    const middleY = ends[4 * segment + 1] + runY / 2;
    segmentFlux.find(segment, this.values);
    for (let side = 0; side < 2; side++) {
      const cell = owners[2 * site + side];
      const at = HELD * cell;
      const area = (1 - 2 * side) * segmentFlux.length * lattice.weight(i + 0.5 + middleX);
      const swept = area * segmentFlux.speed;
      for (let axis = 0; axis < 2; axis++)
        rates[at + 1 + axis] +=
          (area * segmentFlux.tractions[2 * side + axis]) / this.cells.medium.densities[side];
      const x = corridor.offsetX(cell, i) + middleX;
      const y = corridor.offsetY(cell, j) + middleY;
      // The mass, Ω(1 + d), stays.
      rates[at] -= swept;
      rates[at + VOLUME] += swept;
      rates[at + VOLUME + 1] += swept * x;
      rates[at + VOLUME + 2] += swept * y;
      rates[at + VOLUME + 3] += swept * (x * x + (runX * runX) / 12 - shapes[MOMENTS * cell + 3]);
      rates[at + VOLUME + 4] += swept * (x * y + (runX * runY) / 12 - shapes[MOMENTS * cell + 4]);
      rates[at + VOLUME + 5] += swept * (y * y + (runY * runY) / 12 - shapes[MOMENTS * cell + 5]);
    }
  }

  private addHoopForce(cell: number): void {
    const { corridor, values } = this;
    const { lattice, shapes, sides } = corridor;
    const { spacing } = lattice.grid;
    const { densities, viscosities } = this.cells.medium;
    const { coefficients } = this.polynomials;
    const stretch = coefficients[COEFFICIENTS * cell + MOMENTS + 1] / spacing[0];
    const spread = coefficients[COEFFICIENTS * cell + 2 * MOMENTS + 2] / spacing[1];
    const hoop = lattice.hoopRate(corridor.centroidX(cell), values[VALUES * cell + 1], stretch);
    const viscous = viscosities[sides[cell]] * ((4 / 3) * hoop - (2 / 3) * (stretch + spread));
    const area = shapes[MOMENTS * cell] * spacing[0] * spacing[1];
    this.rates[HELD * cell + 1] += (area * (values[VALUES * cell] - viscous)) / densities[sides[cell]];
  }
}
