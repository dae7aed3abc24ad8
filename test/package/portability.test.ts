/** What other WebGPU implementations than Chrome's are known to reject, looked for in every kernel. */
import { expect, test } from 'vitest';
import { kernelNames, mediaOf } from '../../scripts/kernel-names.js';
import { shaders as flow } from '../../src/flow/shaders.generated.ts';
import { assembleShader, registerShaders } from '../../src/gpu/shader.ts';
import { shaders as operator } from '../../src/operator/shaders.generated.ts';
import { shaders as saddle } from '../../src/saddle/shaders.generated.ts';

[flow, operator, saddle].forEach(registerShaders);

const variants = kernelNames.flatMap((kernel) => mediaOf(kernel).map((medium) => ({ kernel, medium })));

/** The tokens of each declaration of a module, by its name. */
function declarationsOf(code: string): Map<string, string[]> {
  const declarations = new Map<string, string[]>();
  let [tokens, depth]: [string[], number] = [[], 0];
  for (const token of code.match(/\w+|\S/g)!) {
    tokens.push(token);
    depth += Number(token === '{') - Number(token === '}');
    if (depth > 0 || (token !== ';' && token !== '}')) continue;
    const keyword = tokens.findIndex((word) => /^(fn|const|override|struct|var|alias)$/.test(word));
    declarations.set(tokens[tokens[keyword + 1] === '<' ? tokens.indexOf('>') + 1 : keyword + 1], tokens);
    tokens = [];
  }
  return declarations;
}

function overridesReached(code: string): string[] {
  const declarations = declarationsOf(code);
  const isFunction = (name: string): boolean => declarations.get(name)!.includes('fn');
  const reached = new Set(['main']);
  for (const name of reached) {
    declarations.get(name)!.forEach((token, at, tokens) => {
      const isLocal =
        tokens[at - 1] === '.' || (declarations.has(token) && isFunction(token) && tokens[at + 1] !== '(');
      if (declarations.has(token) && !isLocal) reached.add(token);
    });
  }
  return [...reached].filter((name) => declarations.get(name)![0] === 'override').sort();
}

test('a pipeline is given just the overrides that its entry point reaches, as Safari demands', () => {
  let unreached = 0;
  for (const { kernel, medium } of variants) {
    const { code, flags } = assembleShader(kernel, medium);
    expect(flags, `${kernel} with ${medium}`).toEqual(overridesReached(code));
    unreached += code.split('override ').length - 1 - flags.length;
  }
  expect(unreached).toBeGreaterThan(0);
});

test('no scalar is packed after a vec3i, which wgpu has got wrong on Metal', () => {
  for (const { kernel, medium } of variants) {
    expect(assembleShader(kernel, medium).code.match(/\w+:vec3i,\w+:[fiu]32[,}]/g), kernel).toBeNull();
  }
});
