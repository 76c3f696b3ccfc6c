import { InputError } from '@spinloom/quantities';
import { layoutOf, onElements, onNodes, rebuilt } from '../bus/layout.js';
import { checkUnique } from '../bus/registry.js';
import type { Persistent } from '../contract/persistent.js';
import type { Wired } from '../contract/plugin.js';

/**
 * If a plugin controls the mesh, every state array must be declared. One that is the values of a
 * snapshot field is declared by that field.
 */
export function checkDeclarations(wired: readonly Wired[]): void {
  const controls = wired.filter(({ contribution }) => contribution.meshControl);
  checkUnique(
    'control',
    controls.map(({ plugin }) => ['mesh', plugin.name]),
  );
  if (controls.length === 0) return;
  const controller = controls[0].plugin.name;
  for (const { plugin, contribution } of wired) {
    const { subsystems = [], fields = [] } = contribution;
    let open = subsystems
      .flatMap(({ state }) => Object.entries(state))
      .filter(([, array]) => !layoutOf(array));
    for (const field of fields) {
      if (open.length === 0) break;
      const values = field.values();
      if (!open.some(([, array]) => array === values)) continue;
      (field.location === 'node' ? onNodes : onElements)(field.space, values);
      open = open.filter(([, array]) => array !== values);
    }
    if (open.length === 0) continue;
    throw new InputError(
      `${plugin.name} cannot follow the changes of mesh that ${controller} makes: it does not declare where its state "${open[0][0]}" lives.`,
      `Switch one of the two off. The author of ${plugin.name} can declare it with onNodes, onSpins, onElements, onEdges or meshFree.`,
      ['physics', plugin.name],
    );
  }
}

/** The same part, which starts afresh on a new mesh unless all its arrays are declared. */
export function movedOrRestarted(part: Persistent): Persistent {
  return {
    load: (state) => part.load(state),
    save() {
      const state = part.save();
      if (Object.values(state).every(layoutOf)) return state;
      return Object.fromEntries(
        Object.entries(state).map(([name, array]) => [name, rebuilt(array.subarray())]),
      );
    },
  };
}
