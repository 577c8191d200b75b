export { catalogueEntries, type CatalogueEntry } from "./commands/reference.js";
export { main } from "./main.js";
export { caseEnvironment, openCase, type OpenOptions } from "./open-case.js";
export { table } from "./table.js";
