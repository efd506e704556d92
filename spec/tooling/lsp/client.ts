import { EventEmitter, on, once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { startCli } from "../../support/cli.js";

export const CARET = "‸";

/** Starts `bridgeflow lsp` in a folder, and talks to it as an editor does. */
export async function startEditor(folder, flags = [], env = {}) {
  const child = startCli(["lsp", "--stdio", ...flags], { cwd: folder, env });
  const closed = once(child, "close");
  const connection = createMessageConnection(child.stdout, child.stdin);
  const events = new EventEmitter();
  const versions = new Map();
  const latest = new Map();
  const uriOf = (name) => (name.includes(":") ? name : pathToFileURL(join(folder, name)).href);

  const editor = {
    uriOf,
    stderr: "",
    protocolErrors: [],
    shownMessage: new Promise((resolve) => {
      connection.onNotification("window/showMessage", ({ message }) => resolve(message));
    }),
    notify: (method, ...params) => connection.sendNotification(method, ...params),
    request: (method, ...params) => connection.sendRequest(method, ...params),

    /** Opens a buffer, or replaces its text. */
    async type(name, text) {
      const uri = uriOf(name);
      const version = (versions.get(uri) ?? 0) + 1;
      versions.set(uri, version);
      const textDocument = { uri, version, languageId: "", text };
      if (version === 1) await editor.notify("textDocument/didOpen", { textDocument });
      else {
        await editor.notify("textDocument/didChange", { textDocument, contentChanges: [{ text }] });
      }
    },

    async close(name) {
      versions.delete(uriOf(name));
      await editor.notify("textDocument/didClose", { textDocument: { uri: uriOf(name) } });
    },

    async closeAll() {
      for (const uri of [...versions.keys()]) await editor.close(uri);
      latest.clear();
    },

    /** Types the text, and asks at its caret. */
    async ask(method, name, marked) {
      const text = marked.replace(CARET, "");
      await editor.type(name, text);
      const position = TextDocument.create("", "", 0, text).positionAt(marked.indexOf(CARET));
      return editor.request(`textDocument/${method}`, {
        textDocument: { uri: uriOf(name) },
        position,
      });
    },

    /** Waits for diagnostics of the buffer's current version, with `count` entries if given. */
    async diagnostics(name, count?) {
      const uri = uriOf(name);
      const updates = on(events, "diagnostics");
      for (;;) {
        const found = latest.get(uri);
        const isCurrent = found && found.version === versions.get(uri);
        if (isCurrent && (count === undefined || found.diagnostics.length === count)) {
          await updates.return();
          return found.diagnostics;
        }
        await updates.next();
      }
    },

    /** Resolves to the exit status. */
    async stop() {
      await editor.request("shutdown");
      await editor.notify("exit");
      const [status] = await closed;
      connection.dispose();
      return status;
    },
  };

  child.stderr.on("data", (chunk) => (editor.stderr += chunk));
  connection.onError(([error]) => editor.protocolErrors.push(error));
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    latest.set(params.uri, params);
    events.emit("diagnostics");
  });
  connection.listen();
  const workspaceFolders = [{ name: "work", uri: pathToFileURL(folder).href }];
  await editor.request("initialize", { processId: null, capabilities: {}, workspaceFolders });
  await editor.notify("initialized", {});
  return editor;
}
