import { countOf } from "../../../base/display.js";
import type { Call, Draft, Picture, PictureNode, RunReport, Session } from "../protocol.js";
import type { OperationOutline } from "../protocol.js";
import { inspectDraft, runDraft } from "./client.js";
import { clearDetails, showDetails } from "./details.js";
import { byId, element } from "./dom.js";
import { GraphPane } from "./graph-pane.js";
import { codeBlock } from "./highlight.js";
import { problemItem, type Reveal } from "./problems.js";
import { RequestPane } from "./request-pane.js";
import { SourcePane } from "./source-pane.js";
import { clearFailure, showFailure, showStatus } from "./status.js";
import { Waterfall } from "./waterfall.js";

const TYPING_PAUSE_MS = 200;

/** Joins the panes to each other and to the server. */
export class App {
  private readonly source: SourcePane;
  private readonly request: RequestPane;
  private readonly graph = new GraphPane();
  private readonly waterfall = new Waterfall();

  private typingTimer: number | undefined;
  private inspecting: AbortController | undefined;
  private running: AbortController | undefined;
  private isInspected = false;
  /** Counts the changes that make a graph or a run out of date. */
  private version = 0;
  private selectedId: string | undefined;
  /** For the places of the operations, as of when they were listed. */
  private revealOperation: Reveal | undefined;

  constructor(session: Session) {
    this.source = new SourcePane(session.files, () => this.noteChange());
    this.request = new RequestPane(
      session,
      () => this.noteChange(),
      ({ place }) => this.revealOperation?.({ ...place, end: place.start }),
    );
    clearDetails();
    byId("run").addEventListener("click", () => {
      if (this.running) this.running.abort();
      else void this.run();
    });
    addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.repeat) return;
      event.preventDefault();
      void this.run();
    });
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
      if (picture) this.showPlainGraph(picture);
      else this.graph.markOutdated(operations ? "There is no bridge" : "The source has errors");
      clearFailure();
    } catch (error) {
      if (!signal.aborted) showFailure(error);
    }
  }

  async run(): Promise<void> {
    if (this.running) return;
    const { signal } = (this.running = new AbortController());
    byId("run").textContent = "Stop";
    showStatus("Running…");
    try {
      const chosen = this.request.value.operation;
      if (!this.isInspected) await this.inspect();
      if (chosen !== "" && chosen !== this.request.value.operation) {
        return showStatus(`Nothing ran, because ${chosen} is no longer in the source`);
      }
      const { version } = this;
      const reveal = this.source.revealer();
      const report = await runDraft(this.draft(), signal);
      this.showRun(report, reveal, version === this.version);
    } catch (error) {
      if (signal.aborted) showStatus("Stopped");
      else showFailure(error);
    } finally {
      this.running = undefined;
      byId("run").textContent = "Run";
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

  private noteChange(): void {
    this.version++;
    this.isInspected = false;
    this.cancelInspection();
    this.typingTimer = setTimeout(() => void this.inspect(), TYPING_PAUSE_MS);
    if (document.body.dataset.run) this.markRun("outdated");
  }

  private cancelInspection(): void {
    clearTimeout(this.typingTimer);
    this.inspecting?.abort();
  }

  private markRun(state: "current" | "outdated"): void {
    document.body.dataset.run = state;
    showStatus(state === "outdated" ? "Changed since the last run" : "");
  }

  private showPlainGraph(picture: Picture): void {
    const reveal = this.source.revealer();
    this.graph.show(picture, "not run yet", (node) => {
      this.select(node, undefined, reveal);
      reveal(node.place);
    });
  }

  private showRun(report: RunReport, reveal: Reveal, isCurrent: boolean): void {
    const { picture, calls } = report;
    const callsOf = (node: PictureNode): Call[] => {
      return calls.filter((call) => call.nodes.includes(node.id));
    };
    const choose = (node: PictureNode, chosen: Call[]): void => {
      this.select(node, chosen, reveal);
      reveal(node.place);
    };

    this.markRun(isCurrent ? "current" : "outdated");
    showResult(report, reveal);
    this.waterfall.show(report, (call) => {
      const node = picture?.nodes.find(({ id }) => call.nodes.includes(id));
      if (node) choose(node, [call]);
      // After an edit, the same id may stand for another node.
      if (document.body.dataset.run === "outdated") this.graph.highlight([]);
    });
    if (picture && isCurrent) {
      this.graph.show(picture, "coloured by the last run", (node) => choose(node, callsOf(node)));
    }

    // The chosen node follows into the new run, but leaves the cursor where the user put it.
    const selected = isCurrent && picture?.nodes.find(({ id }) => id === this.selectedId);
    if (selected) this.select(selected, callsOf(selected), reveal);
    else clearDetails();
  }

  private select(node: PictureNode, calls: Call[] | undefined, reveal: Reveal): void {
    this.selectedId = node.id;
    this.graph.highlight([node.id]);
    this.waterfall.highlight(calls ?? []);
    showDetails(node, calls, reveal);
  }
}

function showResult({ data, errors }: RunReport, reveal: Reveal): void {
  const items = errors.map((error) => problemItem(error, reveal));
  const result = byId("result");
  result.replaceChildren(element("ul", "problems", ...items));
  if (data !== undefined) result.append(codeBlock(data));
  result.scrollTop = 0;
  byId("result-note").textContent = errors.length > 0 ? countOf(errors.length, "error") : "";
}
