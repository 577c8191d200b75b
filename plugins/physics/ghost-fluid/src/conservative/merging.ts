/**
 * Merges the cells that a material fills less than half of with its own cells beside them, the hosts, along the normal.
 * Content only moves, so nothing is gained or lost. Distances here are those after the move of the front.
 */
import {
  flowInput,
  flowOutput,
  materialParameter,
  setState,
  stateAt,
  type FlowState,
} from "@isofront/gas-dynamics";
import { cellMark } from "@isofront/grid";
import { helper, input, maximum, output, scalar, stencil, type Input } from "@isofront/stencil";
import { contentOf, stateOfContent } from "./content.js";
import { metricParameter, volumeOf } from "./cut-cells.js";
import { carried } from "./velocity-gradient.js";

/** Each material's distance, with none left at 0. */
export const copyDistances = stencil(
  "conservative.copyDistances",
  { region: scalar, distances: [output] },
  ({ region, distances }) => {
    const size = Math.max(Math.abs(region), 1e-300);
    distances.forEach((distance, n) => distance.set(region < 0 === (n === 0) ? -size : size));
  },
);

/** The two neighbours along each axis, as an axis and a side. */
function around(axes: readonly number[]): number[][] {
  return axes.flatMap((a) => [-1, 1].map((side) => [a, side]));
}

/** The weight with which content passes from one cell to the next along an axis: the square of the normal's part. */
function pull(from: number, to: number, h: number): number {
  return (Math.max(from - to, 0) / h) ** 2 + 1e-9;
}

/** The fewest steps across faces from a cell to the material: 0, 1, or 2 for any more. */
const nearnessOf = helper({ around }, ({ around }) => (distance: Input, axes: readonly number[]): number => {
  if (distance.here < 0) return 0;
  return Math.min(...around(axes).map(([a, side]) => distance.at(a, side))) < 0 ? 1 : 2;
});

const neighbourhood = { around, pull, nearnessOf, h: [scalar], distance: input } as const;

/**
 * `perPull` is 1 over the sum of the weights towards the neighbours that are a step nearer, or 0 if there are none.
 * `centroid` is roughly that of the material's part, in cells from the centre.
 */
export const surveyCells = stencil(
  "conservative.survey",
  {
    ...neighbourhood,
    volumeOf,
    metric: metricParameter,
    volume: output,
    centroid: [output],
    perPull: output,
  },
  ({ axes, h, distance, around, pull, nearnessOf, volumeOf, metric, volume, centroid, perPull }) => {
    volume.set(volumeOf(distance, axes, metric));
    const changes = axes.map((a) => distance.at(a, 1) - distance.at(a, -1));
    const shift = (0.5 * (volume.here / metric.weight - 1)) / Math.max(Math.hypot(...changes), 1e-300);
    centroid.forEach((part, a) => part.set(shift * changes[a]));
    const own = nearnessOf(distance, axes);
    const total = around(axes).reduce(
      (all, [a, side]) =>
        all +
        (nearnessOf(distance.shifted(a, side), axes) < own
          ? pull(distance.here, distance.at(a, side), h[a])
          : 0),
      0,
    );
    perPull.set(total > 0 ? 1 / total : 0);
  },
);

/** The cells beside the material take the content of those a step further out. */
export const collectContent = stencil(
  "conservative.collect",
  { ...neighbourhood, perPull: input, content: [input], collected: [output] },
  ({ axes, h, distance, around, pull, nearnessOf, perPull, content, collected }) => {
    if (nearnessOf(distance, axes) !== 1) return;
    const shares = around(axes).map(([a, side]) =>
      nearnessOf(distance.shifted(a, side), axes) === 2
        ? pull(distance.at(a, side), distance.here, h[a]) * perPull.at(a, side)
        : 0,
    );
    content.forEach((amount, n) =>
      collected[n].set(
        around(axes).reduce((all, [a, side], k) => all + shares[k] * amount.at(a, side), amount.here),
      ),
    );
  },
);

/**
 * Each host pools its content with its share of that beside it, and takes the state of the whole. It keeps what is left
 * once those cells have their volumes back. The pool's `surplus` of volume over what the front encloses goes to them, so
 * that it stays at the front. A host whose pool has no possible state keeps its former one.
 */
