export * from "./eno.js";
export * from "./limiters.js";
export * from "./tables.js";
