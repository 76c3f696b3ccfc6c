import type { Backend } from '@spinloom/kernels';
import type { Mesh, Vector } from '@spinloom/mesh';
import type { Drive, DriveOptions, Path, Varying } from '@spinloom/quantities';
import type { z } from 'zod';
import type { Persistent } from '../bus/persistent.js';
import type { SolverSettings } from '../input/settings.js';
import type { Lattice, Magnet } from '../model/magnet.js';
import type { Material } from '../model/materials.js';
import type { Model } from '../model/model.js';
import type { Figures } from '../simulation/outcome.js';
import type { Stepper } from '../stepping/stepper.js';
import type { Occasion } from './adaptivity.js';
import type { Contribution, Field, Step } from './parts.js';
import type { Port, Ports, PortValues } from './port.js';

/** The version of the plugin API. */
export const API_VERSION = 1;

/** A material parameter. Its schema, such as `quantity('J/m', { min: 0 })`, gives unit and range. */
export interface Parameter<T = unknown> {
  /** Checks what the user gave, and converts it to SI units. */
  value: z.ZodType<T>;
  /** One line for the reference and the editor. */
  description: string;
  /** Each further lattice may have its own value, under the name with the lattice's suffix. */
  perLattice?: boolean;
}

/** The parameters of a plugin, by their keys under `materials`. */
export type MaterialParameters = Record<string, Parameter>;

/** A field of unit vectors. */
export interface LatticeKind<P extends MaterialParameters = MaterialParameters> {
  /** Its key under `initial`, and the stem of its columns. */
  name: string;
  /** Ends the names of its own parameters and energies, as the 2 of `Ms2`. */
  suffix: string;
  /** Whether a magnetic region has this lattice. */
  presentIn(material: Material<P>): boolean;
}

/** A magnetisation to start from, chosen by `initial: {m: {NAME: options}}`. */
export interface InitialStateKind<Options = unknown> {
  /** The schema of its options. */
  options: z.ZodType<Options>;
  /** Returns the direction at a point. It is called once, with the materials of the first stage. */
  create(options: Options, context: InitialStateContext): (point: Vector) => number[];
}

/** What an initial state is made for. */
export interface InitialStateContext {
  /** All lattices. */
  magnet: Magnet;
  /** The one that is being set. */
  lattice: Lattice;
  /** By region index. */
  materials: Material[];
  /** The middle of the lattice's bounding box, in m. */
  middle: number[];
  /** Whether a plugin that is switched on provides the port. */
  provided(port: Port<unknown>): boolean;
  /** Where the options stand, for errors. */
  path: Path;
}

/** The LLG part of a time step. The core advances the subsystems and controls the error. */
export interface Scheme {
  /**
   * What it remembers from step to step, besides the last velocity. On a new mesh the scheme starts
   * afresh, unless every array is declared with `onSpins` or its like.
   */
  persistent?: Persistent;
  /** Writes `step.velocity` and `step.to`. Returns false if the step is too large to solve. */
  solve(step: Step): boolean;
  /** The Gilbert loss of the solved step in J, if it is not the lumped damping·|to − from|²/k. */
  dissipated?(step: Step): number;
  /**
   * For a scheme that controls the error of m itself, by failing in `solve`: the longest step to try
   * next, shorter after a failure. The core still controls the errors of the drives and the subsystems.
   */
  nextStep?(): number;
  /** The relative error allowed to the drives and the subsystems, if it is not `solver.tolerance`. */
  couplingTolerance?: number;
  /**
   * The last word on a step, with the model at its end. `change` is the sum of what the subsystems
   * reported. On false the step is rolled back and tried again.
   */
  review?(step: Step, change: number): boolean;
  /** Called once the model has reached the end of the step. */
  accept?(step: Step): void;
  /**
   * @internal After `accept`: Δm·Δg over that step, in J, for the part of the gradient that is
   * extrapolated in time. It tells how far the extrapolation shifts a frequency.
   */
  extrapolatedStiffness?(): number;
  /** Asked after every attempt at a step, in place of the `MeshControl`, if the mesh may change. */
  proposeMesh?(): Mesh | undefined;
  /** Called on a new mesh, once `persistent` has moved. */
  follow?(): void;
}

