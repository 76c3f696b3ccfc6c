import {
  InputError,
  TENSOR_COMPONENTS,
  type Drive,
  type ImposedStrain,
  type Instant,
} from '@spinloom/core';
import type { Space } from '@spinloom/fem';
import { vectorAt } from '@spinloom/mesh';
import { HOME, type Context } from './declaration.js';
import type { Solid } from './solid.js';
import { FROM_FIELD, WEIGHT } from './tensors.js';

/** The solid regions in which the scenario or another plugin imposes a strain. */
export function strainedRegions(
  { materials, ports }: Context,
  solids: readonly (Solid | undefined)[],
): number[] {
  const supplied = ports.imposedStrain?.regions ?? [];
  const stray = supplied.find((r) => !solids[r]);
  if (stray !== undefined) {
    throw new InputError(
      `A plugin imposes a strain on "${materials[stray].region.name}", which is not elastic.`,
      'Give that region a stiffness.',
      HOME,
    );
  }
  return materials.flatMap((material, r) =>
    solids[r] && (material.get('imposedStrain') || supplied.includes(r)) ? [r] : [],
  );
}

/** The sum of the imposed strains at the sites. */
export class ImposedStrains {
  readonly drives: Drive[] = [];
  private readonly members: number[][] = [];
  private readonly supplied?: ImposedStrain;

  constructor(
    { materials, ports, drive }: Context,
    private readonly sites: Space,
  ) {
    this.supplied = ports.imposedStrain;
    materials.forEach((material, region) => {
      const strain = sites.groups[region] < 0 ? undefined : material.get('imposedStrain');
      if (!strain) return;
      const members = [...sites.regionOf.keys()].filter((site) => sites.regionOf[site] === region);
      const points = Float64Array.from(members.flatMap((site) => vectorAt(sites.points, site)));
      this.members.push(members);
      this.drives.push(
        drive(
          TENSOR_COMPONENTS.map((name) => strain[name]),
          points,
          material.pathOf('imposedStrain'),
        ),
      );
    });
  }

  get present(): boolean {
    return this.drives.length > 0 || this.supplied !== undefined;
  }

  get variesInTime(): boolean {
    return this.supplied !== undefined || this.drives.some((drive) => drive.variesInTime);
  }

  /** Writes six Mandel components per site. */
  evaluate(at: Pick<Instant, 't' | 'ahead'>, strain: Float64Array): void {
    strain.fill(0);
    if (!this.present) return;
    this.drives.forEach((drive, i) => {
      const values = drive.at(at.t);
      this.members[i].forEach((site, k) => {
        for (let p = 0; p < 6; p++) strain[6 * site + p] = values[6 * k + p];
      });
    });
    this.supplied?.add(at, this.sites, strain);
    const given = new Float64Array(6);
    for (let i = 0; i < strain.length; i += 6) {
      for (let p = 0; p < 6; p++) given[p] = strain[i + p];
      for (let p = 0; p < 6; p++) strain[i + FROM_FIELD[p]] = given[p] * WEIGHT[p];
    }
  }
}
