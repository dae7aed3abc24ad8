/** Small vectors in float64 on the host. Operations wait in a queue, so that those of a system may wait for a GPU. */
import type { VectorSpace } from './system.ts';

export interface HostScalar {
  value: number;
}

export class HostSpace implements VectorSpace<Float64Array, HostScalar> {
  readonly zero = { value: 0 };
  readonly one = { value: 1 };
  readonly minusOne = { value: -1 };
  /** Inner products scale each entry by its weight first. */
  readonly #weights: Float64Array;
  readonly #queue: (() => void | Promise<void>)[] = [];

  constructor(weights: Float64Array) {
    this.#weights = weights;
  }

  /** The operation runs in its turn, by the next `read` or `flush`. */
  defer(operation: () => void | Promise<void>): void {
    this.#queue.push(operation);
  }

  async flush(): Promise<void> {
    for (const operation of this.#queue.splice(0)) await operation();
  }

  vector(): Float64Array {
    return new Float64Array(this.#weights.length);
  }

  scalar(): HostScalar {
    return { value: 0 };
  }

  /** At once, not in turn. */
  innerProduct(x: Float64Array, y: Float64Array): number {
    return this.#weights.reduce((sum, weight, index) => sum + weight * x[index] * (weight * y[index]), 0);
  }

  dot(x: Float64Array, y: Float64Array, result: HostScalar): void {
    this.defer(() => void (result.value = this.innerProduct(x, y)));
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
    await this.flush();
    return scalars.map((scalar) => scalar.value);
  }
}
