import { prepareExtension } from "@isofront/distance";
import { ScalarBoundaries, type Grid, type GridField } from "@isofront/grid";
import { bdf2Span } from "@isofront/incompressible";
import { formatPoint, InputError, type Step } from "@isofront/kernel";
import { Coefficients, FrontSpeed, prepareFrontValue, rippleRates } from "@isofront/poisson";
import { Variable, type Call } from "@isofront/stencil";
import { PHASES, type Options } from "./options.js";
import { accept, findCutFluxes, findGradients, findSpeed, predict, setInitial } from "./stencils.js";

/** Sweeps of the extension: enough to cross a narrow band at the start, and to keep up with the front after that. */
const [FIRST_SWEEPS, SWEEPS] = [32, 8];

/** The temperature of both phases, and the speed that it gives the front. */
export class Heat {
  readonly temperature: GridField;
  readonly speed: FrontSpeed;
  readonly boundaries: ScalarBoundaries;
  readonly coefficients: Coefficients;
  /** All that a step hands to the next. */
  readonly fields: readonly GridField[];
  /** The time in which heat crosses a quarter of a cell's area, in the faster phase. */
  readonly cellTime: number;
  /** The rate of the fastest ripple on the front. */
  decay = 0;
  private readonly dt = new Variable();
  private readonly tau = new Variable();
  private readonly absorptions = PHASES.map(() => new Variable());
  private readonly solve: (time: number) => number;
  private readonly extensions: ((sweeps: number) => void)[];
  private readonly cuts: readonly GridField[];
  private readonly initials: Coefficients;
  private readonly calls: Record<"initial" | "predict" | "accept" | "fluxes" | "gradients", Call> & {
    speed: Call<{ decay: number }>;
  };

  constructor(
    private readonly grid: Grid,
    private readonly options: Options,
    phi: GridField,
  ) {
    const { meltingTemperature: melting, latentHeat, solid, solver } = options;
    const phases = PHASES.map((key) => options[key]);
    const boundaries = (this.boundaries = new ScalarBoundaries(grid, options.boundaries));
    const temperature = (this.temperature = grid.field("temperature", {
      ghosts: 1,
      boundary: boundaries.reflected,
    }));
    const solution = grid.field("temperature", { ghosts: 1, boundary: boundaries.held });
    const [trend, before, inside, outside, load] = [
      "temperature.trend",
      "distance.before",
      "inside.gradient",
      "outside.gradient",
      "load",
    ].map((name) => grid.field(name, { ghosts: 1 }));
    const gradients = [inside, outside];
    this.speed = new FrontSpeed(grid, load);
    this.fields = [temperature, trend, before, ...gradients, ...this.speed.fields];
    this.cellTime =
      Math.min(...grid.spacing) ** 2 / Math.max(...phases.map((p) => (4 * p.conductivity) / p.capacity));
    [this.coefficients, this.initials] = [new Coefficients(grid), new Coefficients(grid)];
    const sources = PHASES.map((key) => this.coefficients.add(options[key].source, [key, "source"]));
    const initial = PHASES.map((key) => this.initials.add(options[key].initial ?? melting, [key, "initial"]));

    const [within, beyond] = phases.map(({ conductivity }, n) => ({
      coefficient: conductivity,
      absorption: this.absorptions[n],
      source: load,
    }));
    this.solve = prepareFrontValue({
      solution,
      distance: phi,
      boundaries,
      solver,
      inside: within,
      outside: beyond,
      value: melting,
      tolerance: 1e-9,
      cure: "Check the boundary values, then try a smaller time.maxStep.",
    });
    this.extensions = PHASES.map((key, n) => prepareExtension(gradients[n], phi, key));
    const front = { h: grid.spacing, inner: grid.innerFaces, phi };
    const { dt, tau } = this;
    const capacities = phases.map(({ capacity }) => capacity);
    const factors = phases.map(
      ({ conductivity }, n) => ((PHASES[n] === solid ? 1 : -1) * conductivity) / latentHeat,
    );
    const work = grid.workspace();
    const [area, flux] = (this.cuts = ["cutArea", "cutFlux"].map((name) => work.field(name, { ghosts: 1 })));
    this.calls = {
      initial: grid.bind(setInitial, { phi, initial, temperature, before }),
      predict: grid.bind(predict, {
        phi,
        before,
        temperature,
        trend,
        melting,
        capacities,
        sources,
        dt,
        tau,
        guess: solution,
        load,
      }),
      accept: grid.bind(accept, { dt, phi, solution, temperature, trend, before }),
      fluxes: grid.bind(findCutFluxes, { ...front, melting, temperature: solution, area, flux }),
      gradients: grid.bind(findGradients, { phi, area, flux, inside, outside }),
      // The load has been used by then.
      speed: grid.bind(findSpeed, { ...front, ripples: rippleRates(grid), factors, gradients, speed: load }),
    };
  }

  /** A start that is not at the melting temperature on the front has no finite gradient there, so the first speed is that after a short trial step. */
  start(time: number): void {
    this.initials.update(time);
    this.calls.initial.run();
    const place = this.grid.findNonFinite(this.temperature);
    if (place) throw new InputError(`the initial temperature is not finite at ${formatPoint(place)}`);
    this.conduct(time, this.cellTime, 0);
    this.findSpeed(time, 0, FIRST_SWEEPS);
  }

  /** The front is already where it will be at the end of the step. */
  advance({ time, dt }: Step): void {
    this.conduct(time + dt, dt, this.speed.lastStep);
    this.calls.accept.run();
    this.findSpeed(time + dt, dt, SWEEPS);
  }

  private conduct(end: number, step: number, lastStep: number): void {
    [this.dt.value, this.tau.value] = [step, bdf2Span(step, lastStep)];
    PHASES.forEach((key, n) => (this.absorptions[n].value = this.options[key].capacity / this.tau.value));
    this.coefficients.update(end);
    this.calls.predict.run();
    this.solve(end);
  }

  private findSpeed(time: number, step: number, sweeps: number): void {
    this.grid.fillGhosts(this.temperature);
    this.grid.claimWorkspace();
    this.calls.fluxes.run();
    for (const field of this.cuts) this.grid.fillGhosts(field);
    this.calls.gradients.run();
    for (const extend of this.extensions) extend(sweeps);
    this.decay = this.calls.speed.run().decay;
    this.speed.record(time, step);
  }
}
