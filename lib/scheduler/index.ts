// All that the rest of the package sees of the scheduler. To run a bridge:
//
//     const planner = plannerFor(document, operation);
//     const tools = planner.resolveTools(options.tools);
//     const plan = planner.plansFor(tools, options).planFor(selection);
//     runToEnd(new Run(new RequestState(options, signal), plan, tools), (run) => run.data);
export { whenIdle } from "./calls/in-flight.js";
export { CallTally } from "./calls/tally.js";
export { executeBridge, executeIn, newRun, partialResult } from "./execute.js";
export type { ExecuteBridgeOptions, ExecuteBridgeResult } from "./execute.js";
export { DEFAULT_LIMITS, type EngineOptions } from "./options.js";
export { Failure, type Fault, type Hole } from "./outcome.js";
export type { Owned, Plan } from "./plan/model.js";
export { ByParentKeys } from "./plan/parent-keys.js";
export { plannerFor, type Planner } from "./plan/planner.js";
export type { Plans } from "./plan/plans.js";
export { traitsOf } from "./plan/traits.js";
export type { RequestHost } from "./request-host.js";
export { RequestState } from "./request-state.js";
export { Run, runToEnd, type RunListener } from "./run.js";
export { ToolName, type ResolvedTools } from "./tools.js";
export { UrlAudit } from "./urls/index.js";
export { watchRuns } from "./watching.js";
