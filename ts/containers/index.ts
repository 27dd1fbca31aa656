export { PMC, PMC_M, PMCC, type SharedContainer } from './container.js';
export { PMCPool } from './pool.js';
