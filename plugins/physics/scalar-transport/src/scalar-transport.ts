import {
  GRID,
  GridMotion,
  ScalarBoundaries,
  SOLIDS,
  type Grid,
  type GridField,
  type Solids,
} from "@isofront/grid";
import { BDF2_GROWTH, BODY_FORCE, diffusionStep, type BodyForce } from "@isofront/incompressible";
import {
  all,
  component,
  forcedStep,
  InputError,
  INTERFACE,
  later,
  optional,
  PHYSICS,
  TIME,
  type Diagnostics,
  type InterfaceRepresentation,
  type Physics,
  type State,
  type Step,
  type StepLimit,
  type TimeSettings,
} from "@isofront/kernel";
import { Constant, type Call } from "@isofront/stencil";
import { prepareStep } from "./implicit-step.js";
import { Media } from "./media.js";
import { options, type Options } from "./options.js";
import { findWeight, mixInitial, sumUp } from "./stencils.js";

/** Extrapolated BDF2 makes no new extrema with a limited scheme up to about this Courant number. */
const COURANT = 0.3;
const STABLE_COURANT = 2 / 3;

interface Needs {
  readonly grid: Grid;
  readonly time: TimeSettings;
  readonly representation: InterfaceRepresentation | undefined;
  readonly physics: () => readonly Physics[];
  readonly solids: Solids | undefined;
}

/**
 * C (∂T/∂t + u·∇T) = ∇·(k∇T) + s, with T and k ∂T/∂n continuous at the front. The velocity is the sum of those of the
 * other physics. It steps after the front and before the flow, which so feels the buoyancy of the end of the step.
 * Weakness: where the capacity jumps, the cells that the front cuts are of first order and do not conserve exactly.
 */
class ScalarTransport implements Physics {
  readonly fields: Physics["fields"];
  readonly state: State;
  readonly buoyancy: BodyForce = {};
  private readonly value: GridField;
  private readonly slope: GridField;
  private readonly media: Media;
  private readonly boundaries: ScalarBoundaries;
  private readonly measure: Call<{ content: number; least: number; most: number }>;
  private readonly weigh?: () => void;
  private carrier?: GridMotion;
  private advance?: ReturnType<typeof prepareStep>;
  private clock = { time: 0, lastStep: 0 };

  constructor(
    private readonly options: Options,
    private readonly needs: Needs,
  ) {
    const { grid } = needs;
    const media = (this.media = new Media(grid, options, needs.representation));
    const boundaries = (this.boundaries = new ScalarBoundaries(grid, options.boundaries));
    const value = (this.value = grid.field(options.name, { ghosts: 1, boundary: boundaries.reflected }));
    this.slope = grid.field(`${options.name}.slope`, { ghosts: 1 });
    this.measure = grid.bind(sumUp, {
      local: this.local(),
      weight: grid.weights.cell,
      open: needs.solids?.openCells ?? new Constant(1),
      value,
    });
    if (media.all.some(({ expansion }) => expansion !== 0)) {
      const extraWeight = grid.field("extraWeight", { ghosts: 2 });
      const expansions = media.property(({ expansion }) => expansion);
      const call = grid.bind(findWeight, {
        expansions,
        distances: media.distances(),
        reference: options.reference,
        value,
        extraWeight,
      });
      this.buoyancy = { extraWeight };
      this.weigh = () => (call.run(), grid.fillGhosts(extraWeight));
    }
    this.fields = { [options.name]: () => value };
    this.state = {
      fields: [value, this.slope],
      save: () => ({ ...this.clock }),
      restore: ({ time, lastStep }) => {
        this.clock = { time: time as number, lastStep: lastStep as number };
        boundaries.update(this.clock.time);
        grid.fillGhosts(value);
      },
    };
  }

  private local(): { capacities: ReturnType<Media["property"]>; fractions: GridField[] } {
    return { capacities: this.media.property(({ capacity }) => capacity), fractions: this.media.fractions() };
  }

  start(time: number): void {
    const { needs, value, slope, media, boundaries } = this;
    const { grid } = needs;
    const { name } = this.options;
    if (
      [needs.representation, ...needs.physics()].some((other) => other !== this && other?.fields?.[name]) ||
      name === "fraction"
    )
      throw new InputError(`another component has a field "${name}". Choose another name`, ["name"]);
    const motions = needs
      .physics()
      .flatMap(({ motion }) =>
        motion?.velocity ? [{ velocity: motion.velocity, update: motion.update?.bind(motion) }] : [],
      );
    const { velocity } = (this.carrier = new GridMotion(grid, motions, "faces"));
    this.advance = prepareStep(grid, this.options, {
      value,
      slope,
      media,
      boundaries,
      velocity,
      solids: needs.solids,
    });
    const local = this.local();
    const work = grid.workspace();
    const initial = media.formula("initial", (name) => work.field(name));
    grid.claimWorkspace();
    initial.update(time);
    grid.bind(mixInitial, { local, initial: initial.bound, value }).run();
    this.clock.time = time;
    boundaries.update(time);
    grid.fillGhosts(value);
    media.distances();
    this.weigh?.();
  }

  stepLimits(time: number): StepLimit[] {
    const { media, boundaries } = this;
    const { grid } = this.needs;
    const { start, end, cfl = COURANT } = this.needs.time;
    const { lastStep } = this.clock;
    const { name } = this.options;
    const { crossing } = this.carrier!.rates(time);
    const cellTime =
      Math.min(...grid.spacing) ** 2 / Math.max(...media.all.map(({ diffusivity }) => diffusivity));
    const forced =
      boundaries.variesInTime ||
      media.all.some(({ source }) => typeof source === "object" && source.variesInTime);
    return [
      {
        name: `${name} advection`,
        step: Math.min(cfl, COURANT) / crossing,
        stable: STABLE_COURANT / crossing,
      },
      { name: `${name} diffusion`, step: diffusionStep(cellTime / 4, time - start) },
      { name: "changing source", step: forced ? forcedStep({ start, end }) : Infinity },
      { name: "step growth", step: BDF2_GROWTH * lastStep || Infinity },
    ];
  }

  afterMove({ time, dt }: Step): void {
    this.carrier!.update(time + dt);
    this.advance!(time + dt, dt, this.clock.lastStep);
    this.clock = { time: time + dt, lastStep: dt };
    this.weigh?.();
  }

  diagnostics(): Diagnostics {
    const { name } = this.options;
    this.media.fractions();
    const { content, least, most } = this.measure.run();
    return {
      [`${name}.total`]: content * this.needs.grid.cellMeasure,
      [`${name}.min`]: least,
      [`${name}.max`]: most,
    };
  }
}

/** The `scalar-transport` physics. */
export const scalarTransport = component({
  kind: PHYSICS,
  type: "scalar-transport",
  distributes: true,
  description:
    "Heat or a solute, carried by any flow and diffused, with properties per fluid. It can give buoyancy back.",
  options,
  needs: {
    grid: GRID,
    time: TIME,
    representation: optional(INTERFACE),
    physics: later(all(PHYSICS)),
    solids: optional(SOLIDS),
  },
  provides: { buoyancy: BODY_FORCE },
  create: (given, needs) => new ScalarTransport(given, needs),
});
