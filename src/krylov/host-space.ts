/** Small vectors in float64 on the host. Operations wait in a queue, so that those of a system may wait for a GPU. */
import type { VectorSpace } from './system.ts';

export interface HostScalar {
  value: number;
}

type InnerProduct = (x: Float64Array, y: Float64Array) => number;

export class HostSpace implements VectorSpace<Float64Array, HostScalar> {
  readonly zero = { value: 0 };
  readonly one = { value: 1 };
  readonly minusOne = { value: -1 };
  readonly #length: number;
  readonly #innerProduct: InnerProduct;
  readonly #queue: (() => void | Promise<void>)[] = [];

  constructor(length: number, innerProduct: InnerProduct) {
    this.#length = length;
    this.#innerProduct = innerProduct;
  }

  /** The operation runs in its turn, by the next `read`. */
  defer(operation: () => void | Promise<void>): void {
    this.#queue.push(operation);
  }

  vector(): Float64Array {
    return new Float64Array(this.#length);
  }

  scalar(): HostScalar {
    return { value: 0 };
  }

  dot(x: Float64Array, y: Float64Array, result: HostScalar): void {
    this.defer(() => void (result.value = this.#innerProduct(x, y)));
  }

  blend(y: Float64Array, a: HostScalar, b: HostScalar, x: Float64Array): void {
    this.defer(() => x.forEach((value, index) => (y[index] = (a.value && a.value * y[index]) + b.value * value)));
  }

  quotient(result: HostScalar, factor: HostScalar, numerator: HostScalar, denominator: HostScalar): void {
    this.defer(() => void (result.value = denominator.value && (factor.value * numerator.value) / denominator.value));
  }

  async assign(scalar: HostScalar, value: number): Promise<void> {
    this.defer(() => void (scalar.value = value));
  }

  async read(scalars: readonly HostScalar[]): Promise<number[]> {
    for (const operation of this.#queue.splice(0)) await operation();
    return scalars.map((scalar) => scalar.value);
  }
}
