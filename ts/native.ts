import { collectInFull } from './full-collection.js';
import { isMainThread, loadAddon, packageRoot, runtime } from './installation.js';

export { isMainThread, packageRoot };

type Source = string | Uint8Array;

/** Most are those of native/core/formats/formats.h. */
export interface ReadOptions {
  maxExpansion?: number;
  isAcyclic?: boolean;
  bareWords?: boolean;
  isJson?: boolean;
  keepsSpelling?: boolean;
  /** Down to this many levels, gives each fixed-width number and whole float as a Tagged with the name of its dtype. */
  namesWidthsTo?: number;
}

/** How Python objects that only handles keep alive lead to proxies. Those objects are numbered, the proxies first. */
export interface Paths {
  readonly size: number;
  /** What each proxy stands for. */
  readonly heldIds: Uint32Array;
  /** Pairs of an object and one that it refers to. */
  readonly edges: Uint32Array;
  /** Pairs of a slot and its object. */
  readonly handles: Uint32Array;
  /** The objects that run code when they are freed. */
  readonly finalizers: Uint32Array;
}

/** Opaque: native/transport/peer.h. */
export type NativePeer = { readonly opaque: 'peer' };
export type NativeLoans = { readonly opaque: 'loans' };

/** The addon's functions: native/node/addon.cc lists where each lives. `port` is a Port's id. */
export interface Native {
  coverWithCopy(buffer: ArrayBufferLike, start: number, end: number, itemSize: number): void;
  syncCopies(onlyReleased: boolean): void;
  usePort(port: number, buffer: ArrayBuffer): void;
  attachBuffer(port: number, buffer: ArrayBufferLike, heldId: number): number;
  attachObject(port: number, heldId: number, traits: number, className: string, key: number): number;
  attachHandle(port: number, slot: number): number;
  takeBuffer(port: number, attachment: number): ArrayBuffer;
  takeHandle(port: number, attachment: number, owner: object, sharing: number): number | object;
  takeReleases(): number | number[] | undefined;
  finish(port: number): number | number[] | undefined;
  releaseHandle(slot: number): void;
  detach(buffer: ArrayBuffer): void;
  sweep(): number;
  sharedArrays(): number;

  start(library: string, executable: string, packageFolder: string): void;
  executable(): string | undefined;
  /** In a worker, once Python runs. */
  watchForTermination(): void;
  /** `ticket` names the callback that makes the call, once that has awaited. Zero is none. */
  invoke(port: number, ticket?: number): object | undefined;
  submit(port: number, job: number, lane: number, ticket: number): void;
  askingJob(): number;
  abort(job: number): void;
  answer(port: number, ticket: number): void;
  releaseQueued(sweepsFirst?: boolean): void;

  reserveMainThread(): void;
  workingDirectory(): string;
  withEnvironmentLocked(change: () => void): void;
  onInterrupt(runListeners: (() => void) | undefined): void;
  countWorker(): void;
  gilComesFreeForExit(): boolean;
  stopThreadsAtExit(): void;
  beginExit(status: number, finalize: (() => void) | undefined): void;

  withPythonStopped(patienceMs: number, judge: (paths: Paths) => Uint32Array): boolean;
  collectWithout(objects: (object | undefined)[], collect?: () => void): void;
  gilComesFree(milliseconds: number): boolean;
  ownerOf(slot: number): object | undefined;
  residentMemory(returnsFreeMemory: boolean): number;

  encode(port: number, format: number, isJson?: boolean): Buffer | string;
  decode(port: number, source: Source, format: number, options: ReadOptions): ArrayBuffer | undefined;
  convert(
    port: number,
    source: Source,
    format: number,
    options: ReadOptions,
    to: number,
    isJson: boolean,
  ): Buffer | string;
  detectFormat(bytes: Uint8Array): number;
  decodeText(bytes: Uint8Array): string;

  operate(port: number): ArrayBuffer | undefined;
  askContainer(port: number, owner: object): ArrayBuffer | undefined;
  cloneObject(ordinary: object): object | undefined;
  decodeContainer(port: number, source: Source, format: number, options: ReadOptions): ArrayBuffer | undefined;
  shareContainer(slot: number, oneUse: boolean): SharedArrayBuffer;
  receiveContainer(port: number, ticket: ArrayBufferLike): ArrayBuffer | undefined;
  collectGarbage(): void;

  tableForAddons(packageRoot: string): object;
  passToAddon(slot: number): void;
  takeFromAddon(port: number): ArrayBuffer | undefined;

  pack(port: number, sharesMemory: boolean): Buffer | [body: Buffer, loans: NativeLoans];
  unpack(port: number, body: Uint8Array, from: NativePeer | undefined): ArrayBuffer | undefined;
  createSegment(size: number): ArrayBuffer;
  sharedVector(port: number, dtype: string, length: number): ArrayBuffer | undefined;
  openPeer(): NativePeer;
  /** With no peer, drops them. */
  lend(loans: NativeLoans, to: NativePeer | undefined): void;
  returnLoans(to: NativePeer, body: Uint8Array): void;
  /** Without a notice, whether one may yet come. */
  takeNotice(peer: NativePeer): Buffer | boolean;
  acknowledged(peer: NativePeer, notice: Uint8Array): void;
  peerGone(peer: NativePeer, pid: number | undefined): void;
}

type Dispatch = (port: number, buffer?: ArrayBuffer) => void;

/** False where native code gets copies of the arrays that are lent to it. Known once the addon has loaded. */
export let holdsLentMemory = true;

let loaded: Native | undefined;
let receiver: Dispatch = () => {};

/** Names the function that gets what C++ starts: callbacks, and the replies to asynchronous calls. */
export function receiveWith(dispatch: Dispatch): void {
  receiver = dispatch;
}

/** Each of these lets native code read or write arrays. */
const CROSSINGS = ['invoke', 'submit', 'answer', 'operate', 'askContainer', 'encode', 'pack'] as const;

/** Brings the copies of lent arrays up to date around a function: native/node/memory/synced_copies.h. */
function syncing<F extends (...args: never[]) => unknown>(crossing: F, onlyReleased = false): F {
  return ((...args) => {
    native().syncCopies(onlyReleased);
    try {
      return crossing(...args);
    } finally {
      native().syncCopies(onlyReleased);
    }
  }) as F;
}

function load(): Native {
  const addon = loadAddon() as {
    prepareMemory(isNode: boolean): boolean;
    open(dispatch: Dispatch, isMainThread: boolean, externalBuffers: boolean): Native;
  };
  holdsLentMemory = addon.prepareMemory(runtime === 'Node');
  // Electron's V8 refuses memory that it did not allocate.
  const functions = addon.open(holdsLentMemory ? receiver : syncing(receiver), isMainThread, runtime !== 'Electron');
  if (!holdsLentMemory) {
    for (const name of CROSSINGS) Object.assign(functions, { [name]: syncing(functions[name]) });
    functions.finish = syncing(functions.finish, true);
  }
  if (runtime === 'Bun' || runtime === 'Deno') {
    const { collectWithout } = functions;
    functions.collectWithout = (objects) => collectWithout(objects, collectInFull);
    functions.collectGarbage = () => {
      collectInFull();
      functions.sweep();
    };
  }
  // V8 makes a hash table of an object that got so many properties one by one, but not of a prototype.
  return Object.create(functions);
}

export function native(): Native {
  loaded ??= load();
  return loaded;
}

export function isNativeLoaded(): boolean {
  return loaded !== undefined;
}
