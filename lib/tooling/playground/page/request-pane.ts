import type { Draft, OperationOutline, Session } from "../protocol.js";
import { byId } from "./dom.js";
import { JsonEditor } from "./json-editor.js";
import { Store } from "./store.js";

type Texts = Pick<Draft, "input" | "parent"> & { fields: string };

export interface RequestListener {
  /** The operation or the fields, which decide what is drawn. */
  onTargetChange(): void;
  /** The input or the parent. */
  onValueChange(): void;
  onChoice(outline: OperationOutline): void;
}

/** Stands for the operation while the source has not yet parsed. */
const NO_OPERATION = "";

/** The operation, and what to ask of it. Each operation keeps what was typed for it. */
export class RequestPane {
  private readonly operation = byId<HTMLSelectElement>("operation");
  private readonly fields = byId<HTMLInputElement>("fields");
  private readonly input = new JsonEditor("input", () => this.noteValue());
  private readonly parent = new JsonEditor("parent", () => this.noteValue());
  private readonly savedTexts: Store<Texts>;
  private readonly savedChoice: Store<string>;
  private outlines: OperationOutline[] = [];
  private shown: string;

  constructor(
    private readonly session: Session,
    private readonly listener: RequestListener,
  ) {
    this.savedTexts = new Store(session.id, "requests");
    this.savedChoice = new Store(session.id, "choice");
    this.shown = this.savedChoice.get("operation") ?? NO_OPERATION;
    const saved = this.savedTexts.get(this.shown);
    if (saved) this.fill(saved);

    this.fields.addEventListener("input", () => {
      this.save();
      listener.onTargetChange();
    });
    this.operation.addEventListener("change", () => {
      this.showChosen();
      this.savedChoice.set("operation", this.shown);
      listener.onTargetChange();
    });
  }

  get value(): Omit<Draft, "files"> {
    const fields = this.fields.value.split(/[\s,]+/).filter((field) => field !== "");
    const parent = byId("parent").hidden ? "" : this.parent.text;
    return { operation: this.operation.value, fields, input: this.input.text, parent };
  }

  /** Throws if the input or the parent is not JSON. */
  async check(): Promise<void> {
    await this.input.check();
    if (!byId("parent").hidden) await this.parent.check();
  }

  showOperations(outlines: OperationOutline[]): void {
    const isFirst = this.outlines.length === 0;
    const added = outlines.find(({ name }) => !hasName(this.outlines, name));
    // An operation that is being renamed stays chosen, and keeps what was typed for it.
    const mayBeRenamed = !isFirst || this.shown === NO_OPERATION;
    if (added && mayBeRenamed && !hasName(outlines, this.shown)) this.rename(added.name);

    this.outlines = outlines;
    const options = outlines.map(({ name }) => new Option(name, name, false, name === this.shown));
    this.operation.replaceChildren(...options);
    this.showChosen(isFirst);
  }

  private rename(name: string): void {
    const previous = this.shown;
    this.shown = name;
    if (!this.savedTexts.get(previous)) return;
    this.savedTexts.delete(previous);
    this.save();
  }

  private showChosen(isFirst = false): void {
    const outline = this.outlines.find(({ name }) => name === this.operation.value);
    if (!outline) return;
    const { name } = outline;
    byId("parent").hidden = byId("parent-bar").hidden = outline.blankParent === undefined;
    const isSwitch = name !== this.shown;
    this.shown = name;
    if (isSwitch || isFirst) this.listener.onChoice(outline);
    // What is being typed keeps its cursor and its history.
    const saved = this.savedTexts.get(name);
    if (isSwitch || (isFirst && !saved)) this.fill(saved ?? this.blankFor(outline));
  }

  private blankFor({ name, blankInput, blankParent = {} }: OperationOutline): Texts {
    const { input: ofExample, defaults } = this.session;
    const blank = show({ ...blankInput, ...defaults?.[name] });
    const input = name === this.outlines[0]?.name ? (ofExample ?? blank) : blank;
    return { input, parent: show(blankParent), fields: "" };
  }

  private fill({ input, parent, fields }: Texts): void {
    this.input.open(input);
    this.parent.open(parent);
    this.fields.value = fields;
  }

  private noteValue(): void {
    this.save();
    this.listener.onValueChange();
  }

  private save(): void {
    const texts = { input: this.input.text, parent: this.parent.text, fields: this.fields.value };
    this.savedTexts.set(this.shown, texts);
    this.savedChoice.set("operation", this.shown);
  }
}

function hasName(outlines: OperationOutline[], wanted: string): boolean {
  return outlines.some(({ name }) => name === wanted);
}

function show(value: object): string {
  return JSON.stringify(value, null, 2);
}
