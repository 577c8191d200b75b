/** How a material passes between the levels of a refined mesh. */
import {
  conservedOf,
  isPossible,
  stateOf,
  type EquationOfState,
  type FlowState,
} from "@isofront/gas-dynamics";
import type { ConservedForm, FluxLedger, GridField } from "@isofront/grid";
import { helper, type BoxList, type Call } from "@isofront/stencil";

function asState(values: readonly number[]): FlowState {
  return { density: values[0], velocity: values.slice(1, -1), pressure: values[values.length - 1] };
}

/** The values are density, velocity and pressure. Mass, momentum and energy are conserved, in that order. */
export function conservedForm({ laws }: EquationOfState): ConservedForm {
  return {
    conserved: helper(
      { laws, asState, conservedOf },
      ({ laws, asState, conservedOf }) =>
        (values, constants) => {
          const { mass, momentum, energy } = conservedOf(asState(values), laws(constants));
          return [mass, ...momentum, energy];
        },
    ),
    values: helper({ laws, stateOf }, ({ laws, stateOf }) => (held, constants) => {
      const conserved = { mass: held[0], momentum: held.slice(1, -1), energy: held[held.length - 1] };
      const { density, velocity, pressure } = stateOf(conserved, laws(constants));
      return [density, ...velocity, pressure];
    }),
    holds: helper(
      { laws, asState, isPossible },
      ({ laws, asState, isPossible }) =>
        (values, constants) =>
          isPossible(asState(values), laws(constants)),
    ),
  };
}

/** What passes through the faces along an axis in a step. An integrator advances it with the state, to weigh each stage. */
export interface Passage {
  readonly passed: GridField;
  readonly rate: GridField;
  /** Sets the rate to the fluxes, before they are written over. */
  readonly takeFluxes: Call;
  begin(): void;
  /** Enters it in the ledger. */
  end(): void;
}

export function preparePassage(
  ledger: FluxLedger,
  axis: number,
  fluxes: readonly GridField[],
  cells: BoxList,
): Passage {
  const [{ mesh: grid }] = fluxes;
  const [passed, rate] = ["passed", "flux"].map((name) => grid.field(name, { components: fluxes.length }));
  const copies = rate.components.map((part, n) => grid.assignment(part, fluxes[n], cells));
  const clears = passed.components.map((part) => grid.assignment(part, 0));
  const enter = ledger.bind(axis, passed.components);
  return {
    passed,
    rate,
    takeFluxes: { run: () => copies.map((copy) => copy(0)) },
    begin: () => clears.forEach((clear) => clear(0)),
    end() {
      // The last face of a periodic axis is the first.
      grid.fillGhosts(passed);
      enter(1);
    },
  };
}
