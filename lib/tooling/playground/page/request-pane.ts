import type { Draft, OperationOutline, Session } from "../protocol.js";
import { byId } from "./dom.js";
import { JsonEditor } from "./editor.js";

type Texts = Pick<Draft, "input" | "parent"> & { fields: string };

/** The operation, and what to ask of it. Each operation keeps what was typed for it. */
export class RequestPane {
  private readonly operation = byId<HTMLSelectElement>("operation");
  private readonly fields = byId<HTMLInputElement>("fields");
  private readonly input = new JsonEditor("input");
  private readonly parent = new JsonEditor("parent");
  private readonly typed = new Map<string, Texts>();
  private outlines: OperationOutline[] = [];
  private shown: string | undefined;

  constructor(
    private readonly session: Session,
    onTargetChange: () => void,
    private readonly onChoice: (outline: OperationOutline) => void,
  ) {
    this.fields.addEventListener("input", onTargetChange);
    this.operation.addEventListener("change", () => {
      this.showChosen();
      onTargetChange();
    });
  }

  get value(): Omit<Draft, "files"> {
    const fields = this.fields.value.split(/[\s,]+/).filter((field) => field !== "");
    const parent = byId("parent").hidden ? "" : this.parent.text;
    return { operation: this.operation.value, fields, input: this.input.text, parent };
  }

  showOperations(outlines: OperationOutline[]): void {
    const isNew = ({ name }: OperationOutline): boolean => !hasName(this.outlines, name);
    // An operation that is being renamed stays chosen, and keeps what was typed for it.
    if (this.shown !== undefined && !hasName(outlines, this.shown)) {
      this.shown = outlines.find(isNew)?.name ?? this.shown;
    }
    this.outlines = outlines;
    const options = outlines.map(({ name }) => new Option(name, name, false, name === this.shown));
    this.operation.replaceChildren(...options);
    this.showChosen();
  }

  private showChosen(): void {
    const outline = this.outlines.find(({ name }) => name === this.operation.value);
    if (!outline) return;
    byId("parent").hidden = byId("parent-bar").hidden = outline.parentKeys === undefined;
    const previous = this.shown;
    this.shown = outline.name;
    if (previous === outline.name) return;
    this.onChoice(outline);
    const blank = blankFor(outline, this.session);
    if (previous === undefined) {
      // While the source did not parse, something may have been typed already.
      this.input.text ||= this.session.input ?? blank.input;
      this.parent.text = blank.parent;
      return;
    }
    const { input, parent, fields } = this;
    this.typed.set(previous, { input: input.text, parent: parent.text, fields: fields.value });
    this.fill(this.typed.get(outline.name) ?? blank);
  }

  private fill({ input, parent, fields }: Texts): void {
    this.input.text = input;
    this.parent.text = parent;
    this.fields.value = fields;
  }
}

function hasName(outlines: OperationOutline[], wanted: string): boolean {
  return outlines.some(({ name }) => name === wanted);
}

function blankFor({ name, inputKeys, parentKeys = [] }: OperationOutline, session: Session): Texts {
  const input = objectWith(inputKeys, session.defaults?.[name]);
  return { input, parent: objectWith(parentKeys), fields: "" };
}

function objectWith(keys: string[], defaults: object = {}): string {
  const blanks = Object.fromEntries(keys.map((key) => [key, null]));
  return JSON.stringify({ ...blanks, ...defaults }, null, 2);
}
