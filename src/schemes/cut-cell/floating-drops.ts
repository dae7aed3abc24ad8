/**
 * The parts of either side that only the interface holds in place. What leaves such a drop must equal its source,
 * and that balance alone sets its level. Where the drop is the stiff side, the least error of a Dirichlet solve would
 * outweigh the soft side's flux, so the balance is imposed on the outflows, and is given its due weight in norms.
 */
import type { Assembly } from '../../operator/assembly.ts';
import type { Stream } from '../../gpu/stream.ts';
import type { Embedding } from './embedding.ts';

interface Drop {
  /** Its place among the floating regions. */
  readonly region: number;
  readonly side: number;
  readonly panels: number[];
}

export class FloatingDrops {
  readonly #drops: readonly Drop[];
  readonly #unshifted: Assembly;
  readonly #conductances: readonly Float64Array[];

  /** `unshifted` has the Neumann closure. `conductances` are by side and panel. */
  static async find(
    stream: Stream,
    { discretisation, unknownOf }: Embedding,
    unshifted: Assembly,
    conductances: readonly Float64Array[],
  ): Promise<FloatingDrops> {
    const drops = new Map<number, Drop>();
    const buffer = unshifted.regions?.labels;
    const labels = buffer && new Float32Array(await stream.read([{ buffer, bytes: buffer.size }]));
    discretisation.interface!.sides.forEach((panelSide, side) =>
      panelSide.unknowns.forEach((unknown, panel) => {
        const region = (labels?.[unshifted.band!.placement.slot(unknownOf(unknown))] ?? 0) - 1;
        if (region < 0) return;
        if (!drops.has(region)) drops.set(region, { region, side, panels: [] });
        drops.get(region)!.panels.push(panel);
      }),
    );
    return new FloatingDrops([...drops.values()], unshifted, conductances);
  }

  private constructor(drops: readonly Drop[], unshifted: Assembly, conductances: readonly Float64Array[]) {
    this.#drops = drops;
    this.#unshifted = unshifted;
    this.#conductances = conductances;
  }

  /** The sum of a wide source over each region. */
  async sourcesOf(f: GPUBuffer): Promise<Float64Array | undefined> {
    return this.#unshifted.regions?.totals(f);
  }

  /** Spreads over each drop's panels what its outflows lack of its source. */
  balance(outflows: readonly Float64Array[], sources?: Float64Array): void {
    for (const { region, side, panels } of this.#drops) {
      const conductances = this.#conductances[side];
      const share = ((sources?.[region] ?? 0) - sumOver(panels, outflows[side])) / sumOver(panels, conductances);
      for (const panel of panels) outflows[side][panel] += share * conductances[panel];
    }
  }

  /** A term for the inner product of two mismatches: each drop's net flux, as the level that the other side would need for it. */
  overlap(one: Float64Array, other: Float64Array): number {
    return this.#drops.reduce((sum, { side, panels }) => {
      const stiffness = sumOver(panels, this.#conductances[1 - side]);
      return sum + panels.length * (sumOver(panels, one) / stiffness) * (sumOver(panels, other) / stiffness);
    }, 0);
  }
}

function sumOver(panels: readonly number[], values: Float64Array): number {
  return panels.reduce((sum, panel) => sum + values[panel], 0);
}
