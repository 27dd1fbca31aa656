import { native } from '../native.js';
import { mismatch } from '../values/errors.js';
import { POOL_CLONING } from './cloning.js';
import { PMC } from './container.js';
import { leases, transfers } from './leases.js';

/** Collecting takes at most one part in this many of the time. */
const COLLECTION_SPACING = 20;
/** While transfers flow, an empty pool means only that the receivers are behind. It collects after such a lull. */
const LULL_MS = 100;

/** Containers to use again, such as the buffers of a pipeline. */
export class PMCPool {
  readonly #members: PMC[] = [];
  #nextCollection = 0;
  #collectedInVain = false;
  /** @internal */
  readonly cloning = POOL_CLONING;

  get length(): number {
    return this.#members.length;
  }

  append(member: PMC): void {
    if (!(member instanceof PMC)) throw mismatch('a PMC', member);
    this.#members.push(new PMC(member));
    this.#nextCollection = 0;
    this.#collectedInVain = false;
  }

  /**
   * A member that nobody else holds, if there is one. Take it with `using`: that gives it back at the end of the
   * block, and ends the arrays and views that it handed out, so that none can write into a later user's data.
   */
  get(): PMC | undefined {
    const member = this.#free() ?? this.#freeAfterCollection();
    if (!member) return undefined;
    const holder = new PMC(member);
    leases.set(holder, []);
    return holder;
  }

  #free(): PMC | undefined {
    return this.#members.find((member) => member.unique);
  }

  /** Only the collector can tell that a holder was dropped, such as the one that was appended. */
  #freeAfterCollection(): PMC | undefined {
    const start = performance.now();
    if (this.#collectedInVain && start < transfers.last + LULL_MS) return undefined;
    if (this.length === 0 || start < this.#nextCollection) return undefined;
    native().collectGarbage();
    const end = performance.now();
    this.#nextCollection = end + COLLECTION_SPACING * (end - start);
    const member = this.#free();
    this.#collectedInVain = !member;
    return member;
  }
}