export const poolContent = stencil(
  "conservative.pool",
  {
    ...neighbourhood,
    stateAt,
    setState,
    contentOf,
    stateOfContent,
    carried,
    centroid: [input],
    gradient: [scalar],
    least: scalar,
    weight: scalar,
    material: materialParameter,
    volume: input,
    perPull: input,
    collected: [input],
    content: [output],
    flow: flowOutput,
    surplus: output,
  },
  (cell) => {
    const { axes, h, distance, material, volume, flow } = cell;
    if (distance.here > 0) return;
    const guests = cell.around(axes).map(([a, side]) => ({
      isGuest: distance.at(a, side) > 0,
      share: cell.pull(distance.at(a, side), distance.here, h[a]) * cell.perPull.at(a, side),
      at: (field: Input): number => field.at(a, side),
      offset: cell.centroid.map((part, b) => part.at(a, side) + (a === b ? side : 0)),
    }));
    const overGuests = (of: (guest: (typeof guests)[0]) => number): number =>
      guests.reduce((total, guest) => total + (guest.isGuest ? guest.share * of(guest) : 0), 0);
    const pool = cell.content.map(({ here }, n) => here + overGuests(({ at }) => at(cell.collected[n])));
    const enclosed = volume.here + overGuests(({ at }) => at(volume));
    const centroid = cell.centroid.map(
      ({ here }, b) =>
        (volume.here * here + overGuests(({ at, offset }) => at(volume) * offset[b])) / enclosed,
    );
    const moved = (state: FlowState, offset: readonly number[]): FlowState => ({
      ...state,
      velocity: cell.carried(state.velocity, cell.gradient, offset),
    });
    const gas = material.laws(material.constants);
    const former = moved(cell.stateAt(flow), centroid);
    const { state, holds } = cell.stateOfContent(pool, former, cell.least * cell.weight, gas);
    if (holds)
      cell.setState(
        flow,
        moved(
          state,
          centroid.map((part) => -part),
        ),
      );

    const shares = overGuests(() => 1);
    const surplus = shares > 0 ? (pool[0] - enclosed) / Math.max(shares, 0.5) : 0;
    cell.surplus.set(surplus);
    cell.content.forEach((amount, n) => {
      const returned = overGuests(
        ({ at, offset }) =>
          Math.max(0, at(volume) + surplus) * cell.contentOf(moved(cell.stateAt(flow), offset), gas)[n],
      );
      amount.set(pool[n] - returned);
    });
  },
);

/** The cells beside the material get their volumes back, in the states of their hosts. Content with no way to one is `stranded`. */
export const returnContent = stencil(
  "conservative.return",
  {
    ...neighbourhood,
    stateAt,
    contentOf,
    carried,
    centroid: [scalar],
    gradient: [input],
    cellMark,
    cells: [scalar],
    material: materialParameter,
    volume: scalar,
    perPull: scalar,
    surplus: input,
    flow: flowInput,
    content: [output],
    stranded: maximum,
  },
  (cell) => {
    const { axes, h, distance, material, content, perPull } = cell;
    if (distance.here < 0) return;
    if (perPull === 0) {
      if (content[0].here !== 0 || content[1].here !== 0)
        cell.stranded.add(cell.cellMark(cell.index, cell.cells));
      return;
    }
    const gas = material.laws(material.constants);
    const parts = cell.around(axes).map(([a, side]) => {
      const share = cell.pull(distance.here, distance.at(a, side), h[a]) * perPull;
      const volume = share * Math.max(0, cell.volume + cell.surplus.at(a, side));
      const host = cell.stateAt(cell.flow, a, side);
      const gradient = cell.gradient.map((part) => part.at(a, side));
      const offset = cell.centroid.map((part, b) => part - (a === b ? side : 0));
      const amounts = cell.contentOf(
        { ...host, velocity: cell.carried(host.velocity, gradient, offset) },
        gas,
      );
      return amounts.map((amount) => (distance.at(a, side) < 0 ? volume * amount : 0));
    });
    content.forEach((amount, n) => amount.set(parts.reduce((total, part) => total + part[n], 0)));
  },
);

/**
 * Where a piece of the other material has vanished, a material's volume no longer fits its cells. This spreads the misfit
 * by moving volume between them, each part with its share of the content, which changes no uniform state.
 */
export const spreadMisfit = stencil(
  "conservative.spread",
  { around, inner: [input], weight: input, distance: input, content: [input], spread: [output] },
  ({ axes, around, inner, weight, distance, content, spread }) => {
    if (distance.here > 0) return;
    const [volume] = content;
    const parts = around(axes).map(([a, side]) => {
      const isOpen = distance.at(a, side) < 0 && inner[a].at(a, Math.max(side, 0)) > 0;
      const misfit = (k: number): number => {
        const ratio = volume.at(a, k) / weight.at(a, k) - 1;
        const cell = distance.shifted(a, k);
        return Math.max(...around(axes).map(([b, way]) => cell.at(b, way))) < 0 ? ratio : 0;
      };
      const inflow =
        ((misfit(side) - misfit(0)) * Math.min(weight.here, weight.at(a, side))) / (8 * axes.length);
      const source = inflow > 0 ? volume.at(a, side) : volume.here;
      const share = isOpen && source > 0 ? Math.max(-0.1, Math.min(inflow / source, 0.1)) : 0;
      return content.map((amount) => share * (inflow > 0 ? amount.at(a, side) : amount.here));
    });
    content.forEach((amount, n) =>
      spread[n].set(parts.reduce((total, part) => total + part[n], amount.here)),
    );
  },
);

export const adoptSpread = stencil(
  "conservative.adoptSpread",
  { distance: scalar, spread: [scalar], content: [output] },
  ({ distance, spread, content }) => {
    if (distance < 0) content.forEach((amount, n) => amount.set(spread[n]));
  },
);
