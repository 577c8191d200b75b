import { FRONT_POINTS, type FrontSide } from "@isofront/front-tracking";
import { exact, linearised, natural, RIEMANN_SOLVER, twoShock, type FlowState } from "@isofront/gas-dynamics";
import { COUPLING, type CompressibleProblem } from "@isofront/ghost-fluid";
import { component, InputError, part, token, type Point } from "@isofront/kernel";
import { z } from "zod";
import { CORRECTORS } from "./correctors.js";
import { checkLines } from "./lines.js";
import { SUBDOMAIN, type Subdomain } from "./subdomain.js";
import { TrackedContact } from "./tracked-contact.js";

/** The flow at a tracked front, between two steps. */
export interface FrontFlow {
  /** The state on one side of each point, in the order of `FrontPoints`. */
  statesOn(side: FrontSide): FlowState[];
  /** The state of one side at a place, from that side's data alone. Beyond the front, that of the nearest place on it. */
  stateAt(place: Point, side: FrontSide): FlowState | undefined;
}

/** Gives the states that the front's points carry. */
export const FRONT_FLOW = token<FrontFlow>("front flow", { hint: "Give euler the coupling front-states." });

/** The `front-states` coupling. */
export const frontStates = component({
  kind: COUPLING,
  type: "front-states",
  description:
    "Front tracking with states: each point of a tracked front carries the state of both materials, and stands in for what lies beyond it.",
  options: z.strictObject({
    corrector: z
      .enum(["riemann", "moc", "cheap-moc"])
      .default("riemann")
      .describe(
        "How the waves that reach a point change it: by Riemann problems, or along characteristics by the trapezoidal or the rectangle rule.",
      ),
    predictor: part(RIEMANN_SOLVER, [exact, twoShock, linearised, natural])
      .prefault(exact())
      .describe("Solves the Riemann problems at the front."),
    profile: z
      .enum(["incoming", "limited"])
      .default("incoming")
      .describe(
        "The flow along the normal: the wave that runs towards the front, spread evenly over a cell, or the paper's limited slopes, with which a slow, curved front is unstable.",
      ),
  }),
  needs: { points: FRONT_POINTS },
  provides: { flow: FRONT_FLOW, subdomain: SUBDOMAIN },
  create({ corrector, predictor, profile }, { points }) {
    if (!predictor.contact)
      throw new InputError(
        `${predictor.name} gives a flux, but no state at the front. Choose exact or two-shock`,
        ["predictor"],
      );
    let contact: TrackedContact;
    const flow: FrontFlow = {
      statesOn: (side) => contact.statesOn(side),
      stateAt: (place, side) => contact.stateAt(place, side),
    };
    return {
      flow,
      subdomain: {
        trim: (own) => contact.subdomain.trim(own),
        send: (strip) => contact.subdomain.send(strip),
        receive: (parcel) => contact.subdomain.receive(parcel),
        settle: () => contact.subdomain.settle(),
      } satisfies Subdomain,
      prepare(problem: CompressibleProblem) {
        checkLines(problem, "front-states");
        if (problem.regions.length > 1)
          throw new InputError("front-states is for two materials. Use front-flux", ["coupling"]);
        const choices = { predictor, corrector: CORRECTORS[corrector], profile };
        return (contact = new TrackedContact(problem, points, choices));
      },
    };
  },
});
