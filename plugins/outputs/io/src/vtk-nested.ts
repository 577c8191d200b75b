/** A refined mesh as VTK's overlapping AMR: an index, and an image for each patch. */
import type { NestedTopology, Patch, Point } from "@isofront/kernel";
import { escapeMarkup } from "./common.js";
import { imageData, perAxis, type Pieces, type VtkArray } from "./vtk-xml.js";

/**
 * Writes the `.vti` file of each patch, and returns the `.vthb` file that lists them.
 * @param write - Takes what sets a patch's name apart and its content, and returns the name of the file.
 */
export function overlappingAmr(
  { levels }: NestedTopology,
  origin: Point,
  arrays: readonly VtkArray[],
  write: (suffix: string, content: Pieces) => string,
): string {
  let first = 0;
  const blocks = levels.map(({ spacing, patches }, level) => {
    const entry = ({ from, to }: Patch, index: number): string => {
      const cells = from.map((low, a) => to[a] - low);
      const range = [first, (first += cells.reduce((count, n) => count * n))];
      const own = arrays.map((each) => ({
        ...each,
        values: each.values.subarray(...range.map((cell) => cell * each.components)),
      }));
      const corner = from.map((low, a) => origin[a] + low * spacing[a]);
      const file = write(
        `${level}_${index}`,
        imageData({ origin: corner, spacing, from: [], to: cells }, own),
      );
      // Ranges include their ends, and an axis that the mesh lacks has an empty one.
      const ranges = perAxis((a) => `${from[a] ?? 0} ${(to[a] ?? 0) - 1}`);
      return `<DataSet index="${index}" amr_box="${ranges}" file="${escapeMarkup(file)}"/>\n`;
    };
    const sizes = perAxis((a) => spacing[a] ?? 1);
    return patches.length === 0
      ? ""
      : `<Block level="${level}" spacing="${sizes}">\n${patches.map(entry).join("")}</Block>\n`;
  });
  const description = "XYZ".slice(0, origin.length);
  return (
    `<?xml version="1.0"?>\n<VTKFile type="vtkOverlappingAMR" version="1.1" byte_order="LittleEndian">\n` +
    `<vtkOverlappingAMR origin="${perAxis((a) => origin[a] ?? 0)}" grid_description="${description}">\n` +
    `${blocks.join("")}</vtkOverlappingAMR>\n</VTKFile>\n`
  );
}
