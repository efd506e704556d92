import { App } from "./app.js";
import { fetchSession } from "./client.js";
import { showFailure } from "./status.js";

try {
  const session = await fetchSession();
  const app = new App(session);
  await (session.runsAtOnce ? app.run() : app.inspect());
} catch (error) {
  showFailure(error);
}
