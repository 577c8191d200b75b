export * from "./eno.js";
export * from "./limiters.js";
export * from "./tables.js";
export * from "./weno5.js";
