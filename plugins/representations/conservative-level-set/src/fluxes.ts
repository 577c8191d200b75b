import type { GridField, VolumeFluxes, VolumeTransport } from "@isofront/grid";
import type { Region } from "@isofront/kernel";
import { input, output, scalar, stencil, type Source } from "@isofront/stencil";

const findElevation = stencil(
  "conservative.elevation",
  { h: [scalar], direction: [scalar], centre: [scalar], phi: input, elevation: output },
  ({ axes, h, direction, centre, phi, elevation }) => {
    const gradient = axes.map((a) => (phi.at(a, 1) - phi.at(a, -1)) / (2 * h[a]));
    const towardsFront = -phi.here / Math.max(Math.hypot(...gradient), 1e-100);
    elevation.set(axes.reduce((sum, a) => sum + direction[a] * (centre[a] + towardsFront * gradient[a]), 0));
  },
);

/** What a move calls, so that its fluxes are kept. */
export interface Recording {
  /** For the transport to fill at each stage. */
  readonly stageFlux: GridField;
  /** The integrator steps these along with ψ, and so gives each stage its weight. */
  readonly totals: readonly GridField[];
  readonly rates: readonly GridField[];
  begin(): void;
  takeVelocity(): void;
  /** Adds the sharpening flux of one step in pseudo-time. */
  addSharpening(length: number): void;
  end(dt: number): void;
}

/** The flux of a move is that of its stages, weighted as the integrator does, plus that of the sharpening. It is one sweep. */
class RecordedFluxes implements VolumeTransport {
  readonly before: GridField;
  readonly flux: GridField;
  readonly compression = (): number => 0;

  constructor(
    readonly after: GridField,
    private readonly meanVelocity: GridField,
  ) {
    this.before = after.mesh.field("psiBefore");
    this.flux = after.mesh.field("psiFlux", { location: "faces", ghosts: 1 });
  }

  readonly sweeps = (): readonly (readonly number[])[] => [this.after.mesh.axes];

  follow(velocity: readonly Source[], sharpeningFlux: GridField): Recording {
    const { before, after, flux, meanVelocity } = this;
    const grid = after.mesh;
    const [stageFlux, stageVelocity, displacement] = ["stageFlux", "stageVelocity", "displacement"].map(
      (name) => grid.field(name, { location: "faces", ghosts: 1 }),
    );
    const copies = stageVelocity.components.map((part, a) =>
      grid.assignment(part, velocity[a] as GridField | number),
    );
    const add = grid.combination(flux, [flux, sharpeningFlux]);
    const divisions = [grid.combination(flux, [flux]), grid.combination(meanVelocity, [displacement])];
    return {
      stageFlux,
      totals: [flux, displacement],
      rates: [stageFlux, stageVelocity],
      begin() {
        before.values.set(after.values);
        for (const total of [flux, displacement]) total.values.fill(0);
      },
      takeVelocity: () => copies.forEach((copy) => copy(0)),
      addSharpening: (length) => add([1, length]),
      end(dt) {
        for (const divide of divisions) divide([1 / dt]);
        for (const field of [flux, meanVelocity]) grid.fillGhosts(field);
      },
    };
  }
}

/** Offers ψ as the fraction that moves by fluxes. */
export class ProfileFluxes implements VolumeFluxes {
  readonly isDiffuse = true;
  /** Present once someone has asked for the fluxes. */
  recorded?: RecordedFluxes;

  constructor(
    private readonly psi: GridField,
    private readonly inside: Region,
  ) {}

  record(velocity: GridField): VolumeTransport {
    return (this.recorded = new RecordedFluxes(this.psi, velocity));
  }

  prepareElevation(direction: readonly Source[], elevation: GridField): () => void {
    const grid = this.psi.mesh;
    const centre = grid.axes.map((a) => grid.table(a, (i) => grid.coordinate(a, i)));
    const phi = grid.own(this.inside.distance());
    const call = grid.bind(findElevation, { h: grid.spacing, direction, centre, phi, elevation });
    return () => {
      this.inside.distance();
      call.run();
      grid.fillGhosts(elevation);
    };
  }
}
