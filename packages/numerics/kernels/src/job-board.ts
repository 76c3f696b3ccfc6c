import { grain, kernelNames } from './catalogue.js';
import { LONGEST_TRANSFORM } from './twins/fourier.js';
import { wasm, type WasmExports, type WasmMemory } from './webassembly.js';

/** What a thread needs to join the pool. */
export interface Seat {
  module: object;
  memory: WasmMemory;
  board: SharedArrayBuffer;
  /** Address of the threads' private scratch memory, SCRATCH_BYTES each. */
  scratch: number;
  thread: number;
  threads: number;
}

/** Two buffers of four complex transforms. */
export const SCRATCH_BYTES: number = 2 * 64 * LONGEST_TRANSFORM;
const TASKS_PER_THREAD = 4;
const MAX_ARGUMENTS = 24;
/** Polls before a thread sleeps: enough to bridge the serial parts of a step, and too few to starve a busy machine. */
const SPINS = 60_000;

/** Milliseconds of waiting for a task. After two such spells with the whole process idle, its thread counts as dead. */
const PATIENCE = 2500;
const IDLE_MICROSECONDS = 12_000;

export class ThreadError extends Error {
  override readonly name = 'ThreadError';
}

// Slots of the board, in 32-bit words. Those written by different threads have a cache line each.
const LINE = 16;
const EPOCH = 0,
  KERNEL = 1,
  ITEMS = 2,
  TASKS = 3,
  COUNT = 4;
const PENDING = LINE,
  FAILED = LINE + 1;
const SLEEPERS = 2 * LINE;
const ARGUMENTS = 3 * LINE;
const CLAIMS = ARGUMENTS + 2 * MAX_ARGUMENTS;

export function createBoard(threads: number): SharedArrayBuffer {
  return new SharedArrayBuffer(4 * (CLAIMS + LINE * TASKS_PER_THREAD * threads));
}

/**
 * One thread's view of the job in shared memory. A job is cut into tasks. A thread claims its own
 * tasks first, whose data is still in its cache, and then any that are left. So the caller never
 * waits for a thread that the system has not scheduled.
 */
export class JobBoard {
  readonly exports: WasmExports;
  private readonly kernels: WasmExports[string][];
  private readonly words: Int32Array;
  private readonly values: Float64Array;
  private readonly call: number[] = [];

  constructor(private readonly seat: Seat) {
    this.exports = new wasm.Instance(seat.module, { env: { memory: seat.memory } }).exports;
    this.exports.setScratch(seat.scratch + SCRATCH_BYTES * seat.thread);
    this.kernels = kernelNames.map((name) => this.exports[name]);
    this.words = new Int32Array(seat.board);
    this.values = new Float64Array(seat.board, 4 * ARGUMENTS, MAX_ARGUMENTS);
  }

  /** Runs a kernel over `items` items in at most `parts` tasks, and returns when all are done. */
  run(kernel: number, items: number, parts: number, values: number[]): void {
    const { words } = this;
    const { threads } = this.seat;
    // Each task costs a transfer between caches. Many pay only if they are long, or of unequal cost as with a grain of 1.
    const each =
      grain[kernelNames[kernel]] === 1 ? TASKS_PER_THREAD : Math.ceil(parts / (8 * threads));
    const tasks = Math.min(parts, threads * Math.min(TASKS_PER_THREAD, each));
    const epoch = (words[EPOCH] % 0x7fffffff) + 1;
    words[KERNEL] = kernel;
    words[ITEMS] = items;
    words[TASKS] = tasks;
    words[COUNT] = values.length;
    for (let i = 0; i < values.length; i++) this.values[i] = values[i];
    Atomics.store(words, PENDING, tasks);
    for (let task = 0; task < tasks; task++) Atomics.store(words, CLAIMS + LINE * task, epoch);
    Atomics.store(words, EPOCH, epoch);
    if (Atomics.load(words, SLEEPERS) > 0) Atomics.notify(words, EPOCH);
    this.work(epoch);
    for (let left = Atomics.load(words, PENDING); left > 0;) left = this.awaitChange(PENDING, left);
    if (Atomics.exchange(words, FAILED, 0) !== 0) {
      throw new Error(
        `The kernel ${kernelNames[kernel]} trapped: its arrays are shorter than it was told.`,
      );
    }
  }

  /** A worker's life. */
  serve(): never {
    for (let epoch = 0; ;) {
      epoch = this.awaitChange(EPOCH, epoch);
      this.work(epoch);
    }
  }

  private awaitChange(slot: number, old: number): number {
    const { words } = this;
    for (let spin = 0; ; spin++) {
      const now = Atomics.load(words, slot);
      if (now !== old) return now;
      if (spin < SPINS) continue;
      Atomics.add(words, SLEEPERS, 1);
      if (slot === EPOCH) Atomics.wait(words, slot, old);
      else this.awaitTask(old);
      Atomics.sub(words, SLEEPERS, 1);
    }
  }

  /** This thread is blocked, so no event can tell it of a worker's death. A lack of CPU time does. */
  private awaitTask(pending: number): void {
    if (Atomics.wait(this.words, PENDING, pending, 100) !== 'timed-out') return;
    // One idle spell may be a pause of the whole process, as by Ctrl-Z.
    for (let idle = 0; idle < 2;) {
      const before = process.cpuUsage();
      if (Atomics.wait(this.words, PENDING, pending, PATIENCE) !== 'timed-out') return;
      const { user, system } = process.cpuUsage(before);
      idle = user + system > IDLE_MICROSECONDS ? 0 : idle + 1;
    }
    throw new ThreadError('A worker thread has died in the middle of its task.');
  }

  private work(epoch: number): void {
    const { thread, threads } = this.seat;
    // A late thread may read the count of a newer job; its claims then fail on the epoch.
    const tasks = this.words[TASKS];
    const first = Math.floor((thread * tasks) / threads);
    const own = Math.floor(((thread + 1) * tasks) / threads) - first;
    for (let i = 0; i < own; i++) this.attempt(first + i, epoch);
    for (let i = 1; i <= tasks - own; i++) this.attempt((first - i + tasks) % tasks, epoch);
  }

  private attempt(task: number, epoch: number): void {
    const { words, call } = this;
    if (Atomics.load(words, CLAIMS + LINE * task) !== epoch) return;
    if (Atomics.compareExchange(words, CLAIMS + LINE * task, epoch, 0) !== epoch) return;
    call.length = 2 + words[COUNT];
    call[0] = Math.floor((task * words[ITEMS]) / words[TASKS]);
    call[1] = Math.floor(((task + 1) * words[ITEMS]) / words[TASKS]);
    for (let i = 2; i < call.length; i++) call[i] = this.values[i - 2];
    try {
      this.kernels[words[KERNEL]](...call);
    } catch {
      Atomics.store(words, FAILED, 1);
    }
    if (Atomics.sub(words, PENDING, 1) === 1 && Atomics.load(words, SLEEPERS) > 0)
      Atomics.notify(words, PENDING);
  }
}
