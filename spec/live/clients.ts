// The real clients, each as `(target, operation, headers, sink) => stop`.
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { Client as Urql, fetchExchange } from "@urql/core";
import { createClient as createSseClient } from "graphql-sse";
import { createClient as createWsClient } from "graphql-ws";
import { WebSocket } from "ws";
import { until } from "../support/serve.js";

const atOnce = async () => {};

export function socketClient({ url }, { headers, ...options } = {}) {
  class WithHeaders extends WebSocket {
    constructor(address, protocol) {
      super(address, protocol, { headers });
    }
  }
  const retrying = { retryAttempts: 5, retryWait: atOnce };
  const address = url.replace("http", "ws");
  return createWsClient({ url: address, webSocketImpl: WithHeaders, ...retrying, ...options });
}

export const CLIENTS = {
  "graphql-ws": (target, query, headers, sink) =>
    socketClient(target, { headers }).subscribe({ query }, sink),

  "graphql-sse": ({ url, fetch }, query, headers, sink) => {
    const client = createSseClient({
      url,
      fetchFn: fetch,
      headers,
      retryAttempts: 1,
      retry: atOnce,
    });
    return client.subscribe({ query }, sink);
  },

  "Apollo Client": ({ url, fetch }, query, headers, sink) => {
    const link = new HttpLink({ uri: url, fetch, headers });
    const client = new ApolloClient({ link, cache: new InMemoryCache() });
    const subscription = client
      .subscribe({ query: gql(query), fetchPolicy: "no-cache", errorPolicy: "all" })
      .subscribe({
        ...sink,
        next: ({ data, error }) => sink.next({ data, errors: error && (error.errors ?? [error]) }),
      });
    return () => subscription.unsubscribe();
  },

  urql: ({ url, fetch }, query, headers, sink) => {
    const options = { url, fetch, fetchOptions: { headers }, fetchSubscriptions: true };
    const client = new Urql({ ...options, exchanges: [fetchExchange] });
    let previous;
    return client.subscription(query, {}).subscribe(({ data, error, hasNext }) => {
      // urql keeps an event's errors for the events after it, and so only data can tell them apart.
      const hasValue = data !== previous;
      previous = data;
      if (hasNext) sink.next({ data, errors: hasValue ? undefined : error?.graphQLErrors });
      else sink.complete();
    }).unsubscribe;
  },
};

/** Lists what a subscription gets: each error as its code, and each result as its one field. */
export function record(subscribe) {
  const it = { seen: [], results: [], isComplete: false, failure: undefined };
  function next(result) {
    it.results.push(result);
    const [error] = result.errors ?? [];
    it.seen.push(error ? (error.extensions?.code ?? error.message) : Object.values(result.data)[0]);
  }
  it.stop = subscribe({
    next,
    error: (error) => (Array.isArray(error) ? next({ errors: error }) : (it.failure = error)),
    complete: () => (it.isComplete = true),
  });
  const describe = () => JSON.stringify({ ...it, failure: String(it.failure) }).slice(0, 2000);
  it.got = (count) => until(() => it.seen.length >= count && it.seen, describe);
  it.completed = () => until(() => it.isComplete && it.seen, describe);
  return it;
}
