import type { Grid, GridField } from "@isofront/grid";
import {
  BoxList,
  Constant,
  scaled,
  shifted,
  Variable,
  type Block,
  grown,
  type Box,
  type Call,
  type Source,
} from "@isofront/stencil";
import { disjoint, folded, rescaled } from "./box-sets.js";
import type { Cargo, PatchLevel } from "./patch-level.js";
import { copy, enter, PLAIN, prolong, reflux, restrict } from "./transfer-stencils.js";

const partsOf = ({ fields }: Cargo): GridField[] => fields.flatMap(({ components }) => components);
const isBlock = (source: Source): source is Block => typeof source === "object" && "layout" in source;
const runAll = (calls: readonly Call[]): void => calls.forEach((call) => call.run());

/** Where each fine cell lies from the centre of volume of its coarse one, in coarse cells, and the farthest of them. */
function offsetTables(fine: Grid, ratio: number): { offsets: Block[]; spans: Block[] } {
  const weight = fine.weights.cell;
  const weightAt = (axis: number, i: number): number =>
    axis === 0 && isBlock(weight) ? weight.values[weight.origin + i] || 1 : 1;
  const siblings = (axis: number, i: number): number[] => {
    const weights = Array.from({ length: ratio }, (_, k) =>
      weightAt(axis, ratio * Math.floor(i / ratio) + k),
    );
    const centre =
      weights.reduce((sum, each, k) => sum + each * k, 0) / weights.reduce((sum, each) => sum + each);
    return weights.map((_, k) => (k - centre) / ratio);
  };
  return {
    offsets: fine.axes.map((axis) => fine.table(axis, (i) => siblings(axis, i).at(i % ratio)!)),
    spans: fine.axes.map((axis) => fine.table(axis, (i) => Math.max(...siblings(axis, i).map(Math.abs)))),
  };
}

/** All that passes between a level and the next coarser one. */
export class Link {
  /** Coarse cells: those under the patches, those that the rim is found from, and those below and above the patches. */
  private readonly covered: BoxList;
  private readonly underRim: BoxList;
  private readonly beside: readonly (readonly BoxList[])[];
  /** The fine cells that a regrid has added. */
  private readonly added: BoxList;
  private readonly share = new Variable();
  private readonly tables: ReturnType<typeof offsetTables>;
  private readonly up: readonly number[];
  private readonly down: readonly number[];
  private readonly calls: Record<"remember" | "fillRim" | "fillAdded" | "synchronise", Call[]> = {
    remember: [],
    fillRim: [],
    fillAdded: [],
    synchronise: [],
  };

  constructor(
    private readonly coarse: PatchLevel,
    private readonly fine: PatchLevel,
    ratio: number,
  ) {
    const { axes, dimension } = coarse.grid;
    const list = (): BoxList => new BoxList(dimension, []);
    [this.covered, this.underRim, this.added] = [list(), list(), list()];
    this.beside = axes.map(() => [list(), list()]);
    [this.up, this.down] = [ratio, 1 / ratio].map((factor) => axes.map(() => factor));
    this.tables = offsetTables(fine.grid, ratio);
    this.follow();
  }

  /** Joins the same cargo on the two levels. */
  bind(below: Cargo, above: Cargo): void {
    const { coarse, fine, calls, up, down, tables } = this;
    const { form: laws = PLAIN, constants = [], where } = below;
    const form = { ...laws, constants };
    const [coarseParts, fineParts] = [below, above].map(partsOf);
    const earlier = coarse.grid.field("earlier", { components: coarseParts.length }).components;
    const fromAbove = (block: Block): Block => scaled(block, down);
    const profile = { ...tables, coarse: coarseParts.map(fromAbove), fine: fineParts };
    calls.remember.push(coarse.grid.bind(copy, { from: coarseParts, to: earlier }, this.underRim));
    calls.fillAdded.push(
      fine.grid.bind(prolong, { ...profile, form, where: undefined, earlier: undefined }, this.added),
    );
    // The rim need conserve nothing, so its values are interpolated as they are.
    const inRim = {
      form: { ...PLAIN, holds: laws.holds, constants },
      where: where !== undefined && isBlock(where) ? fromAbove(where) : where,
      earlier: { share: this.share, values: earlier.map(fromAbove) },
    };
    calls.fillRim.push(fine.grid.bind(prolong, { ...profile, ...inRim }, fine.rim));
    const weight = this.fromBelow(fine.grid.weights.cell);
    const means = { form, counts: up, weight, fine: fineParts.map((part) => scaled(part, up)) };
    calls.synchronise.push(coarse.grid.bind(restrict, { ...means, coarse: coarseParts }, this.covered));
    for (const axis of coarse.grid.axes) if (below.passed[axis]) this.bindReflux(below, above, axis);
  }

