import type { Mesh, Region } from '@spinloom/mesh';
import { InputError, type Path } from '@spinloom/quantities';
import type { Material } from '../contract/material.js';
import { ParameterMap } from '../input/parameter-map.js';
import type { Settings } from '../input/settings.js';
import { materialEntries, type Entry } from './material-entries.js';

/** The materials of all regions. It notes in `read` which entries' parameters were asked for. */
export function resolveMaterials(
  mesh: Mesh,
  settings: Pick<Settings, 'materials' | 'library'>,
  read: Set<string>,
): Material[] {
  return materialEntries(mesh, settings).map(
    (ranks, index) => new RegionMaterial(mesh.regions[index], index, ranks, read),
  );
}

/** Throws for a parameter that was given but never asked for. */
export function checkAllRead(
  given: Record<string, Record<string, unknown>>,
  read: ReadonlySet<string>,
): void {
  for (const [key, values] of Object.entries(given)) {
    // Ms: 0 switches a magnet off on purpose.
    const name =
      values.Ms === 0
        ? undefined
        : Object.keys(values).find((each) => each !== 'material' && !read.has(`${key}.${each}`));
    if (name === undefined) continue;
    const remedy =
      'Add the parameter that it belongs with (a magnet needs Ms, an axis its constant), or remove it.';
    throw new InputError(`Nothing reads "${name}" here, so it would have no effect.`, remedy, [
      'materials',
      key,
      name,
    ]);
  }
}

class RegionMaterial implements Material {
  private readonly entries: Entry[];

  constructor(
    readonly region: Region,
    private readonly index: number,
    private readonly ranks: Entry[][],
    private readonly read: Set<string>,
  ) {
    this.entries = ranks.flat();
  }

  get(name: string, lattice = { suffix: '' }): unknown {
    const names = [name + lattice.suffix, name];
    for (const each of names) this.markRead(each);
    const value = names
      .map((each) => this.entryOf(each)?.values[each])
      .find((each) => each !== undefined);
    return value instanceof ParameterMap ? value.byRegion.get(this.index) : value;
  }

  require(name: string, reason: string, lattice?: { suffix: string }): unknown {
    const value = this.get(name, lattice);
    if (value !== undefined) return value;
    throw new InputError(
      `The region "${this.region.name}" has no ${name}.`,
      `Add it: ${reason}.`,
      this.pathOf(name),
    );
  }

  choose<Way extends string>(ways: Record<Way, readonly string[]>): Way | undefined {
    const choices = (Object.keys(ways) as Way[]).map((way) => ({ way, names: ways[way] }));
    for (const { names } of choices) names.forEach((name) => this.markRead(name));
    for (const entries of this.ranks) {
      const taken = choices.flatMap(({ way, names }) =>
        names
          .filter((name) => entries.some(({ values }) => name in values))
          .slice(0, 1)
          .map((name) => ({ way, name })),
      );
      if (taken.length === 1) return taken[0].way;
      if (taken.length === 0) continue;
      const remedy = `Give only one of: ${choices.map(({ names }) => names.join(', ')).join('; or ')}.`;
      throw new InputError(
        `${taken[0].name} and ${taken[1].name} describe the same property, and may contradict each other.`,
        remedy,
        this.pathOf(taken[1].name),
      );
    }
    return undefined;
  }

  pathOf(name: string): Path {
    const entry = this.entryOf(name);
    return entry
      ? ['materials', entry.key, name]
      : ['materials', this.entries[0]?.key ?? this.region.name];
  }

  private entryOf(name: string): Entry | undefined {
    return this.entries.find(({ values }) => Object.hasOwn(values, name));
  }

  private markRead(name: string): void {
    for (const { key } of this.entries) this.read.add(`${key}.${name}`);
  }
}
