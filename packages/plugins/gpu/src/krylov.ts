import type { KrylovBasis, NodalOperator, Resident } from '@spinloom/kernels';
import { partialDots, partsOf, total } from './inner-products.js';
import type { DeviceArray } from './protocol.js';
import type { Queue } from './queue.js';

type Pair = [scalar: DeviceArray, blocks: DeviceArray];

/** The vectors stay on the device from `start` to `combine`. Only their products come back. */
export class DeviceKrylovBasis implements KrylovBasis, Resident {
  private readonly length: number;
  private patterns?: Pair;
  private values?: Pair;
  private nodal?: DeviceArray;
  private vectors?: DeviceArray;
  /** The next vector, before it is divided by its length. */
  private next?: { vector: DeviceArray; length: number };

  constructor(
    private readonly queue: Queue,
    private readonly operator: NodalOperator,
  ) {
    this.length = 3 * operator.size;
  }

  reload(): void {
    this.queue.free(...(this.values ?? []));
    this.values = undefined;
  }

  start(r: Float64Array, length: number): void {
    const { queue } = this;
    const { scalar, blocks, nodal } = this.operator;
    this.patterns ??= [scalar, blocks].map(({ rowStart, column }) =>
      queue.uploadIndices(rowStart, column),
    ) as Pair;
    this.values ??= [scalar, blocks].map(({ values }) => queue.upload(values.slice())) as Pair;
    this.endCycle();
    this.nodal = queue.upload(nodal.slice());
    this.vectors = queue.upload(new Float32Array(r.map((value) => value / length)));
  }

  extend(j: number, h: Float64Array): number {
    const { queue, length } = this;
    const { size } = this.operator;
    if (this.next) {
      const { vector, length: norm } = this.next;
      const longer = queue.launch(
        'append',
        size * (j + 1),
        this.vectors!,
        size * j,
        vector,
        1 / norm,
      );
      queue.free(this.vectors, vector);
      this.vectors = longer;
    }
    const [vectors, patterns, values] = [this.vectors!, this.patterns!, this.values!];
    const image = queue.launch(
      'arnoldiProduct',
      size,
      patterns[0],
      values[0],
      patterns[1],
      values[1],
      this.nodal!,
      vectors,
      size,
      j,
    );
    const partial = partialDots(queue, vectors, j + 1, image, length);
    const products = queue.launch('sums', j + 1, partial, partsOf(length));
    const rest = queue.launch('combine', length, vectors, length, j + 1, products, -1, image, 1);
    const squares = partialDots(queue, rest, 1, rest, length);
    const [column, terms] = queue.read(products, squares);
    queue.free(image, partial, products, squares);
    h.set(column);
    this.next = { vector: rest, length: Math.sqrt(total(terms)) };
    return this.next.length;
  }

  combine(count: number, weights: Float64Array, scale: number, x: Float64Array): void {
    const { queue, length } = this;
    const vectors = this.vectors!;
    const sum = queue.take(
      queue.launch(
        'combine',
        length,
        vectors,
        length,
        count,
        new Float32Array(weights.subarray(0, count)),
        1,
        vectors,
        0,
      ),
    );
    for (let i = 0; i < length; i++) x[i] += scale * sum[i];
  }

  release(): void {
    this.endCycle();
    this.reload();
    this.queue.free(...(this.patterns ?? []));
  }

  private endCycle(): void {
    this.queue.free(this.nodal, this.vectors, this.next?.vector);
    this.next = undefined;
  }
}
