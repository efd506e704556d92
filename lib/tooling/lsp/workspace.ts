import { isAbsolute } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { GraphQLSchema } from "graphql";
import type { Position, TextDocuments } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Source } from "../../base/source.js";
import { messageOf } from "../../base/values.js";
import { withoutRepeats } from "../../node/bridge-files.js";
import { SCHEMA_FILE } from "../../node/folders.js";
import { readTextFile } from "../../node/read-text.js";
import { buildDraftSchema } from "../draft-schema.js";
import type { Configuration, Configurations } from "./configuration.js";
import type { Descriptions } from "./descriptions.js";
import type { Layout, Root } from "./layout.js";

/** The files of one Bridge document, as they were at one moment. */
export interface Project extends Omit<Configuration, "schema"> {
  sources: Required<Source>[];
  /** The bridges and the schemas, by filename. */
  texts: Map<string, TextDocument>;
  schema?: GraphQLSchema;
  descriptions: Descriptions;
  /** Why a file, the schema or the settings are missing from it. */
  troubles: string[];
}

export interface Caret {
  project: Project;
  document: TextDocument;
  /** An index into the project's sources. */
  source: number;
  offset: number;
}

type Buffers = Map<string, TextDocument>;

/** Reads the disk anew for each question, so it is right even if the editor watches no files. */
export class Workspace {
  constructor(
    private readonly documents: TextDocuments<TextDocument>,
    private readonly layout: Layout,
    private readonly configurations: Configurations,
    private readonly descriptions: Descriptions,
  ) {}

  isOpen(uri: string): boolean {
    return this.documents.get(uri) !== undefined;
  }

  async caretAt(uri: string, position: Position): Promise<Caret | undefined> {
    const buffers = this.snapshot();
    const name = nameOf(uri);
    const document = buffers.get(name);
    if (!document || !isBridge(document)) return undefined;
    const project = await this.load(name, await this.rootOf(name), buffers);
    const source = project.sources.findIndex(({ filename }) => filename === name);
    return { project, document, source, offset: document.offsetAt(position) };
  }

  /** Each open bridge with its project. Files of one document share the project. */
  async *openBridges(): AsyncGenerator<[TextDocument, Project]> {
    const buffers = this.snapshot();
    const projects = new Map<string, Project>();
    for (const [name, document] of buffers) {
      if (!isBridge(document)) continue;
      const root = await this.rootOf(name);
      const key = root?.folder ?? name;
      if (!projects.has(key)) projects.set(key, await this.load(name, root, buffers));
      yield [document, projects.get(key)!];
    }
  }

  /** Copies, since an edit may arrive while the disk is being read. */
  private snapshot(): Buffers {
    const buffers: Buffers = new Map();
    for (const document of this.documents.all()) {
      const { uri, languageId, version } = document;
      // The parser drops a byte-order mark, but an editor that sends one counts it as a column.
      const text = document.getText().replace(/^\uFEFF/, " ");
      buffers.set(nameOf(uri), TextDocument.create(uri, languageId, version, text));
    }
    return buffers;
  }

  private async rootOf(name: string): Promise<Root | undefined> {
    return isAbsolute(name) ? this.layout.rootOf(name) : undefined;
  }

  private async load(name: string, root: Root | undefined, buffers: Buffers): Promise<Project> {
    const bridges = root ? await this.membersOf(root, buffers) : [name];
    const { schema, ...configuration } = await this.configurations.of(root);
    const { descriptions } = this;
    const project: Project = { ...configuration, descriptions, sources: [], texts: new Map() };
    project.sources = await readInto(project, bridges, buffers);

    const schemaFiles = await this.layout.schemasOf(root, bridges, schema);
    const schemas = await readInto(project, schemaFiles, buffers);
    try {
      project.schema = buildDraftSchema(schemas);
    } catch (error) {
      project.troubles.push(`The schema is not used: ${messageOf(error)}`);
    }
    return project;
  }

  /** The files on disk and the open ones, which need not have been saved yet. */
  private async membersOf(root: Root, buffers: Buffers): Promise<string[]> {
    const open: string[] = [];
    for (const [name, document] of buffers) {
      if (!isAbsolute(name) || !isBridge(document)) continue;
      if ((await this.layout.rootOf(name)).folder === root.folder) open.push(name);
    }
    // A link to a member is no second file, unless the editor has opened both.
    const distinct = await withoutRepeats([...open, ...(await this.layout.bridgesOf(root))]);
    return [...new Set([...open, ...distinct])].sort();
  }
}

/** A file's path, since editors encode one URI in different ways. Any other buffer keeps its URI. */
export function nameOf(uri: string): string {
  try {
    return fileURLToPath(uri);
  } catch {
    return uri;
  }
}

/** An editor may send its schema buffers too, so that their unsaved text counts. */
export function isBridge({ uri, languageId }: TextDocument): boolean {
  return languageId !== "graphql" && !SCHEMA_FILE.test(uri) && !/\.(ya?ml|json)$/i.test(uri);
}

async function readInto(
  project: Project,
  names: string[],
  buffers: Buffers,
): Promise<Required<Source>[]> {
  const sources: Required<Source>[] = [];
  for (const filename of names) {
    try {
      const document = buffers.get(filename) ?? (await readFromDisk(filename));
      project.texts.set(filename, document);
      sources.push({ filename, text: document.getText() });
    } catch (error) {
      project.troubles.push(messageOf(error));
    }
  }
  return sources;
}

async function readFromDisk(path: string): Promise<TextDocument> {
  const { text } = await readTextFile(path);
  return TextDocument.create(pathToFileURL(path).href, "", 0, text);
}
