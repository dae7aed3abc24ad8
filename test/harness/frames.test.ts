import { expect, test } from 'vitest';
import { frameReader, writeFrame } from '../../harness/wire/frames.ts';

const messages = [
  { kind: 'arrays', empty: new Float32Array(0), view: Float64Array.of(1, NaN, 3).subarray(1), bytes: Int8Array.of(-1) },
  { kind: 'look-alikes', list: ['undefined'], own: JSON.parse('{ "__proto__": 1 }'), large: 2n ** 70n },
];

test.each([1, 3, 1000])('frames survive being cut every %i bytes', (step) => {
  const stream = Buffer.concat(messages.flatMap(writeFrame));
  const received: unknown[] = [];
  const feed = frameReader((message) => received.push(message));
  for (let start = 0; start < stream.length; start += step) feed(stream.subarray(start, start + step));
  expect(received).toStrictEqual(messages);
});

test('an array is sent once, and not copied', () => {
  const array = new Float64Array(8);
  const message = { kind: 'twice', first: array, second: array };
  expect(writeFrame(message).filter((chunk) => chunk.buffer === array.buffer)).toHaveLength(1);
});

test('circular data is refused', () => {
  const message = { kind: 'loop', self: {} };
  message.self = message;
  expect(() => writeFrame(message)).toThrow('is circular');
});
