// Shrinks the pieces of WGSL that every page loads. Names at the top level stay, since other pieces and the host use them.

/** As the shaders are formatted, a function ends on its first line, or at a brace in the first column. */
export const FUNCTION = /^(@compute.*\s+)?fn .*(?:\}\r?$|\{\r?$[^]*?^\})/gm;

function withoutComments(text) {
  return text.replace(/\/\/.*/g, '');
}

export function topLevelNames(text) {
  const declarations = withoutComments(text).replace(FUNCTION, '');
  return [...declarations.matchAll(/\b(?:const|override|struct|var<[^>]*>) (\w+)/g)].map((match) => match[1]);
}

/** A name that is also called, or that a piece declares at its top level, may mean two things, and stays. */
function renameLocals(code, reserved) {
  const declared = [...code.matchAll(/\b(?:let|var) (\w+)|(?<!(?:case |\w))([a-z]\w*): /g)].map(
    (match) => match[1] ?? match[2],
  );
  const locals = [...new Set(declared)].filter(
    (name) => name !== 'default' && !reserved.has(name) && !new RegExp(`\\b${name}[(<]`).test(code),
  );
  return code.replace(/(?<![.\w])[a-z]\w*/g, (word) =>
    locals.includes(word) ? `_${locals.indexOf(word).toString(36)}` : word,
  );
}

/** `reserved` has the top-level names of all pieces. A space stays between two words, and between two operators. */
export function minify(text, reserved) {
  return withoutComments(text)
    .replace(FUNCTION, (code) => renameLocals(code, reserved))
    .replace(/\s+/g, ' ')
    .replace(/ ?([,:;(){}[\]]) ?/g, '$1')
    .replace(/(?<=\w) (?=\W)|(?<=\W) (?=\w)/g, '')
    .trim();
}
