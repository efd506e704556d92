import type { Draft, OperationOutline, Session } from "../protocol.js";
import { inspectDraft, runDraft } from "./client.js";
import type { Reveal } from "./problems.js";
import { RequestPane } from "./request-pane.js";
import { listenToControls, showRunning } from "./run-controls.js";
import { RunView } from "./run-view.js";
import { SavedEdits } from "./saved-edits.js";
import { SourcePane } from "./source-pane.js";
import { clearFailure, showFailure, showStatus } from "./status.js";

const TYPING_PAUSE_MS = 200;
const CHANGED = "Changed since the last run";

/** Joins the panes to each other and to the server. */
export class App {
  private readonly source: SourcePane;
  private readonly request: RequestPane;
  private readonly view = new RunView();

  private typingTimer: number | undefined;
  private inspecting: AbortController | undefined;
  private running: AbortController | undefined;
  private isInspected = false;
  /** Counts the changes that make a graph or a run out of date. */
  private version = 0;
  /** For the places of the operations, as of when they were listed. */
  private revealOperation: Reveal | undefined;

  constructor(session: Session) {
    const edits = new SavedEdits(session);
    this.source = new SourcePane(session.files, edits, () => this.noteNewGraph());
    this.request = new RequestPane(session, {
      onTargetChange: () => this.noteNewGraph(),
      onValueChange: () => this.noteChange(),
      onChoice: ({ place }) => this.revealOperation?.({ ...place, end: place.start }),
    });
    edits.offerSetAside((file) => this.source.replace(file));
    listenToControls(
      () => void this.run(),
      () => this.running?.abort(),
    );
  }

  async inspect(): Promise<void> {
    this.cancelInspection();
    const { signal } = (this.inspecting = new AbortController());
    try {
      const { problems, operations, picture } = await inspectDraft(this.draft(), signal);
      if (signal.aborted) return;
      this.isInspected = true;
      this.source.showProblems(problems);
      if (operations) this.showOperations(operations);
      // The server drew another operation, because the chosen one has been renamed.
      if (picture && picture.operation !== this.request.value.operation) return this.inspect();
      if (picture) this.view.showPlainGraph(picture, this.source.revealer());
      else this.view.showNoGraph(operations ? "There is no bridge" : "The source has errors");
      clearFailure();
    } catch (error) {
      if (!signal.aborted) showFailure(error);
    }
  }

  async run(): Promise<void> {
    if (this.running) return;
    const { signal } = (this.running = new AbortController());
    showRunning(true);
    this.view.markStale();
    showStatus("Running…");
    try {
      const chosen = this.request.value.operation;
      if (!this.isInspected) await this.inspect();
      if (chosen !== "" && chosen !== this.request.value.operation) {
        return showStatus(`Nothing ran, because ${chosen} is no longer in the source`);
      }
      await this.request.check();
      const { version } = this;
      const reveal = this.source.revealer();
      const report = await runDraft(this.draft(), signal);
      const isCurrent = version === this.version;
      this.view.showRun(report, reveal, isCurrent);
      showStatus(isCurrent ? "" : CHANGED);
    } catch (error) {
      if (signal.aborted) showStatus("Stopped. A write that was sent may have been made.");
      else showFailure(error);
    } finally {
      this.running = undefined;
      showRunning(false);
    }
  }

  private showOperations(operations: OperationOutline[]): void {
    const reveal = this.source.revealer();
    // An edit can change the chosen operation too, but must not move the cursor.
    this.revealOperation = this.version === 0 ? reveal : undefined;
    this.request.showOperations(operations);
    this.revealOperation = reveal;
  }

  private draft(): Draft {
    return { files: this.source.files, ...this.request.value };
  }

  private noteNewGraph(): void {
    this.noteChange();
    this.isInspected = false;
    this.cancelInspection();
    this.typingTimer = setTimeout(() => void this.inspect(), TYPING_PAUSE_MS);
  }

  private noteChange(): void {
    this.version++;
    this.view.markStale();
    if (!this.running) showStatus(this.view.hasRun ? CHANGED : "");
  }

  private cancelInspection(): void {
    clearTimeout(this.typingTimer);
    this.inspecting?.abort();
  }
}
