import { plainCase } from "@isofront/checkpoint";
import { fileName, FOLDER, recorder } from "@isofront/io";
import { component, ENVIRONMENT, OUTPUT, TIME, WARNINGS, WRITTEN_CASE, type Plugin } from "@isofront/kernel";
import { pictureOptions } from "@isofront/pictures";
import { z } from "zod";
import { page } from "./page.js";

const [FRAMES, MOST_FRAMES] = [40, 200];
/** As text, and if they did not compress at all, the frames would take a third more. That leaves the page under 20 MB. */
const MOST_BYTES = 13e6;

/** The `report` output. */
export const report = component({
  kind: OUTPUT,
  type: "report",
  distributes: true,
  description:
    "Writes one self-contained page: an animation of the fields and the front, plots of the diagnostics, and the case.",
  options: z.strictObject({
    every: z
      .number()
      .positive()
      .optional()
      .describe(`The time between frames. By default it keeps ${FRAMES} of the steps that are taken anyway.`),
    ...pictureOptions,
    fields: z
      .array(z.string())
      .max(20)
      .optional()
      .describe("The fields to choose from, beside field. By default all but the distance."),
    size: z
      .int()
      .min(16)
      .max(512)
      .default(192)
      .describe("The pixels along the longer side. The page enlarges them, and draws the front as a line."),
    file: fileName.default("report.html").describe("The name of the file."),
  }),
  needs: { folder: FOLDER, time: TIME, environment: ENVIRONMENT, written: WRITTEN_CASE, warnings: WARNINGS },
  create(options, { folder, time: { end }, environment: { source }, written, warnings }) {
    folder.reserve(options.file, "file");
    const amount = { frames: options.every ? MOST_FRAMES : FRAMES, bytes: MOST_BYTES };
    const kept = { shells: true, plots: true, keepsRows: true };
    return recorder({ ...options, ...amount, ...kept }, (recording, { time, steps, mesh }, error) => {
      const reached = time < end ? `t = ${Number(time.toPrecision(6))} of ${end}` : `t = ${end}`;
      const content = {
        title: String(written.title ?? source?.name ?? "Isofront run"),
        summary: `${mesh.cellCount} cells, ${steps} steps to ${reached}.`,
        failure: error?.message,
        warnings: warnings.raised.map(({ message }) => message),
        caseText: source?.text ?? JSON.stringify(plainCase(written), undefined, 2),
      };
      folder.write(options.file, page({ ...content, recording }));
    });
  },
});

const plugin: Plugin = [report];
export default plugin;
