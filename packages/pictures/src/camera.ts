import type { SimulationView, Surface } from "@isofront/kernel";
import { UNITS, type Frame, type Layer, type Scene } from "@isofront/viewer";
import { PALETTE, rangeOf } from "./painting.js";
import { checkField, Section, type PictureOptions, type Raster } from "./section.js";
import { shellOf } from "./shell.js";
import { prepareSolidSurfaces } from "./solid-surface.js";

/** By default a camera takes no more fields than this. */
const MOST_FIELDS = 10;
/** In 1D a frame is a plot of this many points. */
const PLOTTED = 600;

/** What a camera takes. */
export interface CameraOptions extends PictureOptions {
  /** Beside `field`. By default all but the distances, which can cost more than a step. */
  readonly fields?: readonly string[];
  /** The pixels along the longer side. */
  readonly size: number;
  /** Whether the whole surface of a 3D run is kept. */
  readonly shells: boolean;
  /** Whether a 1D run is kept as a plot, and not as a strip of colours. */
  readonly plots: boolean;
}

function layerOf(raster: Raster, levels: Layer["levels"]): Layer {
  const [low, high] = rangeOf([raster]);
  const perValue = high > low ? (256 ** levels.BYTES_PER_ELEMENT - 2) / (high - low) : 0;
  const { values } = raster;
  for (let pixel = 0; pixel < values.length; pixel++)
    levels[pixel] = Number.isNaN(values[pixel]) ? 0 : Math.round(1 + (values[pixel] - low) * perValue);
  return { low, high, levels };
}

const inUnits = (segments: readonly number[][]): Uint16Array =>
  Uint16Array.from(segments.flat(), (share) => Math.round(UNITS * Math.max(0, Math.min(share, 1))));

/** Takes the frames of a recording. */
export class Camera {
  readonly scene: Scene;
  private readonly section: Section;
  private readonly solidSurfaces: () => Surface[];

  /** @throws InputError if the options do not fit the simulation. */
  constructor(
    private readonly simulation: SimulationView,
    private readonly options: CameraOptions,
  ) {
    const { mesh, fieldNames } = simulation;
    const section = (this.section = new Section(simulation, options));
    this.solidSurfaces = prepareSolidSurfaces(simulation);
    options.fields?.forEach((name, n) => checkField(simulation, name, ["fields", n]));
    const others =
      options.fields ??
      fieldNames.filter((name) => !/(^|\.)distance$|^solid/.test(name)).slice(0, MOST_FIELDS);
    const [width, height] =
      mesh.dimension === 1 && options.plots ? [PLOTTED, 1] : section.pixels(options.size);
    this.scene = {
      ...{ dimension: mesh.dimension, ...mesh.bounds, width, height },
      ...{ aspect: section.aspect, plane: section.plane, range: options.range, palette: PALETTE },
      fields: [...new Set([section.fieldName, ...others])],
    };
  }

  take(): Frame {
    const { simulation, section, scene } = this;
    const { width, height, dimension } = scene;
    const Levels = height === 1 ? Uint16Array : Uint8Array;
    const surfaces =
      dimension === 3 && this.options.shells
        ? [
            ...(simulation.interface?.regions ?? []).map((region) => region.surface()),
            ...this.solidSurfaces(),
          ]
        : [];
    return {
      time: simulation.time,
      layers: scene.fields.map((name) =>
        layerOf(section.raster([width, height], name), new Levels(width * height)),
      ),
      fronts: inUnits(section.fronts()),
      patches: inUnits(section.patches()),
      shells: surfaces.map((surface) => shellOf(surface, scene)),
    };
  }
}
