/** What the package exports is promised to keep working. A change here must be one that breaks no caller. */
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, test } from 'vitest';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8')) as { exports: Record<string, { types?: string }> };
const entries = Object.entries(exports).flatMap(([subpath, { types }]) => (types ? [{ subpath, types }] : []));
const program = ts.createProgram(
  entries.map(({ types }) => types),
  { module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

function declarationsOf(symbol: ts.Symbol | undefined): ts.Declaration[] {
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const ours = (node: ts.Node): boolean => !node.getSourceFile().fileName.includes('node_modules');
  return target?.declarations?.filter((node) => ours(node) && !ts.isTypeParameterDeclaration(node)) ?? [];
}

/** A declaration, and those of the types that it mentions. */
function collect(declaration: ts.Declaration, found: Set<ts.Declaration>): void {
  if (found.has(declaration)) return;
  found.add(declaration);
  const visit = (node: ts.Node): void => {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node) && node.expression;
    if (name) for (const used of declarationsOf(checker.getSymbolAtLocation(name))) collect(used, found);
    node.forEachChild(visit);
  };
  visit(declaration);
}

test('the API is as its report says', async () => {
  const found = new Set<ts.Declaration>();
  const sections = entries.map(({ subpath, types }) => {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(types)!)!);
    const earlier = found.size;
    for (const declaration of symbols.flatMap(declarationsOf)) collect(declaration, found);
    const texts = [...found]
      .slice(earlier)
      .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()));
    const names = symbols.map(({ name }) => name).sort();
    return [`// vcycle${subpath.slice(1)} exports ${names.join(', ')}`, ...texts.sort()].join('\n\n');
  });
  await expect(`${sections.join('\n\n\n')}\n`).toMatchFileSnapshot('api-report.txt');
});
