// The upstream for the first run of a recording, which notes what the real ones answer.
import { messageOf } from "../../base/values.js";
import { undiciTransport } from "../../node/undici-transport.js";
import type { SendRequest } from "../../upstream/types.js";
import type { Texts } from "../files/model.js";
import { titleOf } from "../running/listed.js";
import type { Exchange } from "../running/outcome.js";
import { writingTool } from "../running/stand-ins.js";
import { answerOf, failureOf } from "./real-answers.js";
import { isMadeUp, textOf } from "./secrets.js";

export interface RealWorld {
  send: SendRequest;
  env: Readonly<Texts>;
  allowsWrites: boolean;
}

/** The real variables win over the file's `own`, whose made-up values go nowhere. */
export function realWorld(own: Texts, real: Readonly<Texts>, allowsWrites: boolean): RealWorld {
  const transport = undiciTransport();
  const madeUp = Object.entries(own).filter(([name, value]) => {
    return !Object.hasOwn(real, name) && isMadeUp(value);
  });
  const send: SendRequest = async (request, settings) => {
    const [name] = madeUp.find(([, value]) => textOf(request).includes(value)) ?? [];
    if (name === undefined) return transport(request, settings);
    throw new Error(`${name} has only its made-up value. Give the real one with --env ${name}`);
  };
  return { send, env: { ...own, ...real }, allowsWrites };
}

export class RealUpstream {
  /** With those of logins. */
  readonly exchanges: Exchange[] = [];
  /** Why the run is not one to keep. */
  readonly refusals = new Set<string>();

  constructor(private readonly world: RealWorld) {}

  readonly send: SendRequest = async (request, settings) => {
    const exchange: Exchange = {
      request,
      settings,
      answer: undefined,
      writingTool: writingTool.getStore(),
    };
    this.exchanges.push(exchange);
    if (settings.write && !this.world.allowsWrites) {
      const title = titleOf(request);
      this.refusals.add(`${title} is a write, which only --allow-writes lets a recording make`);
      throw new Error("The write was not sent");
    }
    try {
      const response = await this.world.send(request, settings);
      exchange.answer = answerOf(response, settings);
      if (settings.loginFor && response.status >= 400) {
        this.refusals.add(`The login was refused with status ${response.status}`);
      }
      return response;
    } catch (error) {
      exchange.answer = failureOf(error);
      // An upstream that is not running is no behaviour to keep.
      if (exchange.answer?.fail !== "timeout") this.refusals.add(messageOf(error));
      throw error;
    }
  };
}
