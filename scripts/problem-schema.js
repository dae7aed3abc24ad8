// Derives problem.schema.json from src/problem/format/. Run as a script, it writes that file.
// The schema is that of a problem file, where a number may be in quotes and a file stands for an array.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { toJsonSchema } from '@valibot/to-json-schema';
import { build } from 'esbuild';
import ts from 'typescript';

const root = fileURLToPath(new URL('../', import.meta.url));

/** The source, with the comment on each key of an object copied into that key's schema as `description`. */
function withDescriptions(path) {
  const describeKeys = (context) => (file) => {
    const { factory } = context;
    const visit = (node) => {
      const visited = ts.visitEachChild(node, visit, context);
      const isKey = ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node);
      const comment = isKey && ts.getTextOfJSDocComment(ts.getJSDocCommentsAndTags(node).at(-1)?.comment);
      if (!comment) return visited;
      const description = factory.createStringLiteral(comment.replace(/\s+/g, ' ').replaceAll('`', ''));
      const schema = factory.createObjectLiteralExpression([
        factory.createSpreadAssignment(visited.initializer ?? visited.name),
        factory.createPropertyAssignment('description', description),
      ]);
      return factory.createPropertyAssignment(visited.name, schema);
    };
    return ts.visitNode(file, visit);
  };
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  return ts.createPrinter().printFile(ts.transform(file, [describeKeys]).transformed[0]);
}

async function loadFormat() {
  const contents = `
    export * as scalar from './src/problem/format/features.ts';
    export * as box from './src/problem/format/box.ts';
    export * as files from './src/problem/format/files.ts';
    export * as saddle from './src/problem/format/saddle.ts';
    export { MAX_EXPRESSION_LENGTH } from './src/problem/expression/parse.ts';
    export { QUOTED_NUMBER } from './src/io/problem-document.ts';`;
  const setup = (plugin) =>
    plugin.onLoad({ filter: /problem.format.\w+\.ts$/ }, ({ path }) => ({
      contents: withDescriptions(path),
      loader: 'ts',
    }));
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: root },
    plugins: [{ name: 'descriptions', setup }],
    bundle: true,
    format: 'esm',
    write: false,
  });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}

const { scalar, box, files, saddle, MAX_EXPRESSION_LENGTH, QUOTED_NUMBER } = await loadFormat();

/** A schema that the format exports is written once, under its name in `$defs`. */
const names = new Map(Object.entries({ ...box, ...scalar, ...files, ...saddle }).map(([name, value]) => [value, name]));
const definitions = {};

function define(name, makeDefinition) {
  definitions[name] ??= makeDefinition();
  return { $ref: `#/$defs/${name}` };
}

const quotedNumber = () =>
  define('quotedNumber', () => ({
    description: 'A number in quotes, to which the same limits apply.',
    type: 'string',
    pattern: QUOTED_NUMBER.source,
  }));

const expression = (description) => ({ description, type: 'string', pattern: '\\S', maxLength: MAX_EXPRESSION_LENGTH });

const constants = [
  { description: 'The same value everywhere.', type: 'number' },
  { description: '1 or 0 everywhere.', type: 'boolean' },
];

const formsOfField = {
  field: () => [
    ...constants,
    expression('An expression in x, y, z and t, such as "1 + sin(pi*x)^2".'),
    convert(files.arrayFile),
  ],
  surfaceField: () => [
    ...constants,
    expression('An expression in x, y, z, t, the normal nx, ny, nz and the curvature kappa.'),
  ],
  levelSet: () => [
    { description: 'The same sign everywhere.', type: 'number' },
    expression('An expression in x, y and z, such as "hypot(x, y) - 0.5".'),
    convert(files.shapeFile),
  ],
};

/** The constants that each rule of a field refuses. */
const refusedBy = {
  positive: { anyOf: [{ type: 'number', maximum: 0 }, { const: false }] },
  'non-negative': { type: 'number', exclusiveMaximum: 0 },
};

/** Editors offer the usual spellings. The pattern admits the others that `choiceOf` knows. */
function convertChoices(choices) {
  const anyCase = (letter) => (letter === '-' ? '[\\s_–-]' : `[${letter.toUpperCase()}${letter.toLowerCase()}]`);
  const spellings = choices.map((choice) => [...choice].map(anyCase).join(''));
  return { anyOf: [{ enum: choices }, { type: 'string', pattern: `^\\s*(${spellings.join('|')})\\s*$` }] };
}

const has = (...keys) => ({ properties: Object.fromEntries(keys.map((key) => [key, true])), required: keys });

function convertRecord({ entries, exclusive, needsOne }) {
  const isOptional = ({ type }) => type === 'optional' || type === 'nullish';
  const properties = Object.entries(entries).map(([key, entry]) => {
    // The comment on a key of `oneOf` is on the schema within.
    const description = entry.description ?? entry.wrapped?.description;
    if (!description) throw new Error(`The key "${key}" of the problem format needs a comment that describes it.`);
    return [key, { description, default: entry.default, ...convert(entry) }];
  });
  const required = Object.keys(entries).filter((key) => !isOptional(entries[key]));
  const pairs = exclusive.flatMap((keys) => keys.flatMap((key, at) => keys.slice(at + 1).map((other) => [key, other])));
  return {
    type: 'object',
    required: required.length > 0 ? required : undefined,
    additionalProperties: false,
    properties: Object.fromEntries(properties),
    ...(needsOne
      ? { oneOf: exclusive[0].map((key) => has(key)) }
      : pairs.length > 0 && { not: { anyOf: pairs.map((pair) => has(...pair)) } }),
  };
}

function convertParts(schema) {
  const { wrapped, holds, rule, entries, item, lengths, forms, choices, type, options } = schema;
  if (wrapped) return convert(wrapped);
  if (holds) return { ...define(holds, () => ({ anyOf: formsOfField[holds]() })), not: refusedBy[rule] };
  if (entries) return convertRecord(schema);
  if (item) return { type: 'array', minItems: lengths?.[0], maxItems: lengths?.at(-1), items: convert(item) };
  if (forms) return { anyOf: forms.map(convert) };
  if (choices) return convertChoices(choices);
  if (type === 'picklist') return { enum: [...options, ...options.map(String)] };
  const plain = { ...toJsonSchema(schema, { ignoreActions: ['finite', 'check'] }), $schema: undefined };
  return type === 'number' ? { anyOf: [plain, quotedNumber()] } : plain;
}

function convert(schema) {
  return names.has(schema) ? define(names.get(schema), () => convertParts(schema)) : convertParts(schema);
}

/** Unlike `anyOf`, `if` lets an editor report the faults of just the equation that is named. */
const byEquation = Object.entries(saddle.saddleFormats).reduce(
  (otherwise, [name, format]) => ({
    if: { properties: { equation: convertChoices([name]) }, required: ['equation'] },
    then: convert(format),
    else: otherwise,
  }),
  {
    if: has('equation'),
    then: { properties: { equation: { description: 'The system to solve.', ...convert(saddle.equation) } } },
    else: convert(scalar.problem),
  },
);

export const problemSchema = JSON.stringify({
  $schema: 'https://json-schema.org/draft/2020-12/schema',
  title: 'vcycle problem',
  description: '−∇·(β∇u) + σu = f on a box; or with the key equation, Stokes flow or poroelasticity.',
  type: 'object',
  ...byEquation,
  $defs: definitions,
});

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { format, resolveConfig } = await import('prettier');
  const filepath = `${root}problem.schema.json`;
  writeFileSync(filepath, await format(problemSchema, { ...(await resolveConfig(filepath)), filepath }));
}
