import { fileName, FOLDER, pictureOptions, Section } from "@isofront/io";
import { component, ENVIRONMENT, OUTPUT, TIME, type Plugin, type SimulationView } from "@isofront/kernel";
import { z } from "zod";
import { restoredHistory, saveHistory, type History } from "./history.js";
import { page } from "./page.js";

/** A report keeps about this many frames and rows of a run, however long it is. */
const FRAMES = 40;
const ROWS = 200;
/** The pixels along a frame's longer side. The browser enlarges it, and the front is drawn as a line. */
const PIXELS = 160;

/** The `report` output. */
export const report = component({
  kind: OUTPUT,
  type: "report",
  distributes: true,
  description:
    "Writes one self-contained page: an animation of a field and the front, plots of the diagnostics, and the case.",
  options: z.strictObject({
    every: z
      .number()
      .positive()
      .optional()
      .describe(`The time between frames. By default it keeps ${FRAMES} of the steps that are taken anyway.`),
    ...pictureOptions,
    file: fileName.default("report.html").describe("The name of the file."),
  }),
  needs: { folder: FOLDER, time: TIME, environment: ENVIRONMENT },
  create(options, { folder, time: { start, end }, environment: { source } }) {
    folder.reserve(options.file, "file");
    let { frames, rows }: History = { frames: [], rows: [] };
    let view: SimulationView;
    let section: Section;
    const isDue = (last: number | undefined, count: number): boolean => {
      const slot = (time: number): number => Math.floor(((time - start) / (end - start)) * count + 1e-9);
      return last === undefined || slot(view.time) > slot(last);
    };
    return {
      every: options.every,
      state: {
        save: () => saveHistory({ frames, rows }),
        restore: (saved) => void ({ frames, rows } = restoredHistory(saved)),
      },
      prepare(simulation) {
        view = simulation;
        section = new Section(simulation, options);
      },
      write({ time }) {
        if (isDue(rows.at(-1)?.time, ROWS)) rows.push(view.diagnostics());
        if (isDue(frames.at(-1)?.time, options.every ? ROWS : FRAMES))
          frames.push({
            time,
            raster: section.raster(PIXELS),
            fronts: section.fronts(),
            patches: section.patches(),
          });
      },
      flush(error) {
        if (frames.length === 0) return;
        const reached = view.time < end ? `t = ${Number(view.time.toPrecision(6))} of ${end}` : `t = ${end}`;
        const summary = `${view.mesh.cellCount} cells, ${view.steps} steps to ${reached}.`;
        const { fieldName: field, aspect } = section;
        const about = {
          title: source?.name ?? "Isofront run",
          summary,
          failure: error?.message,
          caseText: source?.text,
        };
        folder.write(options.file, page({ ...about, field, range: options.range, aspect, frames, rows }));
      },
    };
  },
});

const plugin: Plugin = [report];
export default plugin;
