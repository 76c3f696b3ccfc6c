import { InputError } from '@spinloom/quantities';
import type { Field } from '../contract/parts.js';

/**
 * The order of a symmetric tensor's six values in every array: fields, ports, snapshots and their
 * files. It is VTK's, not Voigt's. Shears are tensor components, half the engineering ones.
 */
export const TENSOR_COMPONENTS = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'] as const;

/** Refuses a symmetric tensor in another order, which ParaView would misread. */
export function checkTensorOrder({ name, components }: Field, plugin: string): void {
  const labels = components.map((suffix) => suffix.replace(/^_/, ''));
  const isTensor = labels.length === 6 && labels.every((label) => /^[xyz]{2}$/.test(label));
  if (isTensor && labels.join() !== TENSOR_COMPONENTS.join())
    throw new InputError(
      `The field "${name}" of ${plugin} has the components ${labels.join(', ')}.`,
      `Give a symmetric tensor in the order ${TENSOR_COMPONENTS.join(', ')}.`,
      ['physics', plugin],
    );
}
