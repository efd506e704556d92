// What the page and its server say to each other.

export interface File {
  filename: string;
  text: string;
}

/** What the page opens on. */
export interface Session {
  /** The browser keeps the work on each project, and on each example, under this name. */
  id: string;
  files: File[];
  input?: string;
  /** The default arguments and the required input objects that a schema gives, by `Type.field`. */
  defaults?: Record<string, Record<string, unknown>>;
  /** Absent if the command was given files. */
  examples?: { titles: string[]; shown: string };
  /** Only for the examples, whose tools have no side effects. */
  runsAtOnce: boolean;
}

/** The state of the page's editors. `input` and `parent` are JSON as it was typed. */
export interface Draft {
  files: File[];
  operation: string;
  fields: string[];
  input: string;
  parent: string;
}

/** Offsets into one of the draft's files. `end` is exclusive. */
export interface Place {
  file: number;
  start: number;
  end: number;
  /** `file:line:column`, with the file named as its tab is. */
  label: string;
}

export interface Problem {
  severity: "error" | "warning";
  message: string;
  hint?: string;
  /** What the upstream answered. */
  body?: string;
  place?: Place;
}

export interface OperationOutline {
  name: string;
  place: Place;
  /** What it reads from its input, with null for each value. */
  blankInput: Record<string, unknown>;
  /** Absent if it has no `with parent`. */
  blankParent?: Record<string, unknown>;
}

export interface PictureNode {
  /** That of its element in the SVG. */
  id: string;
  kind: string;
  title: string;
  place: Place;
  wires: string[];
  /** JSON, for the nodes other than calls whose value a run tells. */
  value?: string;
}

export interface Picture {
  operation: string;
  svg: string;
  nodes: PictureNode[];
}

/** What can be said of a draft without running it. One that does not parse has only problems. */
export interface Inspection {
  problems: Problem[];
  operations?: OperationOutline[];
  picture?: Picture;
}

export interface Call {
  tool: string;
  /** The ids of the nodes that asked for it. */
  nodes: string[];
  startedAt: number;
  durationMs: number;
  isBatch: boolean;
  /** The keys of a bulk call. */
  batchSize?: number;
  pages?: number;
  input: string;
  output?: string;
  error?: string;
  /** What the upstream answered, if it refused the call. */
  errorBody?: string;
}

export interface RunReport {
  /** JSON. Absent if the whole run failed. */
  data?: string;
  /** Whether `data` is only the start of the result. */
  isShortened?: boolean;
  /** The first of them, if there are very many. */
  errors: Problem[];
  errorCount: number;
  /** The earliest of them, if there are very many. */
  calls: Call[];
  callCount: number;
  picture?: Picture;
}
