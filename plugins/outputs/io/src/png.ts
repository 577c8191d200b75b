import { component, OUTPUT, TIME } from "@isofront/kernel";
import { paint, pictureOptions, rangeOf, Section, withCaption } from "@isofront/pictures";
import { encode } from "fast-png";
import { z } from "zod";
import { colourBar, frameInterval, frameName, pictureSize, timeBetweenFrames } from "./common.js";
import { asFileName, fileName, FOLDER } from "./folder.js";

/** The `png` output. */
export const png = component({
  kind: OUTPUT,
  type: "png",
  distributes: true,
  description: "Writes pictures of a field with the front drawn over it. In 3D, of one plane.",
  options: z.strictObject({
    every: frameInterval,
    ...pictureOptions,
    size: pictureSize.default(512),
    colourBar,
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
      every: timeBetweenFrames(options.every, time),
      state: { save: () => ({ frames }), restore: (saved) => void (frames = saved.frames as number) },
      prepare: (simulation) => void (section = new Section(simulation, options)),
      write(simulation) {
        const raster = section.raster(section.pixels(options.size));
        const { range = rangeOf([raster]) } = options;
        const picture = paint(raster, range, section.fronts(), section.patches());
        const shown = options.colourBar ? withCaption(picture, range, simulation.time) : picture;
        folder.write(frameName(stem, frames++, "png"), encode({ ...shown, channels: 3 }));
      },
    };
  },
});
