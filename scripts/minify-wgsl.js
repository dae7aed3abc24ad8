// Shrinks the pieces of WGSL that every page loads. The names of bindings and overrides stay, since the host uses them.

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
  const shortName = (index) => (index < 26 ? String.fromCharCode(65 + index) : `_${index.toString(36)}`);
  return code.replace(/(?<![.\w])[a-z]\w*/g, (word) =>
    locals.includes(word) ? shortName(locals.indexOf(word)) : word,
  );
}

/**
 * Short names for the functions, types, constants and members that the pieces declare, the same in all of them. A name
 * with an underscore before a small letter is made from a template, and stays. So does one that may be WGSL's own.
 */
export function shortNames(texts) {
  const code = withoutComments(texts.join('\n'));
  const namesIn = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
  const declared = namesIn(code, /\b(?:fn|struct|const|var<private>) (\w+)/g);
  const members = namesIn(namesIn(code, /\bstruct \w+ \{([^}]*)/g).join(), /(\w{5,}):/g);
  const kept = new Set(['main', ...namesIn(code, /\b(?:override|var<(?:storage|uniform)[^>]*>) (\w+)/g)]);
  const isOurs = (name) => declared.includes(name) || !new RegExp(`\\b${name}[(<]`).test(code);
  const names = [...new Set([...declared, ...members])].filter((name) => !kept.has(name) && !/_[a-z]/.test(name));
  const shortName = (index) => String.fromCharCode(65 + (index % 26)) + Math.floor(index / 26).toString(36);
  return new Map(names.filter(isOurs).map((name, index) => [name, shortName(index)]));
}

/** `reserved` has the top-level names of all pieces. A space stays between two words, and between two operators. */
export function minify(text, reserved, names) {
  return withoutComments(text)
    .replace(FUNCTION, (code) => renameLocals(code, reserved))
    .replace(/\b[a-z]\w*/gi, (word) => names.get(word) ?? word)
    .replace(/,\s*([)}])/g, '$1')
    .replace(/\s+/g, ' ')
    .replace(/ ?([,:;(){}[\]]) ?/g, '$1')
    .replace(/(?<=\w) (?=\W)|(?<=\W) (?=\w)/g, '')
    .trim();
}
