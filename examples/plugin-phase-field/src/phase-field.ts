import { DistanceRegion, FrontBoundaries, prepareInitialDistance } from "@isofront/distance";
import type { Shape } from "@isofront/geometry";
import { GridMotion, type Grid } from "@isofront/grid";
import {
  refuseOtherTerms,
  type InterfaceRepresentation,
  type Motion,
  type Mover,
  type TimeIntegrator,
} from "@isofront/kernel";
import { Variable } from "@isofront/stencil";
import { findFastest, findFlux, findRate, toDistance, toPhase } from "./allen-cahn.js";

interface Settings {
  readonly shape: Shape;
  readonly width: number;
  readonly mobility: number;
  readonly cfl?: number;
}

export function createPhaseField(
  grid: Grid,
  integrator: TimeIntegrator,
  settings: Settings,
): InterfaceRepresentation {
  const h = grid.spacing;
  const width = settings.width * Math.max(...h);
  const [phase, distance, rate] = ["phase", "distance", "rate"].map((name) => grid.field(name));
  const flux = grid.field("flux", { location: "faces" }).components;
  const setDistance = prepareInitialDistance(distance, settings.shape);
  const setPhase = grid.bind(toPhase, { width, distance, phase });
  const readDistance = grid.bind(toDistance, { width, phase, distance });
  const inside = new DistanceRegion("inside", distance, {
    refresh() {
      readDistance.run();
      grid.fillGhosts(distance);
    },
  });
  const changed = (): void => {
    grid.fillGhosts(phase);
    inside.changed();
  };

  function moveBy(motions: readonly Motion[]): Mover {
    refuseOtherTerms(motions, "phase-field", ["velocity"], "it conserves volume. Use level-set");
    const motion = new GridMotion(grid, motions, "faces");
    grid.setBoundary(distance, new FrontBoundaries(grid, motions).distance());
    const { velocity = grid.axes.map(() => 0) } = motion;
    const mobility = new Variable();
    const speed = grid.bind(findFastest, { velocity });
    const findMobility = (): number => settings.mobility * speed.run().fastest;
    const fluxes = grid.bind(
      findFlux,
      { h, width, mobility, inner: grid.innerFaces, velocity, phase, distance, flux },
      grid.allNodes,
    );
    const rates = grid.bind(findRate, { h, ...grid.weights, velocity, phase, flux, rate });
    const stepper = integrator.stepper({
      state: [phase],
      rates: [rate],
      evaluate(time) {
        changed();
        motion.update(time);
        inside.distance();
        mobility.value = findMobility();
        fluxes.run();
        rates.run();
      },
    });
    return {
      stepLimits(time) {
        const { crossing } = motion.rates(time);
        const diffusion = 4 * findMobility() * width * h.reduce((sum, each) => sum + each ** -2, 0);
        const stable = 1 / (crossing + diffusion / integrator.stability.real);
        return [
          { name: "phase field", step: Math.min(0.9 * stable, (settings.cfl ?? 1) / crossing), stable },
        ];
      },
      advance(step) {
        stepper.advance(step);
        changed();
      },
    };
  }

  return {
    regions: [inside],
    moveBy,
    start(time) {
      setDistance(time);
      setPhase.run();
      changed();
    },
    fields: { distance: () => inside.wholeDistance(), phase: () => phase },
    diagnostics: () => ({ conservedVolume: grid.integrate(phase) }),
    state: { fields: [phase], restore: changed },
  };
}
