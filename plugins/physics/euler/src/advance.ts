/** The two ways in which fluxes advance a material: by a sweep along each axis, or by the method of lines. */
import {
  conservedOf,
  eachConserved,
  flowInput,
  flowOutput,
  isPossible,
  materialParameter,
  setState,
  stateAt,
  stateOf,
  type Conserved,
  type GasScheme,
} from "@isofront/gas-dynamics";
import { turned, turnedFlow } from "@isofront/gas-dynamics/internal";
import { cellMark, type GridField } from "@isofront/grid";
import type { Step, TimeIntegrator } from "@isofront/kernel";
import { fixed, helper, maximum, output, scalar, stencil, type Position, type Seen } from "@isofront/stencil";
import { balance, inflowRate, type Faces, type Terms } from "./faces.js";
import type { Material } from "./material.js";
import { preparePassage, type Passage } from "./refinement.js";

const target = {
  cells: [scalar],
  material: materialParameter,
  distance: scalar,
  active: scalar,
  flow: flowOutput,
  badDensity: maximum,
  badPressure: maximum,
} as const;

/** Gives an active cell a new state. If that is impossible the cell keeps its old one, and a real cell is marked. */
const settle = helper(
  { stateOf, setState, isPossible, cellMark },
  ({ stateOf, setState, isPossible, cellMark }) =>
    (cell: Seen<typeof target> & Position, held: Conserved): void => {
      const gas = cell.material.laws(cell.material.constants);
      const state = stateOf(held, gas);
      const holds = isPossible(state, gas);
      if (holds && cell.active > 0) setState(cell.flow, state);
      const mark = !holds && cell.distance < 0 && cell.active > 0 ? cellMark(cell.index, cell.cells) : 0;
      cell.badDensity.add(held.mass > 0 ? 0 : mark);
      cell.badPressure.add(mark);
    },
);

const applyFluxes = stencil(
  "euler.sweep",
  { ...target, settle, stateAt, conservedOf, eachConserved, inflowRate, dt: scalar, balance },
  (cell) => {
    const { dt, material } = cell;
    const held = cell.conservedOf(cell.stateAt(cell.flow), material.laws(material.constants));
    const rate = cell.inflowRate(cell.balance, held.mass, 0.5 * dt);
    cell.settle(
      cell,
      cell.eachConserved([held, rate], ([value, change]) => value + dt * change),
    );
  },
);

function targetOf({
  grid,
  material,
  distance,
  active,
  flow,
}: Material): Pick<Material, "material" | "distance" | "active" | "flow"> & { cells: readonly number[] } {
  return { cells: grid.cells, material, distance, active, flow };
}

/** Prepares the sweep of a material along an axis: the fluxes through its faces, and then their balance in each cell. */
export function prepareSweep(
  medium: Material,
  faces: Faces,
  scheme: GasScheme,
  axis: number,
): (step: Step) => void {
  const { find, balance, fluxes } = faces.bind(medium, axis, { scheme });
  const enter = medium.ledger?.bind(axis, fluxes);
  const args = { ...targetOf(medium), flow: turnedFlow(medium.flow, axis), dt: faces.dt, balance };
  const apply = medium.grid.bind(applyFluxes, args, medium.cells);
  return ({ time, dt }) => {
    medium.fillGhosts(time);
    find();
    enter?.(dt);
    medium.insistPossible(apply.run());
  };
}

const conservedOutput = { mass: output, momentum: [output], energy: output } as const;

const toConserved = stencil(
  "euler.toConserved",
  { stateAt, conservedOf, material: materialParameter, flow: flowInput, held: conservedOutput },
  ({ stateAt, conservedOf, material, flow, held }) => {
    const { mass, momentum, energy } = conservedOf(stateAt(flow), material.laws(material.constants));
    held.mass.set(mass);
    held.momentum.forEach((part, a) => part.set(momentum[a]));
    held.energy.set(energy);
  },
);

const fromConserved = stencil(
  "euler.fromConserved",
  { ...target, settle, held: { mass: scalar, momentum: [scalar], energy: scalar } },
  (cell) => cell.settle(cell, cell.held),
);

const addRate = stencil(
  "euler.rate",
  { inflowRate, isFirst: fixed<boolean>(), density: scalar, balance, rate: conservedOutput },
  ({ inflowRate, isFirst, density, balance, rate }) => {
    const { mass, momentum, energy } = inflowRate(balance, density, 0);
    const changes = [mass, energy, ...momentum];
    [rate.mass, rate.energy, ...rate.momentum].forEach((part, n) =>
      part.set(changes[n] + (isFirst ? 0 : part.here)),
    );
  },
);

/** Prepares a step of a material by an integrator, with the fluxes along all axes at once. */
export function prepareLines(
  medium: Material,
  faces: Faces,
  terms: Terms,
  integrator: TimeIntegrator,
): (step: Step) => void {
  const { grid, cells, flow, material } = medium;
  const [state, rates] = ["conserved", "rate"].map((name) =>
    grid.field(name, { components: grid.dimension + 2 }),
  );
  const partsOf = (
    { components: [mass, energy, ...momentum] }: GridField,
    axis = 0,
  ): { mass: GridField; energy: GridField; momentum: GridField[] } => ({
    mass,
    energy,
    momentum: turned(momentum, axis),
  });
  const gather = grid.bind(toConserved, { material, flow, held: partsOf(state) }, cells);
  const scatter = grid.bind(fromConserved, { ...targetOf(medium), held: partsOf(state) }, cells);
  const passages: Passage[] = [];
  const calls = grid.axes.flatMap((axis) => {
    const { find, balance, fluxes } = faces.bind(medium, axis, terms);
    const args = { isFirst: axis === 0, density: flow.density, balance, rate: partsOf(rates, axis) };
    if (medium.ledger) passages.push(preparePassage(medium.ledger, axis, fluxes, cells));
    return [
      { run: find },
      grid.bind(addRate, args, cells),
      ...(medium.ledger ? [passages[axis].takeFluxes] : []),
    ];
  });
  const stepper = integrator.stepper({
    state: [state, ...passages.map(({ passed }) => passed)],
    rates: [rates, ...passages.map(({ rate }) => rate)],
    subset: cells,
    evaluate(time) {
      medium.insistPossible(scatter.run());
      medium.fillGhosts(time);
      for (const call of calls) call.run();
    },
  });
  return (step) => {
    gather.run();
    for (const each of passages) each.begin();
    stepper.advance(step);
    for (const each of passages) each.end();
    medium.insistPossible(scatter.run());
  };
}
