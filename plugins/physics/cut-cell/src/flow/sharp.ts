import type { GridField } from "@isofront/grid";
import type { Formula, SavedValues } from "@isofront/kernel";
import { input, output, scalar, stencil, type Call } from "@isofront/stencil";
import { atCorners, type FrontShape } from "../corridor/front-shape.js";
import { Lattice } from "../corridor/lattice.js";
import { VALUES } from "../corridor/polynomials.js";
import type { Pushes, Stage } from "./bulk.js";
import type { Cells } from "./cells.js";
import { Extension, EXTENSION_REACH } from "./extension.js";
import { FiniteVolumes } from "./finite-volumes.js";
import { Remap } from "./remap.js";
import type { Treatment } from "./treatment.js";

/** A cell holds the fluid of its corners or, if they differ, that of its centre. */
const fillBySide = stencil(
  "cutCell.fillBySide",
  { atCorners, phi: scalar, corners: input, properties: [[scalar]], material: [output] },
  ({ atCorners, axes, phi, corners, properties, material }) => {
    const values = atCorners(corners, axes);
    const isInside = Math.max(...values) < 0 || (Math.min(...values) < 0 && phi < 0);
    material.forEach((part, n) => part.set(isInside ? properties[n][0] : properties[n][1]));
  },
);

/** The sharp interface method: a corridor of cut cells, made anew after every move of the front. */
export class Sharp implements Treatment {
  readonly isSmeared = false;
  readonly reach = EXTENSION_REACH;
  private now: FiniteVolumes;
  private spare: FiniteVolumes;
  private readonly remap: Remap;
  private readonly extension: Extension;
  private readonly filling: Call;

  constructor(
    private readonly cells: Cells,
    shape: FrontShape,
    frontVelocity: GridField,
    order: 2 | 3,
  ) {
    const { grid, medium } = cells;
    const lattice = new Lattice(grid);
    [this.now, this.spare] = [0, 1].map(() => new FiniteVolumes(cells, lattice, shape, order));
    this.remap = new Remap(cells);
    this.extension = new Extension(lattice, frontVelocity);
    const properties = [[1, 0], medium.densities, medium.viscosities, medium.stiffness];
    const { phi, corners } = shape;
    this.filling = grid.bind(fillBySide, { phi, corners, properties, material: cells.material.components });
  }

  fill(): void {
    this.filling.run();
    this.cells.grid.fillGhosts(this.cells.material);
  }

  start(velocity: readonly (number | Formula)[], time: number, adjust: () => void): void {
    this.adopt();
    const before = this.now.values.slice();
    adjust();
    this.remap.fromGrid(this.now);
    const changes = this.now.values.map((value, n) => value - before[n]);
    this.remap.fromFormulas(this.now, velocity, time);
    changes.forEach((change, n) => (this.now.values[n] += change));
  }

  begin(pushes: Pushes): void {
    this.now.begin(pushes);
  }

  correctFluxes(fluxes: readonly (readonly GridField[])[]): void {
    this.now.findRates(fluxes);
  }

  takeStage(stage: Stage, dt: number): void {
    this.now.takeStage(stage, dt);
  }

  setFrontVelocity(): void {
    this.extension.spread(this.now);
  }

  follow(): void {
    this.cut();
    this.remap.between(this.spare, this.now);
  }

  adopt(): void {
    this.cut();
    this.remap.fromGrid(this.now);
  }

  save(): SavedValues {
    return { cutCells: this.now.values.slice(0, VALUES * this.now.corridor.irregular) };
  }

  restore({ cutCells }: SavedValues): void {
    this.cut();
    this.now.values.set(cutCells as Float64Array);
  }

  private cut(): void {
    [this.now, this.spare] = [this.spare, this.now];
    this.now.cut(this.spare);
  }
}
