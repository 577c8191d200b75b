/** The representations that can stand in for each other. */
export const REPRESENTATIONS = [
  "level-set",
  "two-way-level-set",
  "conservative-level-set",
  "volume-of-fluid",
  "dg-level-set",
  "front-tracking",
];
