import { component, InputError, OUTPUT, TIME, type Surface } from "@isofront/kernel";
import { z } from "zod";
import { frameInterval, frameName, regionStem, timeBetweenFrames } from "./common.js";
import { fileName, FOLDER } from "./folder.js";

const [HEADER, PER_FACET] = [80, 50];

/** Binary STL: a header, the count, and for each triangle its normal, its corners and two spare bytes. */
function encode({ points: unscaled, facets }: Surface, scale: number): Uint8Array {
  const points = unscaled.map((x) => scale * x);
  const bytes = Buffer.alloc(HEADER + 4 + (PER_FACET * facets.length) / 3);
  bytes.write("Isofront");
  bytes.writeUInt32LE(facets.length / 3, HEADER);
  for (let n = 0; n < facets.length / 3; n++) {
    const [p, q, r] = [0, 1, 2].map((c) => [
      ...points.subarray(3 * facets[3 * n + c], 3 * facets[3 * n + c] + 3),
    ]);
    const [u, v] = [q, r].map((corner) => corner.map((x, a) => x - p[a]));
    const normal = [0, 1, 2].map((a) => u[(a + 1) % 3] * v[(a + 2) % 3] - u[(a + 2) % 3] * v[(a + 1) % 3]);
    const size = Math.hypot(...normal) || 1;
    [...normal.map((part) => part / size), ...p, ...q, ...r].forEach((x, k) =>
      bytes.writeFloatLE(x, HEADER + 4 + PER_FACET * n + 4 * k),
    );
  }
  return bytes;
}

/** The `stl` output. */
export const stl = component({
  kind: OUTPUT,
  type: "stl",
  distributes: true,
  description: "Writes the front of a 3D run as binary STL. It is open where the inside meets a boundary.",
  options: z.strictObject({
    every: frameInterval,
    name: fileName.default("surface").describe("The stem of the files' names."),
    scale: z
      .number()
      .positive()
      .default(1)
      .describe("Multiplies every coordinate, as from metres to millimetres."),
  }),
  needs: { folder: FOLDER, time: TIME },
  create({ every, name, scale }, { folder, time }) {
    folder.reserve(frameName(name, 0, "stl"), "name");
    let frames = 0;
    return {
      every: timeBetweenFrames(every, time),
      state: { save: () => ({ frames }), restore: (saved) => void (frames = saved.frames as number) },
      prepare({ mesh, interface: representation }) {
        if (mesh.dimension !== 3 || !representation)
          throw new InputError("stl needs a 3D mesh and an interface. Use vtk");
      },
      write(simulation) {
        simulation.interface!.regions.forEach((region, n) =>
          folder.write(
            frameName(regionStem(name, region, n), frames, "stl"),
            encode(region.surface(), scale),
          ),
        );
        frames++;
      },
    };
  },
});
