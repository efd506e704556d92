import { pathToFileURL } from "node:url";
import { DiagnosticSeverity, Range, type Connection } from "vscode-languageserver";
import type { Diagnostic as EditorDiagnostic } from "vscode-languageserver";
import type { Diagnostic } from "../../base/diagnostic.js";
import type { SourceLocation } from "../../base/source.js";
import { messageOf } from "../../base/values.js";
import { checkSourcesWithContracts } from "../../check/index.js";
import type { YamlMistake } from "../../node/yaml-file.js";
import type { Questions } from "./questions.js";
import { nameOf, type Project, type Workspace } from "./workspace.js";

const TYPING_PAUSE_MS = 100;

/** The function that it returns checks all open files, once the typing pauses. */
export function createPublisher(
  connection: Connection,
  workspace: Workspace,
  questions: Questions,
): () => void {
  const published = new Set<string>();
  let faultySettings = new Map<string, YamlMistake>();
  let timer: NodeJS.Timeout | undefined;
  let lastRun = Promise.resolve();
  let latest = new AbortController();

  async function publishAll(outdated: AbortSignal): Promise<void> {
    const pause = async (): Promise<void> => {
      await questions.giveWay();
      outdated.throwIfAborted();
    };
    for (const uri of published) {
      if (workspace.isOpen(uri)) continue;
      published.delete(uri);
      await connection.sendDiagnostics({ uri, diagnostics: [] });
    }
    await pause();
    const results = new Map<Project, Diagnostic[]>();
    for await (const [{ uri, version }, project] of workspace.openBridges()) {
      const { sources, schema, tools, ignore, troubles, descriptions: contracts } = project;
      const all =
        results.get(project) ??
        (await checkSourcesWithContracts(sources, { schema, tools, ignore, contracts }, pause));
      results.set(project, all);
      const own = all.filter(({ filename }) => filename === nameOf(uri));
      const diagnostics = [...troubles.map(describeTrouble), ...own.map(forEditor)];
      published.add(uri);
      await connection.sendDiagnostics({ uri, version, diagnostics });
    }
    await publishMistakes([...results.keys()]);
  }

  /** In the settings file itself, which need not be open. */
  async function publishMistakes(projects: Project[]): Promise<void> {
    const earlier = faultySettings;
    faultySettings = new Map();
    for (const { mistake } of projects) {
      if (mistake) faultySettings.set(pathToFileURL(mistake.filename).href, mistake);
    }
    for (const uri of new Set([...earlier.keys(), ...faultySettings.keys()])) {
      const mistake = faultySettings.get(uri);
      const diagnostics = mistake ? [describeMistake(mistake)] : [];
      await connection.sendDiagnostics({ uri, diagnostics });
    }
  }

  return () => {
    clearTimeout(timer);
    latest.abort();
    latest = new AbortController();
    const { signal } = latest;
    timer = setTimeout(() => {
      // One run at a time, or a slow one could overwrite a newer one.
      lastRun = lastRun
        .then(() => publishAll(signal))
        .catch((error: unknown) => {
          if (error === signal.reason) return;
          connection.console.error(`Cannot check the open files: ${messageOf(error)}`);
        });
    }, TYPING_PAUSE_MS);
  };
}

function forEditor(diagnostic: Diagnostic): EditorDiagnostic {
  const { severity, code, message, hint, location, affects } = diagnostic;
  const reach = affects?.fields.length ? `It affects ${affects.fields.join(", ")}.` : undefined;
  return {
    source: "bridgeflow",
    severity: severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    message: [message, hint, reach].filter(Boolean).join("\n"),
    range: rangeOf(location),
  };
}

function describeMistake({ problem, location }: YamlMistake): EditorDiagnostic {
  return {
    source: "bridgeflow",
    severity: DiagnosticSeverity.Error,
    code: "settings",
    message: problem,
    range: rangeOf(location),
  };
}

/** Both count UTF-16 units. The protocol counts from 0, and leaves the end out. */
function rangeOf({ startLine, startColumn, endLine, endColumn }: SourceLocation): Range {
  return Range.create(startLine - 1, startColumn - 1, endLine - 1, endColumn);
}

function describeTrouble(message: string): EditorDiagnostic {
  const range = Range.create(0, 0, 0, 0);
  return {
    source: "bridgeflow",
    severity: DiagnosticSeverity.Warning,
    code: "workspace",
    message,
    range,
  };
}
