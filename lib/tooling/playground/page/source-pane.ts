import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { EditorState, type ChangeDesc } from "@codemirror/state";
import { EditorView, lineNumbers, type ViewUpdate } from "@codemirror/view";
import type { File, Place, Problem } from "../protocol.js";
import { shortNameOf } from "../short-name.js";
import { button, byId, scrollWithin } from "./dom.js";
import { download } from "./download.js";
import { editorBasics, scrollEditorTo } from "./editor.js";
import { problemItem, type Reveal } from "./problems.js";
import type { SavedEdits } from "./saved-edits.js";

interface Tab {
  filename: string;
  state: EditorState;
  button: HTMLButtonElement;
}

/** The files, each with a tab and an undo history of its own. */
export class SourcePane {
  private readonly view: EditorView;
  private readonly tabs: Tab[];
  private readonly edits: { file: number; changes: ChangeDesc }[] = [];
  private shown: Tab | undefined;

  constructor(
    files: File[],
    private readonly saved: SavedEdits,
    private readonly onEdit: () => void,
  ) {
    this.tabs = files.map((file, index) => this.createTab(file, index, files));
    byId("tabs").append(...this.tabs.map((tab) => tab.button));
    this.view = new EditorView({ parent: byId("source"), state: this.tabs[0]!.state });
    this.show(this.tabs[0]!);
    byId("download").addEventListener("click", () => {
      const { filename, state } = this.shown!;
      download({ filename, text: state.doc.toString() });
    });
  }

  get files(): File[] {
    return this.tabs.map(({ filename, state }) => ({ filename, text: state.doc.toString() }));
  }

  /** As an edit, which can be undone. */
  replace({ filename, text }: File): void {
    this.show(this.tabs.find((tab) => tab.filename === filename)!);
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: text } });
  }

  /** Selects places in the files as they are now, wherever later edits move them. */
  revealer(): Reveal {
    const revision = this.edits.length;
    return (place) => this.reveal(place, revision);
  }

  showProblems(problems: Problem[]): void {
    for (const [file, tab] of this.tabs.entries()) {
      const diagnostics = problems.flatMap((problem) => diagnosticsIn(file, problem));
      const update = setDiagnostics(tab.state, diagnostics);
      if (tab === this.shown) this.view.dispatch(update);
      else tab.state = tab.state.update(update).state;
      const hasErrors = diagnostics.some(({ severity }) => severity === "error");
      tab.button.classList.toggle("failed", hasErrors);
    }
    const reveal = this.revealer();
    byId("problems").replaceChildren(...problems.map((problem) => problemItem(problem, reveal)));
  }

  private createTab({ filename }: File, file: number, files: File[]): Tab {
    const text = this.saved.textOf(filename);
    const state = EditorState.create({
      doc: text,
      extensions: [
        editorBasics(filename),
        lineNumbers(),
        lintGutter(),
        EditorView.lineWrapping,
        EditorView.updateListener.of((update) => this.noteUpdate(file, update)),
      ],
    });
    const name = shortNameOf(filename, files);
    const tabButton = button("tab", () => this.show(this.tabs[file]!), name);
    tabButton.title = filename;
    tabButton.classList.toggle("edited", this.saved.isEdited(filename));
    return { filename, state, button: tabButton };
  }

  private noteUpdate(file: number, { state, docChanged, changes }: ViewUpdate): void {
    const tab = this.tabs[file]!;
    tab.state = state;
    if (!docChanged) return;
    this.edits.push({ file, changes: changes.desc });
    this.saved.keep(tab.filename, state.doc.toString());
    tab.button.classList.toggle("edited", this.saved.isEdited(tab.filename));
    this.onEdit();
  }

  private show(tab: Tab): void {
    if (tab === this.shown) return;
    this.shown = tab;
    this.view.setState(tab.state);
    for (const other of this.tabs) other.button.ariaCurrent = String(other === tab);
    scrollWithin(byId("tabs"), tab.button);
  }

  private reveal({ file, start, end }: Place, revision: number): void {
    for (const edit of this.edits.slice(revision)) {
      if (edit.file !== file) continue;
      start = edit.changes.mapPos(start, 1);
      end = Math.max(start, edit.changes.mapPos(end, -1));
    }
    this.show(this.tabs[file]!);
    this.view.dispatch({ selection: { anchor: start, head: end } });
    scrollEditorTo(this.view, start);
  }
}

function diagnosticsIn(file: number, { severity, message, hint, place }: Problem): Diagnostic[] {
  if (place?.file !== file) return [];
  const text = hint ? `${message}\n${hint}` : message;
  return [{ from: place.start, to: place.end, severity, message: text }];
}
