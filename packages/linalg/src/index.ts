export * from "./conjugate-gradients.js";
