/** Chooses the matrix that multigrid sees in place of one with a band or a flow. */
import type { Stream } from '../gpu/stream.ts';
import type { BandRows } from './band-rows.ts';
import type { BoxMatrix } from './box-matrix.ts';
import type { BoxFlows } from './convection/box-flows.ts';
import { analyseFlow, type FlowAnalysis } from './convection/drift.ts';
import { lowOrderOf, type LowOrder } from './low-order.ts';
import { graphOf, networkOf } from './network.ts';

/** `shift` is added to the band's σ. There is no `lowOrder` where the box's own stencil serves. */
export async function topLevelsOf(
  stream: Stream,
  box: BoxMatrix,
  { band, flows, shift, weakRowSum }: { band?: BandRows; flows?: BoxFlows; shift: number; weakRowSum: number },
): Promise<FlowAnalysis & { lowOrder?: LowOrder }> {
  const scale = 2 ** -box.coefficients.exponent;
  const network = band && networkOf(band, box.grid.cellCount, shift, scale);
  const analysis = flows ? analyseFlow(box, flows, band && { ...band, network: network! }, weakRowSum) : { weakRowSum };
  if (!band && !analysis.drift) return analysis;
  const rows = band && { ...band, graph: graphOf(network!, scale * (flows?.negligible ?? 0)) };
  return { ...analysis, lowOrder: await lowOrderOf(stream, box, rows, analysis.drift?.graph) };
}
