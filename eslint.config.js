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
  backend: ['elliptic', 'gpu', 'multigrid', 'problem', 'wasm'],
  study: ['backend', 'elliptic', 'gpu', 'io', 'problem'],
  io: ['geometry', 'problem'],
  elliptic: ['gpu', 'krylov', 'multigrid', 'problem'],
  flow: ['elliptic', 'gpu', 'problem'],
  iim: ['elliptic', 'geometry', 'gpu', 'interface', 'krylov', 'multigrid', 'problem'],
  convection: ['problem'],
  refinement: ['convection', 'elliptic', 'geometry', 'gpu', 'interface', 'krylov', 'multigrid', 'problem'],
  saddle: ['backend', 'elliptic', 'gpu', 'krylov', 'multigrid', 'problem', 'resolution'],
  resolution: ['convection', 'elliptic', 'geometry', 'problem'],
  interface: ['elliptic', 'geometry', 'gpu', 'krylov', 'multigrid', 'problem'],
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
  { ignores: ['**/dist/', 'out/', 'src/*/shaders.generated.ts'] },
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
  layerRules,
);
