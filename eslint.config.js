import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each folder of src/, and the folders that it may import. Imports run one way, down to gpu/. */
const layers = {
  gpu: [],
  wasm: ['gpu'],
  krylov: [],
  geometry: [],
  problem: ['geometry'],
  multigrid: ['gpu'],
  operator: ['geometry', 'gpu', 'krylov', 'multigrid', 'problem'],
  solve: ['gpu', 'krylov', 'multigrid', 'operator', 'problem'],
  schemes: ['geometry', 'gpu', 'krylov', 'multigrid', 'operator', 'problem', 'solve'],
  backend: ['gpu', 'multigrid', 'operator', 'problem', 'solve', 'wasm'],
  study: ['backend', 'gpu', 'io', 'operator', 'problem', 'solve'],
  io: ['geometry', 'problem'],
  flow: ['gpu', 'operator', 'problem', 'solve'],
  saddle: ['backend', 'geometry', 'gpu', 'krylov', 'multigrid', 'operator', 'problem', 'resolution', 'solve'],
  resolution: ['geometry', 'operator', 'problem', 'schemes', 'solve'],
};

const layerRules = Object.entries(layers).map(([layer, allowed]) => {
  const barred = [...Object.keys(layers), 'cli', 'harness', 'bench'].filter(
    (other) => other !== layer && !allowed.includes(other),
  );
  const patterns = [
    { regex: `^(\\.\\./)+(${barred.join('|')})/`, message: `${layer}/ may import only: ${allowed.join(', ')}.` },
    { regex: '^node:', message: 'The library runs in browsers: it imports nothing from Node.' },
  ];
  return {
    files: [`src/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-globals': ['error', 'window', 'document', 'process', 'Buffer'],
    },
  };
});

export default defineConfig(
  { ignores: ['**/dist/', 'out/', 'src/**/shaders.generated.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error' },
  },
  {
    files: ['src/**/*.ts', 'harness/**/*.ts', 'bench/**/*.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  {
    // These types are inferred from the schemas, and named by interfaces that add nothing.
    files: ['src/problem/format/*.ts', 'src/problem/**/types.ts'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'off',
      '@typescript-eslint/no-empty-object-type': ['error', { allowInterfaces: 'with-single-extends' }],
    },
  },
  layerRules,
);
