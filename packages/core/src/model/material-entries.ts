// Which entries under `materials` apply to which region, and in what order.
import type { Mesh } from '@spinloom/mesh';
import { InputError } from '@spinloom/quantities';
import { findRegions } from '../input/mesh-parts.js';
import type { Settings } from '../input/settings.js';

export interface Entry {
  key: string;
  values: Record<string, unknown>;
}

interface Claim extends Entry {
  regions: Set<number>;
}

/** Two groups that overlap, neither inside the other, must agree where they do. */
function checkAgree(a: Claim, b: Claim): void {
  const differs = (name: string): boolean =>
    JSON.stringify(a.values[name]) !== JSON.stringify(b.values[name]);
  const name = Object.keys(b.values).find((each) => Object.hasOwn(a.values, each) && differs(each));
  if (name === undefined) return;
  throw new InputError(
    `The groups "${a.key}" and "${b.key}" overlap, and give different values of ${name} there.`,
    'Give it in only one of them, or put the overlap into neither.',
    ['materials', b.key, name],
  );
}

/** The entries of one region, the narrowest group first. Groups that merely overlap form one rank. */
function rank(claims: Claim[]): Entry[][] {
  const sorted = claims.toSorted((a, b) => a.regions.size - b.regions.size);
  const ranks: Claim[][] = [];
  sorted.forEach((claim, i) => {
    let beside = false;
    for (const narrower of sorted.slice(0, i)) {
      const inside = [...narrower.regions].every((r) => claim.regions.has(r));
      if (inside && narrower.regions.size === claim.regions.size)
        throw new InputError(
          `"${narrower.key}" and "${claim.key}" are the same region.`,
          'Merge the two entries.',
          ['materials', claim.key],
        );
      if (!inside) checkAgree(narrower, claim);
      beside ||= !inside;
    }
    if (beside) ranks.at(-1)!.push(claim);
    else ranks.push([claim]);
  });
  return ranks;
}

/** For each region, its entries by rank: its own, those of wider groups, then `all`, then a library's defaults. */
export function materialEntries(
  mesh: Mesh,
  { materials: given, library }: Pick<Settings, 'materials' | 'library'>,
): Entry[][][] {
  const own: Claim[][] = mesh.regions.map(() => []);
  for (const [key, values] of Object.entries(given)) {
    if (key === 'all') continue;
    const regions = new Set(findRegions(mesh, key, ['materials', key]));
    for (const r of regions) own[r].push({ key, values, regions });
  }
  return own.map((claims) => {
    const ranks = [...rank(claims), ...(given.all ? [[{ key: 'all', values: given.all }]] : [])];
    // A named material stands just below the entry that names it. Two are never mixed.
    const names = ({ values }: Entry): boolean => values.material !== undefined;
    const naming = ranks.findIndex((entries) => entries.some(names));
    if (naming < 0) return ranks;
    const { key, values } = ranks[naming].find(names)!;
    const named = library[values.material as string];
    // A region that switches off the magnet of a wider entry is not made of it, and so is no metal.
    const switchedOff = ranks
      .slice(0, naming)
      .flat()
      .some((entry) => entry.values.Ms === 0);
    return [
      ...ranks.toSpliced(naming + 1, 0, [{ key, values: named.values }]),
      ...(switchedOff ? [] : [[{ key, values: named.defaults }]]),
    ];
  });
}
