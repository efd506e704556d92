import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import type { Extension } from "@codemirror/state";
import { drawSelection, EditorView, keymap } from "@codemirror/view";
import { byId } from "./dom.js";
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

export class JsonEditor {
  private readonly view: EditorView;

  constructor(id: string) {
    this.view = new EditorView({ parent: byId(id), extensions: editorBasics(`The ${id} as JSON`) });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  set text(insert: string) {
    if (insert === this.text) return;
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
  }
}
