import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { javascriptLanguage } from '@codemirror/lang-javascript';
import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { placeOf } from './problem-text.ts';
import { checkEdits, failure, solve, text } from './session.ts';

const CHECK_DELAY_MS = 350;

/** JSON with comments reads as one JavaScript expression. */
const language = javascriptLanguage.configure({ top: 'SingleExpression' });

function mount(parent: HTMLElement): () => void {
  let timer: number | undefined;
  function solveNow(): boolean {
    void solve();
    return true;
  }
  const view = new EditorView({
    parent,
    extensions: [
      lineNumbers(),
      history(),
      bracketMatching(),
      language,
      syntaxHighlighting(classHighlighter),
      keymap.of([{ key: 'Mod-Enter', run: solveNow }, ...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Problem' }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (!docChanged || state.doc.toString() === text.peek()) return;
        text.value = state.doc.toString();
        clearTimeout(timer);
        timer = window.setTimeout(checkEdits, CHECK_DELAY_MS);
      }),
    ],
  });
  const subscriptions = [
    text.subscribe((insert) => {
      if (insert !== view.state.doc.toString())
        view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
    }),
    failure.subscribe((shown) => {
      const place = shown && placeOf(shown, view.state.doc.toString());
      view.dispatch(setDiagnostics(view.state, place ? [{ ...place, severity: 'error', message: shown.message }] : []));
    }),
  ];
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe();
    view.destroy();
  };
}

export function Editor() {
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => mount(box.current!), []);
  return <div class="editor" ref={box} />;
}
