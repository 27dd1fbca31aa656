export { includeDir, prepareAddons } from './addons.js';
export { PMC, PMC_M, PMCC, type SharedContainer, type TransferredContainer, type VectorOptions } from './container.js';
export { PMCPool } from './pool.js';