/** A way to step the LLG equation, chosen by `solver.scheme`. */
export interface SchemeKind {
  /** First-order schemes need a fixed step, and may lose energy numerically. */
  order: 1 | 2;
  /** Further keys under `solver`. */
  options?: z.ZodRawShape;
  /** True if |m| is not kept at 1. */
  projectionFree?: boolean;
  /** True if, under a torque that is white noise, it converges to the solution of Stratonovich. */
  stochastic?: boolean;
  /**
   * Asks the subsystems to step by backward Euler and to report their `change`. The scheme chooses
   * the steps from that, so neither it nor they need a fixed one.
   */
  backwardEuler?: boolean;
  /** Checks the options against each other, and returns the properties that depend on them. */
  variant?(solver: SolverSettings): Pick<SchemeKind, 'order' | 'projectionFree'>;
  /** The reason why the scheme cannot carry a contribution, if it cannot. */
  refuses?(contribution: Contribution, plugin: string): string | undefined;
  /** Throws an `InputError` if it cannot step this model. Called before the run, for each stage that takes time. */
  check?(model: Model, solver: SolverSettings): void;
  /**
   * Called at the start of each stage, and again with `afterJump` wherever a drive has jumped, since
   * the past then says nothing of the future. `backend` is released with the scheme.
   */
  create(
    model: Model,
    solver: SolverSettings,
    backend: Backend,
    warn: (message: string) => void,
    afterJump?: boolean,
  ): Scheme;
}

/** What a running stage works with. */
export interface StageContext<Options> {
  /** As the stage's schema has read them. */
  options: Options;
  /** The physics and its state. */
  model: Model;
  /** Released when the stage ends. */
  backend: Backend;
  /**
   * Puts the stage's own state into checkpoints, which are taken at a yield. In a resumed stage it
   * is loaded at once. A stage that persists nothing is repeated from its start.
   */
  persist(name: string, part: Persistent): void;
  /** Whether it goes on from a checkpoint, or on a new mesh. */
  readonly resumed: boolean;
  /** A persisted time stepper with the scenario's scheme and solver settings. */
  createStepper(): Stepper;
  /**
   * Lets the mesh change. If it does, this never returns: the stage is resumed on the new mesh, with
   * the persisted parts named in `keep`, by default all. The others start afresh.
   */
  adaptMesh(occasion: Exclude<Occasion, 'start'>, keep?: readonly string[]): Iterable<number>;
  /** Adds a row to the table. */
  sample(): void;
  /** Stores the fields of the model, and any further ones. */
  snapshot(more?: readonly Field[]): void;
  /** Adds figures to the stage's entry in the summary. */
  report(figures: Figures): void;
  /** Puts results at the top of the summary, in place of an earlier stage's. */
  publish(findings: Figures): void;
  /** Tells the user, once for each text, and goes on. */
  warn(message: string): void;
}

/** A way to find an equilibrium, chosen by `relax.method`. */
export interface RelaxMethod {
  /** Further keys under `relax`. */
  options: z.ZodRawShape;
  /**
   * Leaves m at unit length in equilibrium, and yields the fraction done after each iteration.
   * If it does not converge, it returns the reason and the remedy.
   */
  run(
    stage: StageContext<Record<string, unknown>>,
  ): Generator<number, { problem: string; remedy: string } | undefined>;
}

/** What the plugins that are switched on offer to the options of a stage. */
export interface Offers {
  /** The method of this name. Throws an `InputError` at `path` if there is none. */
  relaxMethod(name: string, path: Path): RelaxMethod;
}

/** A kind of entry under `stages`, such as `run`. */
export interface StageKind<Options = unknown> {
  /** Its schema, or a function that builds one from what the plugins offer. */
  options: z.ZodType<Options> | ((offers: Offers) => z.ZodType<Options>);
  /** The time in s by which the stage advances t. */
  duration?(options: Options): number;
  /** Throws an `InputError` at `path` if the stage, which starts at t, cannot run on this model. Called before any stage runs. */
  check?(model: Model, t: number, path: Path): void;
  /** Yields the fraction done after each unit of work; a run can be cancelled there. */
  run(stage: StageContext<Options>): Generator<number, void>;
}

/** What `setup` is given. All values are in SI units. */
export interface PluginContext<
  Options = unknown,
  P extends MaterialParameters = MaterialParameters,
  Required extends Ports = Ports,
