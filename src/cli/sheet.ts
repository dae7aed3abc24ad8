/** The plots of a study as an SVG file, drawn with no browser. */
import { parseHTML } from 'linkedom';
import { studySheet } from '../study/sheet.ts';
import type { Study } from '../study/types.ts';

export function drawSheet(studies: readonly Study[]): string {
  const { document } = parseHTML('<html></html>');
  return studySheet(studies, document, (sheet) => {
    // An HTML document leaves the namespace implied, and a file must state it.
    sheet.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
    return sheet.outerHTML;
  });
}
