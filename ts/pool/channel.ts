// The pipe to one Python process. python/pmc/_pool/channel.py is the other end, and describes the frames.

import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { argumentsToRun } from '../bridge/child.js';
import type { CallRequest, Notice, Reply } from './requests.js';

const PREFIX = 12;
const NO_BODY = Buffer.alloc(0);
const SMALL_BODY = 16_384;
const GRACE_MS = 5000;

/** A worker process ended in the middle of a call. */
export class WorkerExitError extends Error {
  override readonly name = 'WorkerExitError';

  constructor(
    readonly exitCode: number | null,
    readonly signal: NodeJS.Signals | null,
    options?: ErrorOptions,
  ) {
    super(
      `The Python worker ${signal ? `was ended by ${signal}` : exitCode === null ? 'could not start' : `exited with code ${exitCode}`}`,
      options,
    );
  }
}

export interface ChannelEvents {
  reply(id: number, reply: Reply, body: Buffer): void;
  exit(error: WorkerExitError): void;
}

export class Channel {
  readonly exited: Promise<void>;
  readonly #child: ChildProcess;
  readonly #socket: Socket | undefined;
  #chunks: Buffer[] = [];
  #buffered = 0;
  #needed = PREFIX;

  constructor(
    executable: string,
    main: readonly [module: string, ...args: string[]],
    private readonly events: ChannelEvents,
  ) {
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
    // Only Windows has a pipe for replies. There are no pipes if the system had no descriptors left.
    const [socket, lifeline, replies = socket] = (this.#child.stdio?.slice(3) ?? []) as Socket[];
    this.#socket = socket;
    // A broken pipe is reported by the exit that broke it.
    for (const pipe of new Set([socket, lifeline, replies])) pipe?.on('error', () => {}).unref();
    replies?.on('data', (chunk: Buffer) => this.#receive(chunk));
    this.exited = new Promise<WorkerExitError>((resolve) => {
      this.#child.on('exit', (code, signal) => resolve(new WorkerExitError(code, signal)));
      this.#child.on('error', (cause) => resolve(new WorkerExitError(null, null, { cause })));
    }).then((error) => {
      for (const pipe of new Set([socket, lifeline, replies])) pipe?.destroy();
      events.exit(error);
    });
    this.keepAlive(false);
  }

  /** Whether this process stays for the child. */
  keepAlive(wanted: boolean): void {
    if (wanted) this.#child.ref();
    else this.#child.unref();
  }

  /** `id` is 0 for what needs no answer. */
  send(header: CallRequest | Notice, id = 0, body: Buffer = NO_BODY): void {
    const text = JSON.stringify(header);
    const size = Buffer.byteLength(text);
    const isSmall = body.length < SMALL_BODY;
    const frame = Buffer.allocUnsafe(PREFIX + size + (isSmall ? body.length : 0));
    frame.writeUInt32LE(size, 0);
    frame.writeUInt32LE(body.length, 4);
    frame.writeUInt32LE(id, 8);
    frame.write(text, PREFIX);
    if (isSmall) body.copy(frame, PREFIX + size);
    this.#socket?.write(frame);
    if (!isSmall) this.#socket?.write(body);
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  /** Lets Python run its exit handlers, within reason. */
  async close(): Promise<void> {
    this.keepAlive(true);
    this.#socket?.end();
    const timer = setTimeout(() => this.kill(), GRACE_MS);
    await this.exited;
    clearTimeout(timer);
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
