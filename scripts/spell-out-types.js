// Writes out, in the declaration files of dist/, the types that are inferred from the problem format.
// As tsc emits them they lose the comments on their keys, and users' errors would speak of schemas.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const root = fileURLToPath(new URL('../', import.meta.url));
const modules = ['src/problem/types', 'src/problem/saddle/types'];

const { config } = ts.readConfigFile(`${root}tsconfig.json`, ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const program = ts.createProgram(
  modules.map((module) => `${root}${module}.ts`),
  options,
);
const checker = program.getTypeChecker();
const files = modules.map((module) => program.getSourceFile(`${root}${module}.ts`));

const isInferred = (statement) => /\btypeof /.test(statement.getText());

/** The names of the types written so far, by their text. */
const names = new Map();

/** The names of the types written by hand, which only `modules[0]` has. */
const givenNames = files[0].statements.filter((node) => node.name && !isInferred(node)).map(({ name }) => name.text);

function memberText(member) {
  const comment = ts.displayPartsToString(member.getDocumentationComment(checker)).replace(/\s+/g, ' ');
  if (!comment) throw new Error(`The key "${member.name}" of the problem format needs a comment that describes it.`);
  const mark = member.flags & ts.SymbolFlags.Optional ? '?' : '';
  return `/** ${comment} */\n${member.name}${mark}: ${nameOrText(checker.getTypeOfSymbol(member))};\n`;
}

function textOf(type) {
  if (givenNames.includes(type.aliasSymbol?.name)) return type.aliasSymbol.name;
  if (type.isUnion()) {
    // A union that was written with names keeps them in its origin.
    const { types } = type.origin?.isUnion() ? type.origin : type;
    const defined = types.filter(({ flags }) => !(flags & ts.TypeFlags.Undefined));
    return defined.map(nameOrText).sort().join(' | ');
  }
  if (checker.isArrayType(type)) {
    const item = nameOrText(checker.getTypeArguments(type)[0]);
    return `readonly ${/^\w+$/.test(item) ? item : `(${item})`}[]`;
  }
  const members = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) ? type.getProperties() : [];
  const isOurs = ({ declarations }) => declarations?.[0].getSourceFile().fileName.includes('/problem/format/');
  if (!members.some(isOurs)) return checker.typeToString(type).replace('<ArrayBufferLike>', '');
  const sorted = members.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  return `{\n${sorted.map(memberText).join('')}}`;
}

function nameOrText(type) {
  const text = textOf(type);
  return names.get(text) ?? text;
}

function declare(statement) {
  if (!isInferred(statement)) return statement.getFullText();
  const name = statement.name.text;
  const text = textOf(checker.getTypeAtLocation(statement));
  names.set(text, name);
  const comment = statement.getFullText().slice(0, statement.getLeadingTriviaWidth());
  return (
    comment +
    (ts.isInterfaceDeclaration(statement) ? `export interface ${name} ${text}` : `export type ${name} = ${text};`)
  );
}

const imports = ['', `import type { HostField } from '../types.ts';`];

files.forEach((file, index) => {
  const text = file.statements.filter((node) => !ts.isImportDeclaration(node)).map(declare);
  const declarations = ts.createSourceFile('types.d.ts', [imports[index], ...text].join('\n'), ts.ScriptTarget.Latest);
  writeFileSync(`${root}dist/${modules[index]}.d.ts`, ts.createPrinter().printFile(declarations));
});
