/** A terminal's Ctrl-C reaches us twice if a wrapper such as npm also forwards it. */
const ECHO_MS = 500;
let firstSignalAt: number | undefined;

export function nextStopSignal(): Promise<NodeJS.Signals> {
  return new Promise((resolve) => {
    const isSecond = firstSignalAt !== undefined;
    for (const signal of ["SIGTERM", "SIGINT"] as const) {
      process.on(signal, () => {
        firstSignalAt ??= performance.now();
        if (!isSecond || performance.now() - firstSignalAt > ECHO_MS) resolve(signal);
      });
    }
  });
}
