// The upstream for the first run of a recording, which notes what the real ones answer.
import { messageOf } from "../../base/values.js";
import type { SendRequest } from "../../upstream/types.js";
import type { Texts } from "../files/model.js";
import { titleOf } from "../running/listed.js";
import type { Exchange } from "../running/outcome.js";
import { writingTool } from "../running/stand-ins.js";
import { answerOf, failureOf } from "./real-answers.js";

export interface RealWorld {
  send: SendRequest;
  env: Readonly<Texts>;
  allowsWrites: boolean;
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
