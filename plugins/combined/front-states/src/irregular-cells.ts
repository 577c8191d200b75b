import { Growing } from "@isofront/geometry";
import type { CutLattice } from "./cut-lattice.js";
import type { Lines } from "./lines.js";
import { DENSITY, PRESSURE, VELOCITY, type Setting, type SideStates } from "./setting.js";

/**
 * Advances the cells whose stencil the front cuts (Glimm, Grove and Zhang, 2002, section 4.3). The entries beyond the
 * front are replaced by the whole state at the nearest crossing, with its pressure carried hydrostatically.
 * Weakness: that state stands for places a cell or so away, an error of ρc·h·∂u/∂n in p that damps slow motion.
 */
export class IrregularCells {
  private readonly setting: Setting;
  /** For each medium, the places of the cells in this sweep. */
  private readonly places = [new Growing(Int32Array), new Growing(Int32Array)];
  private readonly state: Float64Array;
  private states: SideStates = [];
  /** The line of the grid at hand: its axis, and the place of its index 0. */
  private axis = 0;
  private base = 0;

  constructor(
    private readonly lattice: CutLattice,
    private readonly lines: readonly Lines[],
  ) {
    this.setting = lattice.setting;
    this.state = new Float64Array(this.setting.width);
  }

  /**
   * Takes the irregular cells out of the regular sweep along an axis, and poses their lines. Ghosts must be filled.
   * @param states - Those that the points of the front had at the start of the step.
   */
  gather(axis: number, states: SideStates, dt: number): void {
    const { lattice, lines, places } = this;
    const { media } = this.setting.problem;
    this.states = states;
    for (const each of lines) each.begin(dt);
    for (const each of places) each.length = 0;
    this.forEachNearCut(axis, lines[0].reach, (place, index) => {
      const side = lattice.sideAt(place);
      const active = media[side].active.values;
      if (active[place] === 0) return;
      active[place] = 0;
      places[side].push(place);
      this.pose(index, side);
    });
  }

  /** Gives them their new states. */
  scatter(): void {
    const { width, values, problem } = this.setting;
    this.lines.forEach((lines, side) => {
      const places = this.places[side].view();
      const results = lines.finish((line) => this.lattice.positionAt(places[line]));
      const active = problem.media[side].active.values;
      for (let line = 0; line < places.length; line++) {
        for (let n = 0; n < width; n++)
          values[side][n][places[line]] = results[width * line + this.slotOf(n)];
        active[places[line]] = 1;
      }
    });
  }

  private forEachNearCut(axis: number, reach: number, visit: (place: number, index: number) => void): void {
    const { lattice, setting } = this;
    const { used } = lattice.crossings[axis];
    const count = setting.grid.cells[axis];
    this.axis = axis;
    for (let n = 0; n < used.length; n++) {
      const low = lattice.indexAt(used.values[n], axis);
      this.base = used.values[n] - low * lattice.strides[axis];
      for (let k = low + 1 - reach; k <= low + reach; k++) {
        const index = setting.wrapped(axis, k);
        if (index >= 0 && index < count) visit(this.placeAt(index), index);
      }
    }
  }

  private placeAt(index: number): number {
    return this.base + this.lattice.strides[this.axis] * this.setting.wrapped(this.axis, index);
  }

  /** Where a part of the state goes on a line, whose own velocity comes first. */
  private slotOf(part: number): number {
    const along = VELOCITY + this.axis;
    return part === along ? VELOCITY : part >= VELOCITY && part < along ? part + 1 : part;
  }

  /** The first crossing between a cell and the next one up (1) or down (−1), or −1. */
  private crossingFrom(index: number, way: number): number {
    return this.lattice.firstCrossing(this.axis, this.placeAt(way > 0 ? index : index - 1), way);
  }

  private pose(index: number, side: number): void {
    const { setting, axis } = this;
    const lines = this.lines[side];
    const toLow = this.fill(index, side, -1);
    const toHigh = this.fill(index, side, 1);
    const last = setting.grid.cells[axis] - 1;
    lines.layAlongGrid(axis, index);
    if (setting.isWall[2 * axis] && toLow > index) this.mirror(lines, -index, -1);
    if (setting.isWall[2 * axis + 1] && toHigh > last - index) this.mirror(lines, last - index, 1);
    lines.add(setting.h[axis], setting.gravity[axis]);
  }

  /** Fills one half of a cell's line, and returns how many entries lie before the front. */
  private fill(index: number, side: number, way: number): number {
    const { setting, state, axis } = this;
    const { width } = setting;
    const { cells, reach } = this.lines[side];
    const values = setting.values[side];
    for (let k = 0; ; k++) {
      const place = this.placeAt(index + way * k);
      for (let n = 0; n < width; n++) cells[width * (reach + way * k) + this.slotOf(n)] = values[n][place];
      if (k === reach) return k;
      const crossing = this.crossingFrom(index + way * k, way);
      if (crossing < 0) continue;
      const share = this.lattice.shares.values[crossing];
      const depth = way > 0 ? share : 1 - share;
      for (let n = 0; n < width; n++) state[n] = 0;
      this.lattice.addCrossing(state, 1, this.states[side], crossing);
      const rise = state[DENSITY] * setting.gravity[axis] * setting.h[axis] * way;
      for (let beyond = 1; k + beyond <= reach; beyond++) {
        const at = width * (reach + way * (k + beyond));
        for (let n = 0; n < width; n++) cells[at + this.slotOf(n)] = state[n];
        cells[at + PRESSURE] += (beyond - depth) * rise;
      }
      return k;
    }
  }

  /** The ghosts of a wall may mirror cells beyond the front, so a line that reaches one mirrors its own entries. */
  private mirror({ cells, reach, open }: Lines, outermost: number, way: number): void {
    const { width, h, gravity } = this.setting;
    if (outermost === 0) open[(way + 1) / 2] = 0;
    const rise = cells[width * (reach + outermost) + DENSITY] * gravity[this.axis] * h[this.axis] * way;
    for (let layer = 1; Math.abs(outermost) + layer <= reach; layer++) {
      const to = width * (reach + outermost + way * layer);
      const from = width * (reach + outermost - way * (layer - 1));
      for (let n = 0; n < width; n++) cells[to + n] = cells[from + n];
      cells[to + VELOCITY] *= -1;
      cells[to + PRESSURE] += (2 * layer - 1) * rise;
    }
  }
}
