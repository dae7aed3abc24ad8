/** What the Krylov methods ask of a problem. Vectors and scalars are opaque: they may live on a GPU, or on the host. */

/** Operations may be deferred; `read` sees all that came before it. A result is never also an operand. */
export interface VectorSpace<Vector, Scalar> {
  readonly zero: Scalar;
  readonly one: Scalar;
  readonly minusOne: Scalar;
  vector(): Vector;
  scalar(): Scalar;
  dot(x: Vector, y: Vector, result: Scalar): void;
  /** y = a·y + b·x. With a = 0, y may hold anything. */
  blend(y: Vector, a: Scalar, b: Scalar, x: Vector): void;
  /** result = factor·numerator/denominator, or 0 if the denominator vanishes. */
  quotient(result: Scalar, factor: Scalar, numerator: Scalar, denominator: Scalar): void;
  assign(scalar: Scalar, value: number): Promise<void>;
  read(scalars: readonly Scalar[]): Promise<number[]>;
}

/** A x = f. The system owns x and f, and may hold them more precisely than a vector. */
export interface LinearSystem<Vector, Scalar> {
  readonly space: VectorSpace<Vector, Scalar>;
  /** y = A x; and, with `dots`, x·y and x·other. */
  apply(x: Vector, y: Vector, dots?: { other: Vector; withY: Scalar; withOther: Scalar }): void;
  /** z ≈ A⁻¹ r. It may differ from one call to the next. */
  precondition(r: Vector, z: Vector): void;
  /** x += α·p; and, with `residual`, r −= α·q and its r·r. */
  advance(alpha: Scalar, p: Vector, residual?: { r: Vector; q: Vector; squaredNorm: Scalar }): void;
  /** r = f − A x from x itself, and r·r. */
  residual(r: Vector, squaredNorm: Scalar): void;
}

/** One way to improve x. It works on a residual vector that its caller fills, and may refill between steps. */
export interface Method {
  /** Forgets earlier steps. */
  restart(): void;
  /** One iteration. It resolves to its own estimate of ‖r‖. */
  step(): Promise<number>;
  /** Brings x up to date, before the residual is recomputed. */
  settle(): Promise<void> | void;
}

export function copy<Vector, Scalar>(space: VectorSpace<Vector, Scalar>, source: Vector, target: Vector): void {
  space.blend(target, space.zero, space.one, source);
}

export async function readNorm<Vector, Scalar>(space: VectorSpace<Vector, Scalar>, squared: Scalar): Promise<number> {
  return Math.sqrt((await space.read([squared]))[0]);
}
