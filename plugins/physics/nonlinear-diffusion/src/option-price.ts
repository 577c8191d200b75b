import { Law } from "@isofront/expression";
import type { GridField } from "@isofront/grid";
import { component, InputError, PHYSICS, type Formula } from "@isofront/kernel";
import { z } from "zod";
import { checkLine, diffusing, needs, steppingOptions } from "./physics.js";

/** The least width of the initial peak in cells, at which a sum over the nodes still finds its weight to 1e-4. */
const PEAK_CELLS = 0.75;

const options = steppingOptions.extend({
  payoff: z.enum(["call", "put"]).default("call").describe("Which European option it is."),
  strike: z.number().positive().describe("E. The grid's x is ln(S/E), and the time is that left to expiry."),
  volatility: z.number().positive().describe("σ, per root of time."),
  interest: z.number().default(0).describe("r, per time."),
  dividend: z.number().default(0).describe("q, per time."),
  risk: z
    .number()
    .default(0)
    .describe(
      "μ = ±3 (C²R/2π)^⅓ for the cost C of trading and the premium R on risk: above 0 for the ask, below for the bid.",
    ),
  smoothing: z
    .number()
    .positive()
    .optional()
    .describe(
      "The time over which the payoff's kink is spread at the start. By default the least that grid and model allow.",
    ),
});

type Options = z.output<typeof options>;

/** The Dirac peak of the payoff's Γ, as a normal density. */
function smoothedPeak({ volatility, interest, dividend, risk, smoothing }: Options, h: number): Formula {
  // Above this Γ a bid's diffusivity is negative.
  const highest = risk < 0 ? (-0.75 / risk) ** 3 : Infinity;
  const leastWidth = Math.max(PEAK_CELLS * h, 2 / (Math.sqrt(2 * Math.PI) * highest));
  const span = smoothing ?? (leastWidth / volatility) ** 2;
  const [width, shift] = [volatility * Math.sqrt(span), (interest - dividend - volatility ** 2 / 2) * span];
  return {
    variesInTime: false,
    at: ([x]) => Math.exp(-(((x + shift) / width) ** 2) / 2) / (Math.sqrt(2 * Math.PI) * width),
  };
}

/** V(S) = ∫ max(±(S − E eˣ), 0) H dx at every node, by running sums from the end where the option is worthless. */
function transformBack(gamma: GridField, price: GridField, { payoff, strike }: Options): void {
  const grid = gamma.mesh;
  const [last, h, sign] = [grid.cells[0], grid.spacing[0], payoff === "call" ? 1 : -1];
  let [weight, moment] = [0, 0];
  for (let turn = 0; turn <= last; turn++) {
    const node = sign > 0 ? turn : last - turn;
    const [spot, share] = [
      strike * Math.exp(grid.coordinate(0, node, true)),
      h * gamma.values[gamma.origin + node],
    ];
    weight += share;
    moment += spot * share;
    price.values[price.origin + node] = sign * (spot * weight - moment);
  }
  grid.fillGhosts(price);
}

/** The `option-price` physics: the Gamma equation for H = S ∂²V/∂S², with β = (σ²/2)(1 + μ H^⅓) H (Kútik and Mikula). */
export const optionPrice = component({
  kind: PHYSICS,
  type: "option-price",
  description:
    "The risk-adjusted price of a European option, from the Gamma equation. With no risk it is that of Black and Scholes.",
  options,
  needs,
  create(given, injected) {
    const { grid } = injected;
    const { volatility, interest, dividend, risk } = given;
    checkLine(grid);
    if (!(grid.bounds.min[0] < 0 && grid.bounds.max[0] > 0))
      throw new InputError("x is ln(S/E), so the grid must hold 0. From −2 to 2 suits most options", [
        "type",
      ]);
    const span = injected.time.end - injected.time.start;
    const reach =
      3 * volatility * Math.sqrt(span) + Math.abs(interest - dividend + volatility ** 2 / 2) * span;
    if (Math.min(-grid.bounds.min[0], grid.bounds.max[0]) < reach) {
      injected.warnings.raise({
        id: "narrow grid of prices",
        what: "the grid ends within 3σ√t of where Γ peaks, so some of that leaks out and the price comes out too low",
        cure: `Let it reach ${reach.toPrecision(2)} or more to each side of 0.`,
      });
    }
    const problem = {
      name: "gamma",
      beta: new Law("sigma^2 / 2 * (1 + mu * cbrt(u)) * u", ["u"], { sigma: volatility, mu: risk }),
      firstOrder: true,
      drift: interest - dividend,
      growth: -dividend,
      source: 0,
      initial: smoothedPeak(given, grid.spacing[0]),
      ends: [{ value: 0 }, { value: 0 }],
      cure: "The model has no bid for so high a Γ. Raise smoothing, or bring risk nearer to 0.",
    };
    const physics = diffusing(problem, given, injected);
    const price = grid.field("price", { location: "nodes", ghosts: 1 });
    const update = (): GridField => (transformBack(grid.own(physics.fields.gamma()), price, given), price);
    return {
      ...physics,
      fields: { price: update, ...physics.fields },
      diagnostics: () => ({ priceAtStrike: grid.sample(update(), [0]), ...physics.diagnostics() }),
    };
  },
});
