import { isWorkerd } from "../../base/platform.js";
import { untilAborted } from "../abortable.js";
import type { CallSettings, HttpResponse } from "../types.js";
import { withoutCookies } from "./entry.js";

type Start = (settings: CallSettings) => Promise<HttpResponse>;

interface Flight {
  response: Promise<HttpResponse>;
  settings: CallSettings;
  controller: AbortController;
  waiting: number;
}

/** Lets identical calls share one request, which goes on while any of them still waits. */
export class SharedRequests {
  private readonly flights = new Map<string, Flight>();

  async share(key: string, settings: CallSettings, start: Start): Promise<HttpResponse> {
    if (isWorkerd()) return start(settings);
    settings.signal?.throwIfAborted();

    const joined = this.flights.get(key);
    const flight = joined ?? this.launch(key, settings, start);
    flight.settings.deadline = Math.max(flight.settings.deadline, settings.deadline);
    flight.waiting++;
    try {
      const response = await untilAborted(flight.response, settings.signal);
      return joined ? withoutCookies(response) : response;
    } finally {
      if (--flight.waiting === 0) {
        this.flights.delete(key);
        if (settings.signal?.aborted) flight.controller.abort(settings.signal.reason);
      }
    }
  }

  private launch(key: string, first: CallSettings, start: Start): Flight {
    const controller = new AbortController();
    const settings = { ...first, signal: controller.signal };
    const flight = { response: start(settings), settings, controller, waiting: 0 };
    this.flights.set(key, flight);
    return flight;
  }
}
