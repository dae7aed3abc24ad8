// Turns shaders/**/*.wgsl into src/gpu/shaders.generated.ts: the minified code, the pieces that it uses,
// and its uniform layouts as wgsl_reflect finds them. The shaders of a method go to a module in its own
// folder of src/, so that only the pages that use the method load them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';

const folder = new URL('../shaders/', import.meta.url);
/** The folders and files of shaders/ that a plain solve does not need, and the folder of src/ that carries each. */
const homes = {
  band: 'operator',
  convection: 'operator',
  deviation: 'operator',
  float64: 'wasm',
  flow: 'flow',
  full: 'operator',
  refinement: 'operator',
  saddle: 'saddle',
  'vector/scale': 'operator',
  'vector/wide-blend': 'operator',
};

/** As the shaders are formatted, a function ends on its first line, or at a brace in the first column. */
const FUNCTION = /^(@compute.*\s+)?fn .*(?:\}\r?$|\{\r?$[^]*?^\})/gm;

/** Removes comments and spaces, and keeps every name. A space stays between two words, and between two operators. */
function minify(text) {
  return text
    .replace(/\/\/.*/g, '')
    .replace(/,\s*([)}])/g, '$1')
    .replace(/\s+/g, ' ')
    .replace(/ ?([,:;(){}[\]]) ?/g, '$1')
    .replace(/(?<=\w) (?=\W)|(?<=\W) (?=\w)/g, '')
    .trim();
}

function readPiece(file) {
  const text = readFileSync(new URL(file, folder), 'utf8');
  const uses = [...text.matchAll(/^\/\/ #use (\S+)/gm)].map((match) => match[1]);
  // Reflection needs only the declarations, and its parser does not know every statement.
  const declarations = text.replace(FUNCTION, '');
  return [file.replace(/\.wgsl$/, ''), { uses, text, declarations }];
}

const files = readdirSync(folder, { recursive: true }).map((file) => file.replaceAll('\\', '/'));
const pieces = new Map(
  files
    .filter((file) => file.endsWith('.wgsl'))
    .sort()
    .map(readPiece),
);

/** A piece after all that it uses, which may declare the types of its bindings. Any medium serves for that. */
function withDependencies(name, found = new Set()) {
  const piece = pieces.get(name === 'medium' ? 'media/uniform' : name.replace(/\(.*/, ''));
  if (!piece) throw new Error(`No shader is named ${name}.`);
  if (!found.has(piece)) for (const used of piece.uses) withDependencies(used, found);
  return found.add(piece);
}

function scalarType(type) {
  const name = type.format?.name ?? type.name;
  return { f: 'f32', u: 'u32', i: 'i32' }[name.startsWith('vec') ? name.at(-1) : name[0]];
}

function describe(name, { uses, text }) {
  const code = minify(text);
  const reflected = new WgslReflect([...withDependencies(name)].map((piece) => piece.declarations).join('\n'));
  const declaredHere = ({ name }) => new RegExp(`var<uniform>${name}\\b`).test(code);
  const layouts = reflected.uniforms
    .filter(declaredHere)
    .map(({ name, size, members }) => [
      name,
      [size, ...members.map((member) => [scalarType(member.type), member.offset, member.name])],
    ]);
  return [code, uses.join(' '), Object.fromEntries(layouts)];
}

function layerOf(name) {
  return homes[name] ?? homes[name.split('/')[0]] ?? 'gpu';
}

for (const layer of new Set(['gpu', ...Object.values(homes)])) {
  const target = new URL(`../src/${layer}/`, import.meta.url);
  const own = [...pieces].filter(([name]) => layerOf(name) === layer);
  const described = Object.fromEntries(own.map(([name, piece]) => [name, describe(name, piece)]));
  const type = `export type ShaderName = ${[...pieces.keys()].map((name) => `'${name}'`).join(' | ')};`;
  const lines = [
    '// Generated from shaders/ by scripts/embed-shaders.js.',
    `import type { ShaderSources } from '${layer.replace(/[^/]+/g, '..')}/gpu/shader.ts';`,
    ...(layer === 'gpu' ? [type] : []),
    `export const shaders: ShaderSources = ${JSON.stringify(described)};`,
  ];
  writeFileSync(new URL('shaders.generated.ts', target), `${lines.join('\n')}\n`);
}
