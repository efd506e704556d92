// Which operations would get the same answer, and so can have one of something between them.
import type { GraphQLSchema } from "graphql";
import { isWorkerd } from "../../base/platform.js";
import type { Key } from "../../graph/model.js";
import type { SelectedField } from "../../graphql/selecting/selected-fields.js";
import { wiringOf } from "../../graphql/transform.js";
import type { Wiring } from "../../graphql/wiring.js";
import { BySelection } from "../by-selection.js";
import { engineOptions } from "../engine.js";
import type { Operation } from "../operation.js";
import type { GatewayParts } from "../parts.js";
import { contextPathsOf, keyAt, keyOf, type SharingRules } from "./inputs.js";

/** One operation, with its conditions and its access decided. */
interface Shareable<T> {
  paths: Key[][];
  /** A box is emptied when it is taken out, for the reason that `Running` gives. */
  boxes: Map<string, { value: T | undefined }>;
}

/** What the operations with one key have between them. */
export class Slot<T> {
  constructor(
    private readonly boxes: Shareable<T>["boxes"],
    private readonly key: string,
  ) {}

  get(): T | undefined {
    return this.boxes.get(this.key)?.value;
  }

  set(value: T): void {
    const box = this.boxes.get(this.key);
    if (box) box.value = value;
    else this.boxes.set(this.key, { value });
  }

  /** Unless another has taken its place. */
  clear(value: T): void {
    const box = this.boxes.get(this.key);
    if (box?.value !== value) return;
    box.value = undefined;
    this.boxes.delete(this.key);
  }
}

export class Shareables<T> {
  /** Undefined if nothing can be shared. */
  private readonly known: BySelection<Shareable<T> | false> | undefined;

  constructor(
    private readonly parts: GatewayParts,
    schema: GraphQLSchema,
    rules: SharingRules = {},
  ) {
    const wiring = wiringOf(schema);
    const { contextMapper, signalMapper, trace = "off" } = engineOptions(parts);
    // No plan tells what the user's own functions read, and traces are each request's own.
    if (!wiring || contextMapper || signalMapper || trace !== "off") return;
    // There, no request may wait for what another has sent.
    if (isWorkerd()) return;
    this.known = new BySelection(schema, (roots) => shareableOf(roots, wiring, rules));
  }

  /** Undefined for an operation that has to run by itself. */
  slotFor(operation: Operation): Slot<T> | undefined {
    const { context, params, grant } = operation;
    const shareable = this.known?.for(operation, grant);
    if (!shareable) return undefined;
    const { paths, boxes } = shareable;
    const varying =
      context.env === this.parts.env ? paths.filter(([field]) => field !== "env") : paths;
    const [ofContext, ofVariables] = [keyAt(context, varying), keyOf(params.variables ?? {})];
    if (ofContext === undefined || ofVariables === undefined) return undefined;
    return new Slot(boxes, ofVariables + ofContext);
  }
}

function shareableOf<T>(
  roots: SelectedField[],
  wiring: Wiring,
  rules: SharingRules,
): Shareable<T> | false {
  try {
    const paths = contextPathsOf(roots, wiring, rules);
    return paths ? { paths, boxes: new Map() } : false;
  } catch {
    // A bridge that cannot be planned fails its own field when it runs.
    return false;
  }
}
