import type { InterfaceRepresentation, Warnings } from "@isofront/kernel";
import type { Flow } from "../flow.js";

/** The entry `solids` refuses an interface that does not know of them. An `obstacle` lets it run. A flame has no volume to keep. */
export function warnOfUnwettedSolids(
  { solids, massShare }: Flow,
  { representation, warnings }: { representation: InterfaceRepresentation | undefined; warnings: Warnings },
): void {
  if (!solids || massShare || !representation || representation.wetsSolids) return;
  warnings.raise({
    id: "unwetted obstacle",
    what: "this interface does not know of the obstacle, so where they meet it has no contact angle and loses fluid to it",
    cure: "If they meet, use volume-of-fluid, conservative-level-set or level-set with one region.",
  });
}
