export * from "./conjugate-gradients.js";
export * from "./tridiagonal.js";
