// What other addons find on the global object: native/include/pmc/node.h and native/node/addons.cc call it.

import { join } from 'node:path';
import { inspect } from 'node:util';
import { native, packageRoot } from '../native.js';
import { closePort, openPort } from '../tape/port.js';
import { SLOT } from '../tape/slot.js';
import { failure, mismatch } from '../values/errors.js';
import { PMCC } from './container.js';

/** The folder of the C++ headers, for an addon's include path. */
export const includeDir: string = join(packageRoot, 'native', 'include');

/** PMC_NODE_GLOBAL of native/include/pmc/c_api.h. */
const OFFER = 'pmc-bridge:addons';

function take(value: unknown): void {
  if (value instanceof PMCC) {
    native().passToAddon(value[SLOT].id);
  } else if (/^PMCC?$/.test(value?.constructor?.name ?? '')) {
    throw failure(`expected a container from ${packageRoot}, found one from another copy of pmc-bridge`);
  } else {
    throw mismatch('a PMC or a PMCC', value);
  }
}

function give(): unknown {
  const port = openPort();
  try {
    return port.receive(native().takeFromAddon(port.id)).read();
  } finally {
    closePort(port);
  }
}

/**
 * Offers the containers to the C++ addons that this thread loads from now on. An addon cannot fetch them itself, because
 * Node loads no addon while another is loading.
 */
export function prepareAddons(): void {
  // Addons see Node's own global object, which is not this one under Jest.
  const host = inspect instanceof Function ? globalThis : require('node:vm').runInThisContext('globalThis');
  // Each installed copy of the package has its own entry, and an addon stays with the one that it connected to.
  const value = { ...host[OFFER], [packageRoot]: { take, give }, table: native().tableForAddons(packageRoot) };
  Object.defineProperty(host, OFFER, { value, configurable: true });
}
