import { linter, type Diagnostic } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { findJsonProblem } from "../../json-problem.js";
import { byId } from "./dom.js";
import { editorBasics } from "./editor.js";

const TYPING_PAUSE_MS = 300;

export class JsonEditor {
  private readonly view: EditorView;

  constructor(
    private readonly name: "input" | "parent",
    private readonly onEdit: () => void,
  ) {
    this.view = new EditorView({ parent: byId(name), state: this.stateWith("") });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts a new history, so that undo cannot bring back the text of another operation. */
  open(text: string): void {
    this.view.setState(this.stateWith(text));
  }

  /** Puts the cursor at the first mistake, and throws, unless the text is JSON. */
  async check(): Promise<void> {
    const [mistake] = await findMistakes(this.view);
    if (!mistake) return;
    const { number: line } = this.view.state.doc.lineAt(mistake.from);
    this.view.dispatch({ selection: { anchor: mistake.from }, scrollIntoView: true });
    this.view.focus();
    throw new Error(`Line ${line} of the ${this.name}: ${mistake.message}`);
  }

  private stateWith(doc: string): EditorState {
    const extensions = [
      editorBasics(`The ${this.name} as JSON`),
      EditorView.lineWrapping,
      linter(findMistakes, { delay: TYPING_PAUSE_MS }),
      EditorView.updateListener.of(({ docChanged }) => {
        if (docChanged) this.onEdit();
      }),
    ];
    return EditorState.create({ doc, extensions });
  }
}

async function findMistakes({ state }: EditorView): Promise<Diagnostic[]> {
  const text = state.doc.toString();
  const problem = text.trim() === "" ? undefined : await findJsonProblem(text);
  if (!problem) return [];
  const { start, end } = problem.span;
  const to = Math.min(Math.max(end, start + 1), text.length);
  return [{ from: start, to, severity: "error", message: problem.cause }];
}
