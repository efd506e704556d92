import { once } from "node:events";
import { WebSocket } from "ws";
import { until } from "../support/serve.js";

/** A socket that sends what a test says, and lists what comes in `messages`. */
export async function openSocket({ url }, options = {}) {
  const { protocol = "graphql-transport-ws", init = {}, ...others } = options;
  const socket = new WebSocket(url.replace("http", "ws"), protocol, others);
  const messages = [];
  socket.on("message", (data) => messages.push(JSON.parse(data)));
  const say = (message) => socket.send(JSON.stringify(message));
  Object.assign(socket, {
    messages,
    say,
    closed: new Promise((resolve) => socket.on("close", resolve)),
    subscribe: (id, query) => say({ id, type: "subscribe", payload: { query } }),
    answerTo: (id) => until(() => messages.find((message) => message.id === id)),
  });
  await once(socket, "open");
  if (init) say({ type: "connection_init", payload: init });
  return socket;
}