  /** Keeps the coarse values from the start of their step. */
  remember(): void {
    runAll(this.calls.remember);
  }

  /** Sets the rim to the coarse values, a share of the way through their last step. */
  fillRim(share: number): void {
    this.share.value = share;
    runAll(this.calls.fillRim);
    this.fine.fillGhosts();
  }

  /** Gives the coarse level what the fine one found, once both have reached the same time. */
  synchronise(): void {
    runAll(this.calls.synchronise);
    this.coarse.announce();
  }

  /** Gives the fine level new patches, and their new cells and rim the coarse values. */
  regrid(patches: readonly Box[]): void {
    const { fine } = this;
    const before = fine.patches.boxes;
    fine.cover(patches);
    this.added.boxes = disjoint([...patches, ...fine.rim.boxes], before);
    runAll(this.calls.fillAdded);
    this.follow();
  }

  /** Brings the lists up to date with the patches of both levels. */
  follow(): void {
    const { coarse, fine, up, down } = this;
    const { grid } = coarse;
    const covered = (this.covered.boxes = fine.patches.boxes.map((patch) => rescaled(patch, down)));
    coarse.visible.boxes = disjoint(coarse.patches.boxes, covered);
    if (fine.isFinest) fine.visible.boxes = fine.patches.boxes;
    const ones = grid.axes.map(() => 1);
    this.underRim.boxes = disjoint(fine.rim.boxes.map((each) => grown(rescaled(each, down), ones)));
    for (const axis of grid.axes) {
      if (!coarse.cargo.some(({ passed }) => passed[axis])) continue;
      const moved = (each: Box, steps: number): Box =>
        grown(
          each,
          grid.axes.map((a) => (a === axis ? -steps : 0)),
          grid.axes.map((a) => (a === axis ? steps : 0)),
        );
      const [below, above] = [-1, 1].map((way, side) => {
        const shiftedBoxes = covered.map((each) => moved(each, way));
        return (this.beside[axis][side].boxes = disjoint(folded(shiftedBoxes, grid), covered));
      });
      const faces = (coarse.innerEdges[axis].boxes = [...below.map((each) => moved(each, 1)), ...above]);
      const thinned = up.map((ratio, a) => (a === axis ? 1 - ratio : 0));
      fine.ownEdges[axis].boxes = faces.map((each) => grown(rescaled(each, up), [], thinned));
    }
  }

  /** A weight of the fine grid as the coarse one sees it, some coarse cells along an axis. */
  private fromBelow(weight: Source, axis = 0, steps = 0): Source {
    return isBlock(weight) ? scaled(shifted(weight, axis, steps * this.up[axis]), this.up) : weight;
  }

  private bindReflux(below: Cargo, above: Cargo, axis: number): void {
    const { coarse, fine, calls, up } = this;
    const { grid } = coarse;
    const { form = PLAIN, constants = [], where = new Constant(-1) } = below;
    const common = {
      form: { ...form, constants },
      counts: up.map((ratio, a) => (a === axis ? 1 : ratio)),
      volume: grid.weights.cell,
      where,
      cell: partsOf(below),
    };
    this.beside[axis].forEach((cells, side) => {
      // A cell below a patch meets it at its own high face.
      const face = 1 - side;
      const area = grid.weights.face[axis];
      const accounts = {
        coarse: {
          area: isBlock(area) ? shifted(area, axis, face) : area,
          passed: below.passed[axis]!.map((part) => shifted(part, axis, face)),
        },
        fine: {
          area: this.fromBelow(fine.grid.weights.face[axis], axis, face),
          passed: above.passed[axis]!.map((part) => this.fromBelow(part, axis, face)),
        },
      };
      const inward = (2 * side - 1) / grid.spacing[axis];
      calls.synchronise.push(grid.bind(reflux, { ...common, ...accounts, inward }, cells));
    });
    const clear = ({ grid }: PatchLevel, { passed }: Cargo, faces: BoxList): Call =>
      grid.bind(
        enter,
        { keeps: 0, duration: 0, fluxes: passed[axis]!.map(() => 0), passed: passed[axis]! },
        faces,
      );
    calls.synchronise.push(
      clear(coarse, below, coarse.innerEdges[axis]),
      clear(fine, above, fine.ownEdges[axis]),
    );
  }
}
