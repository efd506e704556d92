// A policy is a bridge that gives exactly `true` for a caller who may pass.
import { messageOf } from "../../base/values.js";
import type { BridgeTransformOptions } from "../../graphql/options.js";
import { POLICY_PREFIX } from "../../graphql/schema/special-bridges.js";
import { executeIn, RequestState } from "../../scheduler/index.js";
import type { Alternatives } from "../../settings/access.js";
import { attachEngine, engineOptions, userContextOf } from "../engine.js";
import type { Operation } from "../operation.js";
import type { GatewayParts } from "../parts.js";

export class Policies {
  private readonly options: BridgeTransformOptions;

  constructor(private readonly parts: GatewayParts) {
    this.options = { ...engineOptions(parts), partialSuccess: false, trace: undefined };
  }

  /** One at a time, so that none runs once the outcome is known. */
  async pass(required: Alternatives[], operation: Operation): Promise<boolean> {
    for (const alternatives of required) {
      if (!(await this.passAny(alternatives, operation))) return false;
    }
    return true;
  }

  private async passAny(alternatives: Alternatives, operation: Operation): Promise<boolean> {
    for (const group of alternatives) if (await this.passAll(group, operation)) return true;
    return false;
  }

  private async passAll(names: string[], operation: Operation): Promise<boolean> {
    const verdicts = (operation.caller.verdicts ??= new Map());
    for (const name of names) {
      if (!verdicts.has(name)) verdicts.set(name, this.run(name, operation));
      if (!(await verdicts.get(name))) return false;
    }
    return true;
  }

  private async run(name: string, operation: Operation): Promise<boolean> {
    const { parts, options } = this;
    // With no signal: a mutation of the same batch may wait for it after its client has left.
    const request = new RequestState(options, undefined);
    attachEngine(request, operation.caller, parts);
    try {
      const { document: source } = parts;
      const { contextMapper } = options;
      const document = typeof source === "function" ? source(userContextOf(operation)) : source;
      const context = contextMapper ? contextMapper(userContextOf(operation)) : operation.context;
      const run = { ...options, document, context, operation: POLICY_PREFIX + name };
      return (await executeIn(request, run)).data === true;
    } catch (error) {
      request.logger?.warn({ policy: name, err: messageOf(error) }, "[serve] policy failed");
      return false;
    }
  }
}
