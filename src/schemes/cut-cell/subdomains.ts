/**
 * The Dirichlet and Neumann problems on the two sides of an interface, as maps between values and fluxes at the
 * panels, in the scaled units of the GPU's vectors. No link joins the sides, so one multigrid solves both at once.
 */
import { assemble, type Assembly } from '../../operator/assembly.ts';
import { exponentOf } from '../../operator/coefficients.ts';
import { SOURCE_MAGNITUDE } from '../../operator/loader.ts';
import { Selection } from '../../operator/selection.ts';
import { shiftOf } from '../../solve/run.ts';
import type { Operands } from '../../operator/system.ts';
import { read } from '../../operator/transfer.ts';
import type { Workspace } from '../../gpu/runner.ts';
import type { Stream } from '../../gpu/stream.ts';
import { wordsOf } from '../../gpu/vectors.ts';
import type { CheckedProblem } from '../../problem/checked.ts';
import { longestSide } from '../../problem/grid.ts';
import { largestOf } from '../../problem/sample.ts';
import { addSurfaceTerms, type Closure, type SurfaceData } from './closures.ts';
import { bothSides, type Sided } from './materials.ts';
import { panelProbes } from './results.ts';
import { nearSurface, type Embedding } from './embedding.ts';
import { FloatingDrops } from './floating-drops.ts';

/** A preconditioner needs no more than this of its Neumann solves. */
const NEUMANN_TOLERANCE = 1e-3;
const INNER = { tolerance: 1e-13, maxIterations: 60 };

/**
 * A side that floats has no Neumann solution, so σ is raised. This much is about what the other side would draw from
 * it, which gives the constant its true weight at any h.
 */
function helmholtzShift({ grid }: CheckedProblem, { box }: Assembly): number {
  return (30 * box.coefficients.beta.min) / longestSide(grid) ** 2;
}

interface Parts {
  readonly embedding: Embedding;
  readonly coupled: Assembly;
  readonly dirichlet: Assembly;
  readonly neumann: Assembly;
  readonly drops: FloatingDrops;
  readonly conductances: Sided<Float64Array>;
}

function sharesOf(parts: Sided<Float64Array>): Sided<Float64Array> {
  return bothSides((side) => parts[side].map((part, panel) => part / (part + parts[1 - side][panel])));
}

export class Subdomains {
  readonly panelCount: number;
  cycles = 0;
  readonly #stream: Stream;
  readonly #parts: Parts;
  readonly #inner: Operands;
  /** Those of the cut cells. */
  readonly #rows: Selection;
  /** Each side's share of the conductance of a panel, and of its β. */
  readonly #shares: Sided<Float64Array>;
  readonly #stiffness: Sided<Float64Array>;
  /** With these a mismatch counts as it does in the coupled residual. */
  readonly #weights: Float64Array;

  static async build(
    workspace: Workspace,
    problem: CheckedProblem,
    embedding: Embedding,
    coupled: Assembly,
  ): Promise<Subdomains> {
    const closed = (closure: Closure, shift = 0): Promise<Assembly> =>
      assemble(workspace, problem, embedding.operatorOf(closure), {
        shift: shiftOf(problem) + shift,
        method: 'fgmres',
      });
    const scale = embedding.volume * 2 ** -coupled.box.coefficients.exponent;
    const conductances = bothSides((side) =>
      embedding.discretisation.interface!.sides[side].conductances.map((c) => c * scale),
    );
    const drops = await FloatingDrops.find(workspace.stream, embedding, await closed('neumann'), conductances);
    const [dirichlet, neumann] = [await closed('dirichlet'), await closed('neumann', helmholtzShift(problem, coupled))];
    return new Subdomains(workspace.stream, { embedding, coupled, dirichlet, neumann, drops, conductances });
  }

