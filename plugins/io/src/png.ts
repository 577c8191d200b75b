import { component, OUTPUT, TIME } from "@isofront/kernel";
import { z } from "zod";
import { frameInterval, frameName, tenthOfRun } from "./common.js";
import { asFileName, fileName, FOLDER } from "./folder.js";
import { paint, rangeOf } from "./painting.js";
import { pictureOptions, Section } from "./section.js";

/** The `png` output. */
export const png = component({
  kind: OUTPUT,
  type: "png",
  distributes: true,
  description: "Writes pictures of a field with the front drawn over it. In 3D, of one plane.",
  options: z.strictObject({
    every: frameInterval,
    ...pictureOptions,
    size: z.int().min(16).max(8192).default(512).describe("The pixels along the longer side."),
    name: fileName
      .optional()
      .describe("The stem of the files' names. By default the field, or frame if none is given."),
  }),
  needs: { folder: FOLDER, time: TIME },
  create(options, { folder, time }) {
    const stem = options.name ?? asFileName(options.field ?? "frame");
    folder.reserve(frameName(stem, 0, "png"), "name");
    let section: Section;
    let frames = 0;
    return {
      every: options.every ?? tenthOfRun(time),
      state: { save: () => ({ frames }), restore: (saved) => void (frames = saved.frames as number) },
      prepare: (simulation) => void (section = new Section(simulation, options)),
      write() {
        const raster = section.raster(options.size);
        folder.write(
          frameName(stem, frames++, "png"),
          paint(raster, options.range ?? rangeOf([raster]), section.fronts(), section.patches()),
        );
      },
    };
  },
});
