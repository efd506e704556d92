import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import type { Extension } from "@codemirror/state";
import { drawSelection, EditorView, keymap } from "@codemirror/view";
import { highlighting } from "./highlight.js";

export function editorBasics(label: string): Extension {
  return [
    EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
    EditorView.contentAttributes.of({ "aria-label": label }),
    history(),
    drawSelection(),
    highlighting,
    // Mod-Enter runs the bridge.
    keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap]),
  ];
}

/** Scrolls to a position. CodeMirror's own way would move the window too. */
export function scrollEditorTo(view: EditorView, position: number): void {
  const { scrollDOM } = view;
  view.requestMeasure({
    read: () => view.lineBlockAt(Math.min(position, view.state.doc.length)),
    write: ({ top, bottom }) => {
      const { scrollTop, clientHeight } = scrollDOM;
      const isInView = top >= scrollTop && bottom <= scrollTop + clientHeight;
      if (!isInView) scrollDOM.scrollTop = top - clientHeight / 3;
    },
  });
}
