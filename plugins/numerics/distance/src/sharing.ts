import { output, stencil } from "@isofront/stencil";

/** φᵢ ← (φᵢ − the least of the others)/2, which closes the gaps between regions. The results are no distances. */
export const shareEverywhere = stencil("regions.shareEverywhere", { phis: [output] }, ({ phis }) => {
  const values = phis.map(({ here }) => here);
  phis.forEach((phi, n) => phi.set((values[n] - Math.min(...values.filter((_, other) => other !== n))) / 2));
});
