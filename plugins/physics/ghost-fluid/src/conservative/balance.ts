/** What a step adds to the content of the cells: through the front, and through the wetted parts of their faces. */
import {
  flowInput,
  flowOutput,
  leavesVacuum,
  materialParameter,
  setState,
  stateAt,
  type ContactSolver,
  type GasState,
} from "@isofront/gas-dynamics";
import { fluxAt, fluxInput, turnedBack, waveState, withoutVoids } from "@isofront/gas-dynamics/internal";
import { cellMark } from "@isofront/grid";
import { fixed, helper, input, maximum, output, scalar, stencil, type Seen } from "@isofront/stencil";
import { dot } from "../neighbours.js";
import { stateOfContent } from "./content.js";
import { block, shareOf } from "./cut-cells.js";
import { carried } from "./velocity-gradient.js";

/** The shares of a cut cell, and of its low and high faces along each axis, that the first material fills. */
export const cutOutput = { isCut: output, share: output, low: [output], high: [output] } as const;

/**
 * The front in a cell is the vector nA that closes its wetted faces, so that a uniform pressure moves nothing. A Riemann
 * problem along n gives p* and u*. The first material gains the volume u*A·dt and loses p* times it as energy, and
 * p*nA·dt as momentum. The second has the opposite, but for the jump σκ in p*.
 */
export const exchangeAtFront = stencil(
  "conservative.exchange",
  {
    block,
    shareOf,
    stateAt,
    waveState,
    withoutVoids,
    leavesVacuum,
    dot,
    carried,
    cellMark,
    solve: fixed<ContactSolver>(),
    cells: [scalar],
    h: [scalar],
    dt: scalar,
    gravity: [scalar],
    areas: [input],
    surfaceTension: scalar,
    curvature: scalar,
    distance: input,
    media: [
      {
        material: materialParameter,
        flow: flowInput,
        gradient: [scalar],
        content: [output],
        frontPressure: output,
      },
    ],
    cut: cutOutput,
    unsolved: maximum,
    vacuum: maximum,
  },
  (cell) => {
    const { axes, h, dt, areas, distance, media, cut, shareOf, dot } = cell;
    const around = cell.block(distance, axes);
    const isCut = Math.min(...around) < 0 && Math.max(...around) > 0;
    cut.isCut.set(+isCut);
    if (!isCut) return;
    const share = shareOf([distance], axes);
    cut.share.set(share);
    const front = axes.map((a) => {
      const across = axes.filter((b) => b !== a);
      const [low, high] = [0, 1].map((k) =>
        shareOf([distance.shifted(a, k - 1), distance.shifted(a, k)], across),
      );
      cut.low[a].set(low);
      cut.high[a].set(high);
      return ((low - share) * areas[a].here + (share - high) * areas[a].at(a, 1)) / h[a];
    });
    const area = Math.hypot(...front);
    for (const { flow, frontPressure } of media) frontPressure.set(flow.pressure.here);
    if (!(area > 0)) return;

    const normal = front.map((part) => part * (1 / area));
    const jumps = [0, cell.surfaceTension * cell.curvature];
    const head = distance.here * dot(cell.gravity, normal);
    const toFront = normal.map((part, a) => Math.max(-0.5, Math.min((-distance.here * part) / h[a], 0.5)));
    const [left, right] = media.map(({ material, flow, gradient }, n): GasState => {
      const gas = material.laws(material.constants);
      const state = cell.withoutVoids(cell.stateAt(flow), gas);
      const side = cell.waveState(state, gas);
      return {
        ...side,
        velocity: dot(cell.carried(state.velocity, gradient, toFront), normal),
        pressure: side.pressure - head * side.density + jumps[n],
        stiffness: side.stiffness - jumps[n],
      };
    });
    const { found, pressure, velocity } = cell.solve(left, right);
    if (!found) {
      cell.unsolved.add(cell.cellMark(cell.index, cell.cells));
      if (cell.leavesVacuum(left, right)) cell.vacuum.add(cell.cellMark(cell.index, cell.cells));
      return;
    }
    media.forEach(({ content, frontPressure }, n) => {
      const [own, swept] = [pressure - jumps[n], velocity * area];
      const rates = [swept, 0, -own * swept, ...front.map((part) => -own * part)];
      content.forEach((amount, k) => amount.set(amount.here + (1 - 2 * n) * dt * rates[k]));
      frontPressure.set(own);
    });
  },
);

const faces = {
  h: [scalar],
  dt: scalar,
  gravity: [scalar],
  weight: scalar,
  areas: [input],
  fluxes: [fluxInput],
  content: [output],
} as const;

