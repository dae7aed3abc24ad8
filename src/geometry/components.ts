/** The connected components of a box whose cells are of several kinds. Cells of one kind that share a face are joined. */
import { type Box, cellBeyond } from './box.ts';

export interface Components {
  /** For each cell its component, counted from 1 in the order of their first cells. */
  readonly labels: Int32Array;
  /** The cells of each component. */
  readonly members: Int32Array[];
}

export function connectedComponents(box: Box, kinds: Uint8Array): Components {
  const [labels, queue] = [new Int32Array(kinds.length), new Int32Array(kinds.length)];
  const members: Int32Array[] = [];
  let tail = 0;
  for (let seed = 0; seed >= 0; seed = labels.indexOf(0, seed)) {
    const first = tail;
    labels[(queue[tail++] = seed)] = members.length + 1;
    for (let head = first; head < tail; head++) {
      for (let direction = 0; direction < 2 * box.dimension; direction++) {
        const other = cellBeyond(box, queue[head], direction);
        if (other >= 0 && !labels[other] && kinds[other] === kinds[seed])
          labels[(queue[tail++] = other)] = labels[seed];
      }
    }
    members.push(queue.subarray(first, tail));
  }
  return { labels, members };
}
