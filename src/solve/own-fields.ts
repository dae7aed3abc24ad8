/** A scheme reads the problem's fields on the host, and again after setup, when the caller may have changed its own. */
import type { Stream } from '../gpu/stream.ts';
import { readBuffer } from '../operator/transfer.ts';
import { withFields } from '../problem/check-field.ts';
import type { CheckedField, CheckedHostField, CheckedLevelSet, CheckedProblem } from '../problem/checked.ts';
import { isBeyondBox } from './scheme.ts';
import type { Request } from './setup.ts';

async function fromBuffer(stream: Stream, field: CheckedField, { grid }: CheckedProblem): Promise<CheckedHostField> {
  if (field.kind !== 'buffer') return field;
  return { name: field.name, kind: 'array', data: await readBuffer(stream, field.buffer, grid.cellCount) };
}

function copied<Given extends CheckedField | CheckedLevelSet>(given: Given): Given {
  return given.kind === 'array' ? { ...given, data: given.data.slice() } : given;
}

/** The problem with copies of the arrays and buffers that make its matrix. The source stays the caller's. */
export async function withOwnCoefficients(stream: Stream, problem: CheckedProblem): Promise<CheckedProblem> {
  const { beta, sigma, solid, body, interface: surface } = problem;
  const copies = new Map<CheckedField, CheckedHostField>();
  for (const field of new Set([
    beta,
    sigma,
    solid,
    ...(surface?.sides.flatMap((side) => [side.beta, side.sigma]) ?? []),
  ])) {
    copies.set(field, await fromBuffer(stream, copied(field), problem));
  }
  const shapes = {
    body: body && { ...body, levelSet: copied(body.levelSet) },
    interface: surface && { ...surface, levelSet: copied(surface.levelSet) },
  };
  return withFields({ ...problem, ...shapes }, copies);
}

/**
 * The host samples the source and the guess for every scheme but the plain box. So there a source in a buffer becomes an
 * array, which `download` fills anew for each solve.
 */
export function hostFields(
  stream: Stream,
  problem: CheckedProblem,
): { problem: CheckedProblem; download(request: Request): Promise<Request> } {
  const { source, grid } = problem;
  if (!isBeyondBox(problem)) return { problem, download: async (request) => request };
  const data = new Float32Array(source.kind === 'buffer' ? grid.cellCount : 0);
  return {
    problem:
      source.kind === 'buffer'
        ? withFields(problem, new Map([[source, { name: source.name, kind: 'array', data }]]))
        : problem,
    async download(request) {
      if (source.kind === 'buffer' && !request.source)
        data.set(await readBuffer(stream, source.buffer, grid.cellCount));
      return {
        ...request,
        source: request.source && (await fromBuffer(stream, request.source, problem)),
        guess: request.guess && (await fromBuffer(stream, request.guess, problem)),
      };
    },
  };
}
