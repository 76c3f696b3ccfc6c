import type { Field } from '../contract/parts.js';
import { checkTensorOrder } from './tensor.js';

const check = (components: string) => () =>
  checkTensorOrder({ name: 'T', components: components.split(' ') } as Field, 'piezo');

test("a tensor field in Voigt's order is refused, since ParaView would misread it", () => {
  expect(check('_xx _yy _zz _yz _xz _xy')).toThrow(/piezo.*\n.*xx, yy, zz, xy, yz, xz/);
  expect(check('_xx _yy _zz _xy _yz _xz')).not.toThrow();
  expect(check('a b c d e f')).not.toThrow();
});
