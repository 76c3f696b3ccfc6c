import type { Backend } from '@spinloom/kernels';
import { QuadraticForm, SparseOperator, VectorSpace } from '@spinloom/linalg';
import type { Mesh } from '@spinloom/mesh';
import type { Drive } from '@spinloom/quantities';
import { persistentArrays, type Persistent } from '../bus/persistent.js';
import type { Wired } from '../bus/wiring.js';
import type { Indicator, MeshControl } from '../contract/adaptivity.js';
import type {
  Columns,
  Contribution,
  EnergyTerm,
  Field,
  Instant,
  Subsystem,
  SystemChange,
  Torque,
} from '../contract/parts.js';
import type { Port } from '../contract/port.js';
import type { AppliedField } from './applied-field.js';
import type { Magnet } from './magnet.js';

/** The wired physics of a simulation and its state, as schemes and stages see them. */
export class Model {
  /** Those of all plugins. */
  readonly terms: EnergyTerm[];
  /** Those of all plugins. */
  readonly torques: Torque[];
  /** Those of all plugins. */
  readonly systemChanges: SystemChange[];
  /** Those of all plugins, in the order in which they step. */
  readonly subsystems: Subsystem[];
  /** @internal */
  readonly columns: Columns[];
  /** Those of all plugins. */
  readonly fields: Field[];
  /** Those of all plugins. */
  readonly indicators: Indicator[];
  /** Set if the mesh may change. */
  readonly meshControl?: MeshControl;
  /** Makes and combines spin vectors. */
  readonly vectors: VectorSpace;
  /** The sum of all terms' matrices. */
  readonly quadratic: QuadraticForm;
  /** @internal What `addTorques` added last; the stepper takes their work from it. */
  readonly torque: Float64Array;
  /** @internal The subsystems' state arrays, under names that include their plugin's. */
  readonly state = new Map<string, Float64Array>();
  /** @internal The time, m, and the subsystems. */
  readonly persistent: Persistent;
  private readonly operators: SparseOperator[][];
  private readonly scratch: Float64Array;

  /** @internal */
  constructor(
    /** The current mesh. */
    readonly mesh: Mesh,
    /** The lattices, and their state. */
    readonly magnet: Magnet,
    /** That of the current stage. */
    readonly appliedField: AppliedField,
    /** Each active plugin with its contribution, in the order of their set-up. */
    readonly wired: readonly Wired[],
    private readonly pluginDrives: readonly Drive[],
    /** Its arrays live as long as the model. */
    readonly backend: Backend,
  ) {
    const all = <T>(pick: (contribution: Contribution) => T[] | undefined): T[] =>
      wired.flatMap(({ contribution }) => pick(contribution) ?? []);
    this.terms = all((c) => c.terms);
    this.torques = all((c) => c.torques);
    this.systemChanges = all((c) => c.systemChanges);
    magnet.pinned = all((c) => c.pinned);
    this.subsystems = all((c) => c.subsystems);
    this.columns = all((c) => c.columns);
    this.fields = all((c) => c.fields);
    this.indicators = all((c) => c.indicators);
    [this.meshControl] = all((c) => c.meshControl && [c.meshControl]);
    this.vectors = new VectorSpace(backend, 3 * magnet.size);
    this.quadratic = new QuadraticForm(
      backend,
      magnet.size,
      this.terms.flatMap(({ matrices = [] }) => matrices),
    );
    this.operators = this.terms.map(({ matrices = [] }) =>
      matrices.map((matrix) => new SparseOperator(backend, matrix.pruned(), 3)),
    );
    this.torque = this.vectors.create();
    this.scratch = this.vectors.create();
    for (const { plugin, contribution } of wired) {
      const { subsystems = [], meshControl } = contribution;
      [...subsystems, ...(meshControl ? [meshControl] : [])].forEach(({ state }, i) => {
        for (const [name, array] of Object.entries(state))
          this.state.set(`${plugin.name}.${i}.${name}`, array);
      });
    }
    const arrays = persistentArrays({ m: magnet.m, ...Object.fromEntries(this.state) });
    this.persistent = {
      save: () => ({ ...arrays.save(), t: Float64Array.of(magnet.t) }),
      load(state) {
        arrays.load(state);
        magnet.t = state.t[0];
      },
    };
  }

  /** @internal */
  get drives(): Drive[] {
    return [this.appliedField.drive, ...this.pluginDrives];
  }

  /** The current state. */
  get now(): Instant {
    return { m: this.magnet.m, t: this.magnet.t, ahead: 0 };
  }

  /** The value of a port that a plugin provides, for schemes and stages. */
  port<T>({ token }: Port<T>): T | undefined {
    for (const { plugin, contribution } of this.wired) {
      const found = Object.entries(plugin.provides ?? {}).find(([, port]) => port.token === token);
      if (found) return contribution.ports?.[found[0]] as T;
    }
    return undefined;
  }

  /** Returns the total energy in J, and sets `gradient`, one of `vectors`, to its derivative by m. */
  energy(at: Instant, gradient: Float64Array): number {
    this.quadratic.apply(at.m, gradient);
    let energy = this.vectors.dot(at.m, gradient) / 2;
    for (const term of this.terms)
      energy += (term.constant ?? 0) + (term.evaluate?.(at, gradient) ?? 0);
    return energy;
  }

  /** The energy in J of each of `terms`, in the current state. */
  energies(): number[] {
    const { scratch, now } = this;
    return this.terms.map((term, i) => {
      let energy = (term.constant ?? 0) + (term.evaluate?.(now, scratch) ?? 0);
      for (const operator of this.operators[i]) {
        operator.apply(now.m, scratch);
        energy += this.vectors.dot(now.m, scratch) / 2;
      }
      return energy;
    });
  }

  /** Adds all torques to `gradient`. A scheme must take them through this, so that their work is booked. */
  addTorques(at: Instant, gradient: Float64Array): void {
    if (this.torques.length === 0) return;
    this.torque.fill(0);
    for (const torque of this.torques) torque.add(at, this.torque);
    this.vectors.add(gradient, 1, this.torque);
  }

  /** Brings every subsystem to rest in equilibrium with m. */
  equilibrate(): void {
    for (const subsystem of this.subsystems) subsystem.equilibrate(this.magnet.m, this.magnet.t);
  }

  /** The first plugin whose energy, field or state is not finite. */
  findNotFinite(now: Instant = this.now): string | undefined {
    const { scratch } = this;
    return this.wired.find(({ contribution: { terms = [], torques = [], subsystems = [] } }) => {
      scratch.fill(0);
      const energies = terms.map((term) => term.evaluate?.(now, scratch) ?? 0);
      for (const torque of torques) torque.add(now, scratch);
      const arrays = [
        energies,
        scratch,
        ...subsystems.flatMap(({ state }) => Object.values(state)),
      ];
      return arrays.some((array) => !array.every(Number.isFinite));
    })?.plugin.name;
  }
}