  private constructor(stream: Stream, parts: Parts) {
    const { coupled, conductances, embedding } = parts;
    const { discretisation, unknownOf } = embedding;
    const { placement } = coupled.band!;
    const sides = bothSides((side) => discretisation.interface!.sides[side]);
    this.#rows = new Selection(
      stream,
      placement.slots(discretisation.numbering.unknowns.map(unknownOf)),
      coupled.vectors.length,
    );
    this.panelCount = conductances[0].length;
    this.#stream = stream;
    this.#parts = parts;
    this.#inner = {
      x: coupled.vectors.wideVector('innerX'),
      f: coupled.vectors.wideVector('innerF'),
    };
    this.#shares = sharesOf(conductances);
    this.#stiffness = sharesOf(bothSides((side) => sides[side].transfers));
    const weightOf = (side: number, panel: number): number =>
      this.#shares[side][panel] * coupled.bandWeights![placement.row(unknownOf(sides[side].unknowns[panel]))];
    this.#weights = conductances[0].map((_, panel) => Math.hypot(weightOf(0, panel), weightOf(1, panel)));
  }

  innerProduct(one: Float64Array, other: Float64Array): number {
    const sum = this.#weights.reduce(
      (total, weight, panel) => total + weight * one[panel] * (weight * other[panel]),
      0,
    );
    return sum + this.#parts.drops.overlap(one, other);
  }

  /** The values at which a solution's outflows match. */
  async valuesIn(x: GPUBuffer): Promise<Float64Array> {
    return this.#combine(this.#shares, await this.#probes(x));
  }

  /** Solves the Dirichlet problems with their source, starting from x, and gives the mismatch. */
  async solveWithSource({ x, f }: Operands, values: Float64Array, floor: number): Promise<Float64Array> {
    const { dirichlet, drops } = this.#parts;
    this.#stream.copy(f, 0, this.#inner.f, 0, f.size);
    const terms = this.#termsOf({ closure: 'dirichlet', values: [values, values] });
    await this.#rows.write(this.#inner.f, wordsOf(terms, 2 ** -dirichlet.box.coefficients.exponent), 'add');
    this.cycles += (await dirichlet.system.solve({ x, f: this.#inner.f }, { ...INNER, floor, hasGuess: true })).cycles;
    return this.#mismatch(await this.#probes(x), values, await drops.sourcesOf(f));
  }

  /** The same with no source. */
  async mismatchOf(values: Float64Array, floor: number): Promise<Float64Array> {
    const terms = this.#termsOf({ closure: 'dirichlet', values: [values, values] });
    return this.#mismatch(await this.#respond(this.#parts.dirichlet, terms, INNER.tolerance, floor), values);
  }

  /** The preconditioner. Its weights are the squares of each side's share of β: ¼ each if equal, 1 and 0 at a high contrast. */
  async valuesFor(mismatch: Float64Array): Promise<Float64Array> {
    const { neumann, coupled, conductances, embedding } = this.#parts;
    const unscale = 2 ** coupled.box.coefficients.exponent / embedding.volume;
    const inflows = bothSides((side) => mismatch.map((flux, panel) => this.#stiffness[side][panel] * flux));
    const outflows = bothSides((side) => inflows[side].map((inflow) => -inflow * unscale));
    const probes = await this.#respond(neumann, this.#termsOf({ closure: 'neumann', outflows }), NEUMANN_TOLERANCE, 0);
    const values = bothSides((side) =>
      probes[side].map((probe, panel) => probe + inflows[side][panel] / conductances[side][panel]),
    );
    return this.#combine(this.#stiffness, values);
  }

  #combine(shares: Sided<Float64Array>, values: Sided<Float64Array>): Float64Array {
    return values[0].map((inside, panel) => shares[0][panel] * inside + shares[1][panel] * values[1][panel]);
  }

  #mismatch(probes: Sided<Float64Array>, values: Float64Array, sources?: Float64Array): Float64Array {
    const { conductances, drops } = this.#parts;
    const outflows = bothSides((side) =>
      probes[side].map((probe, panel) => conductances[side][panel] * (probe - values[panel])),
    );
    drops.balance(outflows, sources);
    return outflows[0].map((inside, panel) => inside + outflows[1][panel]);
  }

  #termsOf(data: SurfaceData): Float64Array {
    const { discretisation, volume } = this.#parts.embedding;
    return addSurfaceTerms(discretisation, data, new Float64Array(discretisation.volumes.length)).map(
      (term) => term * volume,
    );
  }

  async #probes(vector: GPUBuffer, exponent = 0): Promise<Sided<Float64Array>> {
    const { embedding, coupled } = this.#parts;
    const values = await read(this.#stream, coupled.band!.valuesOf({ vector, exponent, time: null }));
    return panelProbes(embedding.discretisation, nearSurface(embedding, values).valueOf);
  }

  /** The probes of the solution whose only source is these terms, with the problem's own conductances, on the band rows. */
  async #respond(
    assembly: Assembly,
    terms: Float64Array,
    tolerance: number,
    floor: number,
  ): Promise<Sided<Float64Array>> {
    const exponent = exponentOf(largestOf(terms) || 1) - SOURCE_MAGNITUDE;
    const ofSolution = exponent - assembly.box.coefficients.exponent;
    this.#stream.clear(this.#inner.f);
    await this.#rows.write(this.#inner.f, wordsOf(terms, 2 ** -exponent), 'set');
    const controls = { ...INNER, tolerance, floor: floor / 2 ** ofSolution, hasGuess: false };
    this.cycles += (await assembly.system.solve(this.#inner, controls)).cycles;
    return this.#probes(this.#inner.x, ofSolution);
  }
}
