import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readNpy, writeNpy, writeNpz } from '../../src/io/index.ts';
import { findPython, scratchFolder } from '../support/python.ts';

const python = findPython('numpy');

const SAVE_EVERY_LAYOUT = `
import itertools, numpy as np
random = np.random.default_rng(1)
def sample(kind):
    if kind == '?': return random.random((2, 3, 4)) < 0.5
    if kind in 'efdg': return (random.normal(size=(2, 3, 4)) * 100).astype(kind)
    return random.integers(np.iinfo(kind).min, np.iinfo(kind).max, (2, 3, 4), kind, endpoint=True)
kinds = '?bBhHiIqQefd' + ('g' if np.finfo('g').nmant == 63 else '')
saved = {}
for kind, endian, order, version in itertools.product(kinds, '<>', 'CF', (1, 2, 3)):
    array = sample(kind)
    name = f'{array.dtype.name}-{ord(endian)}-{order}-{version}.npy'
    with open(name, 'wb') as file:
        np.lib.format.write_array(file, array.astype(array.dtype.newbyteorder(endian), order=order), (version, 0))
    saved[name] = array.astype('d').ravel().tolist()
print(json.dumps(saved))`;

const SAVE_EDGE_CASES = `
import numpy as np
halves = np.arange(65536, dtype='H').view('e')
np.save('halves', halves)
np.save('singles', halves.astype('f'))
np.save('scalar', 2.5)
np.save('nothing', np.zeros((0, 3)))
np.save('complex', np.ones(2, complex))
np.save('structured', np.zeros(2, [('a', 'd'), ('b', 'i')]))
np.save('objects', np.array([None, 1]))
np.savez('archive', a=np.ones(2))
print('null')`;

const LOAD = `
import numpy as np
archive = np.load('all.npz')
assert archive.zip.testzip() is None and archive.files == input
show = lambda array: [array.dtype.name, array.tolist()]
print(json.dumps([[show(np.load(name + '.npy')), show(archive[name])] for name in input]))`;

describe('NumPy', () => {
  it('writes every type, byte order, axis order and version, and readNpy agrees', () => {
    const folder = scratchFolder();
    const saved = Object.entries(python<Record<string, number[]>>(SAVE_EVERY_LAYOUT, folder));
    expect(saved.length).toBeGreaterThanOrEqual(144);
    for (const [name, values] of saved) {
      const { shape, data } = readNpy(readFileSync(join(folder, name)), name);
      expect({ name, shape, values: [...data] }).toEqual({ name, shape: [2, 3, 4], values });
    }
  });

  it('writes edge cases that readNpy reads, and other things that it refuses by name', () => {
    const folder = scratchFolder();
    python(SAVE_EDGE_CASES, folder);
    const read = (name: string) => readNpy(readFileSync(join(folder, name)), name);
    expect([...read('halves.npy').data]).toEqual([...read('singles.npy').data]);
    expect(read('scalar.npy')).toEqual({ shape: [], data: Float64Array.of(2.5) });
    expect(read('nothing.npy')).toEqual({ shape: [0, 3], data: new Float64Array() });
    expect(() => read('complex.npy')).toThrow(/holds complex/);
    expect(() => read('structured.npy')).toThrow(/holds a structured/);
    expect(() => read('objects.npy')).toThrow(/Python objects/);
    expect(() => read('archive.npz')).toThrow(/\.npz archive/);
  });

  it('reads what writeNpy and writeNpz write', async () => {
    const folder = scratchFolder();
    const types = {
      float64: Float64Array,
      float32: Float32Array,
      int32: Int32Array,
      uint32: Uint32Array,
      int16: Int16Array,
      uint16: Uint16Array,
      int8: Int8Array,
      uint8: Uint8Array,
    };
    const arrays = Object.entries(types).map(
      ([name, Type]) => [name, { shape: [2, 3], data: new Type([1, -2, 3.5, 4, 5, 600]) }] as const,
    );
    for (const [name, { data, shape }] of arrays) await writeFile(join(folder, `${name}.npy`), writeNpy(data, shape));
    await writeFile(join(folder, 'all.npz'), writeNpz(Object.fromEntries(arrays)));
    const expected = arrays.map(([name, { data }]) => [name, [[...data.subarray(0, 3)], [...data.subarray(3)]]]);
    expect(python(LOAD, folder, Object.keys(types))).toEqual(expected.map((array) => [array, array]));
  });
});