> {
  /** Those under `physics`, as the plugin's schema has read them. */
  options: Options;
  /** The values under `initial`, as their schemas read them. */
  initial: Readonly<Record<string, unknown>>;
  /** For a plugin that needs a fixed step, or that belongs to a scheme. */
  solver: Readonly<SolverSettings>;
  /** The properties of the chosen scheme. */
  scheme: Readonly<Pick<SchemeKind, 'order' | 'backwardEuler'>>;
  /** The value of each port in `requires`, under the same key. */
  ports: PortValues<Required>;
  /** The current mesh. If it changes, `setup` is called again. */
  mesh: Mesh;
  /** During `setup` its m is the scenario's initial state. */
  magnet: Magnet;
  /** By region index. */
  materials: Material<P>[];
  /** Its arrays live until a stage's `set` builds the plugin anew. */
  backend: Backend;
  /** Values at `points` that may vary, which the step control then resolves. Errors point to `path`. */
  drive(
    components: readonly Varying[],
    points: Float64Array,
    path: Path,
    options?: DriveOptions,
  ): Drive;
  /** Builds something once for each mesh. `key` must cover all that it depends on but the mesh. */
  cached<T>(key: string, build: (backend: Backend) => T): T;
  /** Tells the user, once for each text, and goes on. */
  warn(message: string): void;
}

/** No keys. */
type None = Record<never, never>;

/** The declaration of a plugin. Make one with `definePlugin`. */
export interface Plugin<
  Name extends string = string,
  Options extends z.ZodType = z.ZodType<None, None>,
  P extends MaterialParameters = None,
  Required extends Ports = None,
  Provided extends Ports = None,
> {
  /** Its key under `physics`. */
  name: Name;
  /** The version of the plugin API that it is written for. */
  apiVersion: typeof API_VERSION;
  /** One line for the reference and the editor. */
  description: string;
  /** Without this a built-in plugin is on only if `physics` names it, and a user's own is on by default. */
  enabled?: 'always' | 'by default';
  /** The schema of its entry under `physics`, usually a `section`. */
  options?: Options;
  /** The material parameters that it reads. */
  parameters?: P;
  /** Further keys under `initial`, or a function that names them after the lattices. */
  initial?: z.ZodRawShape | ((lattices: readonly LatticeKind[]) => z.ZodRawShape);
  /** Sets of parameters that a region takes with `material: NAME`. Those that nothing reads are passed over. */
  materials?: Record<string, Record<string, unknown>>;
  /**
   * Further parameters of those materials, which give way to the scenario's entry `all` too. Adding one
   * here never overrides a value that a scenario gives.
   */
  materialDefaults?: Record<string, Record<string, unknown>>;
  /** The ports that it reads. It is set up after their providers. */
  requires?: Required;
  /** The ports whose values `setup` returns, under the same keys. */
  provides?: Provided;
  /** Further fields of unit vectors. */
  lattices?: LatticeKind<NoInfer<P>>[];
  /** By their keys under `initial.m`. */
  initialStates?: Record<string, InitialStateKind>;
  /** By their names for `solver.scheme`. */
  schemes?: Record<string, SchemeKind>;
  /** By their keys in an entry of `stages`. */
  stages?: Record<string, StageKind>;
  /** By their names for `relax.method`. */
  relaxMethods?: Record<string, RelaxMethod>;
  /** By their names for `solver.backend`. Make one with `createAcceleratedBackend`. */
  backends?: Record<string, (threads: number) => Backend | Promise<Backend>>;
  /** Checks the input and returns the contributions. `check` calls it too: leave heavy work for first use. */
  setup?(
    context: PluginContext<z.output<Options>, P, Required>,
  ): Contribution & { ports?: PortValues<NoInfer<Provided>> };
}

/** A plugin with any options, parameters and ports. */
export type AnyPlugin = Plugin<string, z.ZodType, MaterialParameters, Ports, Ports>;

/** Declares a plugin, and types its `setup` from its options, parameters and ports. */
export function definePlugin<
  const Name extends string,
  Options extends z.ZodType = z.ZodType<None, None>,
  P extends MaterialParameters = None,
  Required extends Ports = None,
  Provided extends Ports = None,
>(
  plugin: Plugin<Name, Options, P, Required, Provided>,
): Plugin<Name, Options, P, Required, Provided> {
  return plugin;
}