/** The wetted shares of a cell. */
interface Wetted {
  readonly share: number;
  readonly low: readonly number[];
  readonly high: readonly number[];
  /** The pressure on the cell's sides beside its low (0) or high (1) face along x, given that in the face's flux. */
  readonly sidePressure: (face: number, inFlux: number) => number;
}

/** A cell's content after the fluxes through its faces, gravity, and round an axis the pressure on its sides. */
const afterFluxes = helper(
  { fluxAt, turnedBack },
  ({ fluxAt, turnedBack }) =>
    ({ h, dt, gravity, weight, areas, fluxes, content }: Seen<typeof faces>, wetted: Wetted): number[] => {
      const rates = fluxes.map((fields, a) => {
        const [low, high] = [wetted.low[a], wetted.high[a]].map((share, k) => {
          const { mass, momentum, energy, pressure } = fluxAt(fields, a, k);
          const area = areas[a].at(a, k);
          return {
            passing: [0, mass, energy, ...turnedBack(momentum, a)].map((part) =>
              share > 0 ? share * area * part : 0,
            ),
            hoop: (area - weight) * wetted.sidePressure(k, pressure),
          };
        });
        const sides = fields.pressure ? (wetted.share * (high.hoop - low.hoop)) / h[a] : 0;
        const work = 0.5 * gravity[a] * (low.passing[1] + high.passing[1]);
        return low.passing.map(
          (part, n) => (part - high.passing[n]) / h[a] + (n === 2 ? work : n === 3 ? sides : 0),
        );
      });
      const after = content.map(
        ({ here }, n) => here + dt * rates.reduce((total, rate) => total + rate[n], 0),
      );
      const mass = 0.5 * (content[1].here + after[1]);
      return after.map((amount, n) => (n < 3 ? amount : amount + dt * gravity[n - 3] * mass));
    },
);

/** Advances the cells that lie wholly in a material, with all that touch them. `misfit` is how far a volume is from its cell's. */
export const advanceWhole = stencil(
  "conservative.advanceWhole",
  {
    ...faces,
    afterFluxes,
    block,
    stateAt,
    setState,
    stateOfContent,
    cellMark,
    cells: [scalar],
    least: scalar,
    material: materialParameter,
    distance: input,
    flow: flowOutput,
    misfit: maximum,
    badDensity: maximum,
    badPressure: maximum,
  },
  (cell) => {
    const { axes, weight, material, flow } = cell;
    if (Math.max(...cell.block(cell.distance, axes)) > 0) return;
    const whole = axes.map(() => 1);
    const content = cell.afterFluxes(cell, {
      share: 1,
      low: whole,
      high: whole,
      sidePressure: (_, inFlux) => inFlux,
    });
    cell.content.forEach((amount, n) => (n > 0 ? amount.set(content[n]) : undefined));
    const gas = material.laws(material.constants);
    const { state, holds } = cell.stateOfContent(content, cell.stateAt(flow), cell.least * weight, gas);
    if (holds) cell.setState(flow, state);
    const mark = holds || content[0] < cell.least * weight ? 0 : cell.cellMark(cell.index, cell.cells);
    cell.badDensity.add(content[1] > 0 ? 0 : mark);
    cell.badPressure.add(mark);
    cell.misfit.add(Math.abs(content[0] / weight - 1));
  },
);

/** Advances a material's content of the cells at the front. Their states follow once they are merged. */
export const advanceCut = stencil(
  "conservative.advanceCut",
  {
    ...faces,
    afterFluxes,
    isFirst: fixed<boolean>(),
    distance: input,
    frontPressure: input,
    cut: { isCut: scalar, share: scalar, low: [scalar], high: [scalar] },
  },
  (cell) => {
    const { cut, distance, frontPressure } = cell;
    if (cut.isCut === 0) return;
    const own = (share: number): number => (cell.isFirst ? share : 1 - share);
    const [low, high] = [cut.low.map(own), cut.high.map(own)];
    // The flux between a host and its merged cell cancels, so nothing holds its pressure to that of the flow.
    const sidePressure = (face: number, inFlux: number): number => {
      const [wet, next] = [[low, high][face][0], 2 * face - 1];
      if (distance.here > 0 || wet === 0) return frontPressure.here;
      if (distance.at(0, next) < 0) return wet * inFlux + (1 - wet) * frontPressure.here;
      return own(cut.share) < 1 ? frontPressure.here : frontPressure.at(0, next);
    };
    const wetted = { share: own(cut.share), low, high, sidePressure };
    const content = cell.afterFluxes(cell, wetted);
    cell.content.forEach((amount, n) => amount.set(content[n]));
  },
);
