import { component, componentName, OUTPUT, TIME, type SimulationView } from "@isofront/kernel";
import { checkField, prepareSolidSurfaces } from "@isofront/pictures";
import { z } from "zod";
import { frameInterval, frameName, regionStem, timeBetweenFrames } from "./common.js";
import { overlappingAmr } from "./vtk-nested.js";
import { parallelImage } from "./vtk-split.js";
import { fileName, FOLDER } from "./folder.js";
import {
  asTriples,
  collection,
  imageData,
  imageOf,
  polyData,
  structuredGrid,
  unstructuredGrid,
  type Pieces,
  type VtkArray,
} from "./vtk-xml.js";

/** The fields at cell centres. A full set of components, such as velocityX and velocityY, becomes one vector. */
function cellArrays(simulation: SimulationView, names: readonly string[]): VtkArray[] {
  const { mesh } = simulation;
  const read = (name: string): Float64Array => mesh.readAtCells(simulation.field(name));
  return names.flatMap((name): VtkArray[] => {
    const stem = name.slice(0, -1);
    const family = Array.from({ length: mesh.dimension }, (_, axis) => componentName(stem, axis));
    if (!family.includes(name) || !family.every((each) => names.includes(each)))
      return [{ name, components: 1, values: read(name) }];
    if (name !== family[0]) return [];
    const columns = family.map(read);
    return [
      {
        name: stem,
        components: 3,
        values: asTriples(columns[0].length, (cell, axis) => columns[axis]?.[cell]),
      },
    ];
  });
}

/** The `vtk` output. */
export const vtk = component({
  kind: OUTPUT,
  type: "vtk",
  distributes: true,
  description: "Writes the fields and the surface as VTK XML. Open fields.pvd and surface.pvd in ParaView.",
  options: z.strictObject({
    every: frameInterval,
    fields: z.array(z.string()).optional().describe("The fields to write. All by default."),
    prefix: fileName.optional().describe("Put before each file's name."),
  }),
  needs: { folder: FOLDER, time: TIME },
  create({ every, fields, prefix = "" }, { folder, time }) {
    folder.reserve(`${prefix}fields.pvd`, "prefix");
    let times: number[] = [];
    const frames = new Map<string, string[]>();
    const addFrame = (series: string, extension: string, content: string | Pieces): void => {
      const fileOf = (frame: number, ending = extension): string => frameName(prefix + series, frame, ending);
      // A run that is resumed may have had another number of ranks, and so have written its images whole or in pieces.
      const earlier = (frame: number): string =>
        folder.latestOf([extension, "vti", "pvti"].map((ending) => fileOf(frame, ending))) ?? fileOf(frame);
      const files = frames.get(series) ?? times.slice(1).map((_, frame) => earlier(frame));
      frames.set(series, files);
      files.push(fileOf(times.length - 1));
      folder.write(files.at(-1)!, content);
      folder.write(
        `${prefix}${series}.pvd`,
        collection(times, (frame) => files[frame]),
      );
    };
    let solidSurfaces: ReturnType<typeof prepareSolidSurfaces> | undefined;
    const addPiece = (suffix: string, content: Pieces): string => {
      const name = frameName(`${prefix}fields`, times.length - 1, `${suffix}.vti`);
      folder.write(name, content);
      return name;
    };
    return {
      every: timeBetweenFrames(every, time),
      state: {
        save: () => ({ times: Float64Array.from(times) }),
        restore(saved) {
          times = [...(saved.times as Float64Array)];
          frames.clear();
        },
      },
      prepare: (simulation) => fields?.forEach((name, i) => checkField(simulation, name, ["fields", i])),
      write(simulation) {
        times.push(simulation.time);
        const { mesh } = simulation;
        const [topology, arrays] = [mesh.topology(), cellArrays(simulation, fields ?? simulation.fieldNames)];
        if (topology.kind === "lattice" && mesh.split)
          addFrame("fields", "pvti", parallelImage(imageOf(topology), mesh.split, arrays, addPiece));
        else if (topology.kind === "lattice") addFrame("fields", "vti", imageData(imageOf(topology), arrays));
        else if (topology.kind === "nested")
          addFrame("fields", "vthb", overlappingAmr(topology, mesh.bounds.min, arrays, addPiece));
        else if (topology.kind === "mapped") addFrame("fields", "vts", structuredGrid(topology, arrays));
        else addFrame("fields", "vtu", unstructuredGrid(topology, mesh.dimension, arrays));
        simulation.interface?.regions.forEach((region, i) => {
          addFrame(regionStem("surface", region, i), "vtp", polyData(region.surface()));
        });
        for (const surface of (solidSurfaces ??= prepareSolidSurfaces(simulation))())
          addFrame("solids", "vtp", polyData(surface));
      },
    };
  },
});
