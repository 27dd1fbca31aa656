// The pipe to one Python process. python/pmc/_pool/channel.py is the other end, and describes the frames.

import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { argumentsToRun } from '../bridge/child.js';
import { endGroup } from './group.js';
import type { Notice, Reply, Request } from './requests.js';

const PREFIX = 12;
const NO_BODY = Buffer.alloc(0);
const SMALL_BODY = 16_384;
const GRACE_MS = 5000;

export interface ChannelEvents {
  reply(id: number, reply: Reply, body: Buffer): void;
  exit(exitCode: number | null, signal: NodeJS.Signals | null, cause?: unknown): void;
  /** After `exit`, when the processes that it started have ended too, unless they are to stay. */
  gone(): void;
}

export class Channel {
  readonly #child: ChildProcess | undefined;
  readonly #socket: Socket | undefined;
  readonly #lifeline: Socket | undefined;
  #grace: NodeJS.Timeout | undefined;
  #hasExited = false;
  #hasCancelled = false;
  #lastHeader: Request | Notice | undefined;
  #lastText = NO_BODY;
  #chunks: Buffer[] = [];
  #buffered = 0;
  #needed = PREFIX;

  constructor(
    executable: string,
    main: readonly [module: string, ...args: string[]],
    private readonly events: ChannelEvents,
  ) {
    try {
      this.#child = spawn(executable, argumentsToRun(...main), {
        stdio: [
          'ignore',
          'inherit',
          'inherit',
          'pipe',
          'pipe',
          ...(process.platform === 'win32' ? ['pipe' as const] : []),
        ],
        windowsHide: true,
      });
    } catch (cause) {
      queueMicrotask(() => this.#onExit([], null, null, cause));
      return;
    }
    // Only Windows has a pipe for replies. There are no pipes if the system had no descriptors left.
    const pipes = (this.#child.stdio?.slice(3) ?? []) as (Socket | undefined)[];
    const [socket, lifeline, replies = socket] = pipes;
    this.#socket = socket;
    this.#lifeline = lifeline;
    // A broken pipe is reported by the exit that broke it.
    for (const pipe of pipes) pipe?.on('error', () => {}).unref();
    replies?.on('data', (chunk: Buffer) => this.#receive(chunk));
    this.#child.on('exit', (code, signal) => this.#onExit(pipes, code, signal));
    this.#child.on('error', (cause) => this.#onExit(pipes, null, null, cause));
    this.keepAlive(false);
  }

  get pid(): number | undefined {
    return this.#child?.pid;
  }

  /** Whether this process stays for the child. */
  keepAlive(wanted: boolean): void {
    if (wanted) this.#child?.ref();
    else this.#child?.unref();
  }

  /** `id` is 0 for what needs no answer. */
  send(header: Request | Notice, id = 0, body: Buffer = NO_BODY): void {
    if (this.#hasExited || this.#grace) return;
    if (header !== this.#lastHeader) this.#lastText = Buffer.from(JSON.stringify(header));
    this.#lastHeader = header;
    const size = this.#lastText.length;
    const isSmall = body.length < SMALL_BODY;
    const frame = Buffer.allocUnsafe(PREFIX + size + (isSmall ? body.length : 0));
    frame.writeUInt32LE(size, 0);
    frame.writeUInt32LE(body.length, 4);
    frame.writeUInt32LE(id, 8);
    frame.set(this.#lastText, PREFIX);
    if (isSmall) frame.set(body, PREFIX + size);
    this.#socket?.write(frame);
    if (!isSmall) this.#socket?.write(body);
  }

  cancel(id: number): void {
    this.#hasCancelled = true;
    this.send({ cancel: id });
  }

  /** As this process exits, for a child that runs no call. */
  spareSubprocesses(): void {
    if (!this.#hasCancelled && process.platform !== 'win32') this.#lifeline?.write('\x01');
  }

  kill(): void {
    if (this.pid !== undefined) this.#child?.kill('SIGKILL');
  }

  /** Lets Python run its exit handlers, within reason. */
  close(): void {
    if (this.#hasExited) return;
    this.#socket?.end();
    this.#grace ??= setTimeout(() => this.kill(), GRACE_MS);
  }

  #onExit(pipes: (Socket | undefined)[], ...ending: Parameters<ChannelEvents['exit']>): void {
    if (this.#hasExited) return;
    this.#hasExited = true;
    clearTimeout(this.#grace);
    for (const pipe of pipes) pipe?.destroy();
    this.events.exit(...ending);
    // What a call that ran to its end has left running is meant to stay.
    const isClean = this.#grace !== undefined && ending[0] === 0 && !this.#hasCancelled;
    endGroup(isClean ? undefined : this.pid).then(this.events.gone);
  }

  #receive(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#buffered += chunk.length;
    while (this.#buffered >= this.#needed) {
      const data = this.#chunks.length === 1 ? this.#chunks[0] : Buffer.concat(this.#chunks);
      const bodyStart = PREFIX + data.readUInt32LE(0);
      const end = bodyStart + data.readUInt32LE(4);
      this.#chunks = [data];
      this.#needed = end;
      if (data.length < end) return;
      this.#chunks = data.length > end ? [data.subarray(end)] : [];
      this.#buffered -= end;
      this.#needed = PREFIX;
      const reply = bodyStart === PREFIX ? {} : JSON.parse(data.toString('utf8', PREFIX, bodyStart));
      this.events.reply(data.readUInt32LE(8), reply, data.subarray(bodyStart, end));
    }
  }
}
