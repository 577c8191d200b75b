export { VolumeBudget } from "./volume-budget.js";
