/**
 * `postMessage` and `structuredClone` copy an object's own properties, and would give `{}` for one that has none. A
 * symbol cannot be cloned, and the error quotes it.
 */
export const CONTAINER_CLONING = Symbol('to send a container to a thread, post p.transfer() or p.share(); p itself');
export const POOL_CLONING = Symbol('to feed a thread, post pool.get().transfer(); a PMCPool itself');
