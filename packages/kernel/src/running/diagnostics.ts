import { componentName } from "../interfaces/mesh.js";
import type { Diagnostics } from "../interfaces/participant.js";
import type { Region } from "../interfaces/representation.js";

/** The measures of each region as columns. Regions after the first put their name in front: `oil.volume`. */
export function regionDiagnostics(regions: readonly Region[], dimension: number): Diagnostics {
  const columns: Diagnostics = {};
  regions.forEach((region, i) => {
    const prefix = i === 0 ? "" : `${region.name}.`;
    const measures = region.measures();
    for (const name of ["volume", "surface", "pieces"] as const) columns[prefix + name] = measures[name];
    for (const name of ["centroid", "min", "max"] as const) {
      for (let axis = 0; axis < dimension; axis++) {
        columns[prefix + componentName(name, axis)] = measures[name]?.[axis];
      }
    }
  });
  return columns;
}
