import { TextEdit } from "vscode-languageserver";
import {
  createConnection,
  DidChangeWatchedFilesNotification,
  MessageType,
  ShowMessageNotification,
  TextDocuments,
  TextDocumentSyncKind,
  type Connection,
  type ServerCapabilities,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { BridgeSyntaxError } from "../../base/errors.js";
import type { ToolMap } from "../../base/tool-types.js";
import { messageOf } from "../../base/values.js";
import type { ContractOptions } from "../../check/contracts/contracts.js";
import { formatSource } from "../format/index.js";
import { complete } from "./completion.js";
import { Configurations } from "./configuration.js";
import { Descriptions } from "./descriptions.js";
import { createPublisher } from "./diagnostics.js";
import { Layout } from "./layout.js";
import { findDefinition, hover } from "./navigation.js";
import type { ServerOptions } from "./options.js";
import { Questions } from "./questions.js";
import { isBridge, nameOf, Workspace, type Caret } from "./workspace.js";

const CAPABILITIES: ServerCapabilities = {
  textDocumentSync: { openClose: true, save: true, change: TextDocumentSyncKind.Incremental },
  completionProvider: { triggerCharacters: [".", "/", '"'] },
  hoverProvider: true,
  definitionProvider: true,
  documentFormattingProvider: true,
};

/** Serves one editor over standard input and output. The process ends when the editor leaves. */
export function serveEditor(
  options: ServerOptions,
  loadTools: (path: string) => Promise<ToolMap>,
  reader: ContractOptions,
): Promise<never> {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    const layout = new Layout(uris.map(nameOf), options);
    const configurations = new Configurations(options, layout, (path) =>
      loadTools(path).catch((error: unknown) => {
        const params = { type: MessageType.Error, message: messageOf(error) } as const;
        void connection.sendNotification(ShowMessageNotification.type, params);
        return undefined;
      }),
    );
    const descriptions = new Descriptions(reader);
    const workspace = new Workspace(documents, layout, configurations, descriptions);
    const questions = new Questions();
    answerRequests(connection, documents, workspace, questions);

    const publish = createPublisher(connection, workspace, questions);
    const onDiskChange = (): void => {
      descriptions.retryFailures();
      publish();
    };
    documents.onDidChangeContent(publish);
    documents.onDidSave(onDiskChange);
    documents.onDidClose(publish);
    connection.onDidChangeWatchedFiles(onDiskChange);
    if (capabilities.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      connection.onInitialized(() => watchFiles(connection));
    }
    return { capabilities: CAPABILITIES, serverInfo: { name: "bridgeflow" } };
  });
  documents.listen(connection);
  connection.listen();
  return new Promise(() => {});
}

function answerRequests(
  connection: Connection,
  documents: TextDocuments<TextDocument>,
  workspace: Workspace,
  questions: Questions,
): void {
  function atCaret<T>(answer: (caret: Caret) => T | Promise<T>) {
    return (params: TextDocumentPositionParams): Promise<T | undefined> => {
      const found = workspace.caretAt(params.textDocument.uri, params.position);
      return questions.answer(found.then((caret) => caret && answer(caret)));
    };
  }
  connection.onCompletion((params) =>
    atCaret((caret) => complete(caret, params.context?.triggerCharacter))(params),
  );
  connection.onHover(atCaret(hover));
  connection.onDefinition(atCaret(findDefinition));
  connection.onDocumentFormatting(({ textDocument }) => {
    const document = documents.get(textDocument.uri);
    return document && isBridge(document) ? formatDocument(document) : [];
  });
}

function watchFiles(connection: Connection): void {
  const watchers = [{ globPattern: "**/*.{bridge,graphql,yaml,yml,json}" }];
  connection.client
    .register(DidChangeWatchedFilesNotification.type, { watchers })
    .catch((error: unknown) => connection.console.warn(`Cannot watch files: ${messageOf(error)}`));
}

function formatDocument(document: TextDocument): TextEdit[] {
  const text = document.getText();
  const formatted = tryFormat(text);
  if (formatted === undefined || formatted === text) return [];
  const whole = { start: document.positionAt(0), end: document.positionAt(text.length) };
  return [TextEdit.replace(whole, formatted)];
}

function tryFormat(text: string): string | undefined {
  try {
    return formatSource({ text });
  } catch (error) {
    // The diagnostics show it already, and a failure would interrupt every save.
    if (error instanceof BridgeSyntaxError) return undefined;
    throw error;
  }
}
