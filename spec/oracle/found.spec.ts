// Faults of the kinds that the generated programs look for, each in its smallest form.
import { expect } from "chai";
import { recorded, turns } from "../support/control.js";
import { onBothExecutors, rejection } from "../support/engine.js";

const unlessBad = (input) => {
  if (input.v === "bad") throw new Error("boom");
  return input;
};

const ECHOES = {
  sync: () => recorded(unlessBad, { sync: true }),
  async: () => recorded((input) => turns(input.turns ?? 1).then(() => unlessBad(input))),
};

for (const [timing, newEcho] of Object.entries(ECHOES)) {
  onBothExecutors(`a guard that counts rows, with ${timing} tools`, (run) => {
    const panicking = `alias a <- i.list[] as x { with echo  echo.v <- x  .v <- echo.v || panic "zero" }`;
    const given = () => ({ input: { list: [0] }, tools: { echo: newEcho() } });

    it("meets no panic in rows that only the dropped element would read", async () => {
      const body = `${panicking}
        o <- i.list[] as y { .many <- a.length > 1 || continue  .first <- a[0].v }`;
      expect((await run(body, given())).data).to.deep.equal([]);
    });

    it("meets it if the element is kept", async () => {
      const body = `${panicking}
        o <- i.list[] as y { .some <- a.length > 0 || continue  .first <- a[0].v }`;
      expect((await rejection(run(body, given()))).message).to.equal("zero");
    });

    it("meets no panic in rows that only its other branch would read", async () => {
      const body = `o <- i.list[] as y {
        ${panicking}
        .first <- (a.length > 1 ? a[0].v : null) ?? continue
      }`;
      expect((await run(body, given())).data).to.deep.equal([]);
    });

    const doubtful = (guard) => `o <- i.list[] as y {
      with send
      force send
      alias a <- i.list[] as x { with echo  echo.v <- x  .v <- echo.v ?? continue 2 }
      .many <- ${guard}
      .k <- 1
    }`;

    for (const requestedFields of [["k"], ["k", "many"]]) {
      it(`drops its element though an inner guard failed, asked for ${requestedFields}`, async () => {
        const tools = { echo: newEcho(), send: newEcho() };
        const options = { input: { list: ["bad"] }, tools, requestedFields };
        const { data } = await run(doubtful("a.length > 1 || continue"), options);
        expect(data).to.deep.equal([]);
        expect(tools.send.inputs).to.deep.equal([]);
      });
    }

    it("leaves the inner guard's failure to fail an element that it keeps", async () => {
      const options = { input: { list: ["bad"] }, tools: { echo: newEcho(), send: newEcho() } };
      const error = await rejection(run(doubtful("a.length > 0 || continue"), options));
      expect(error.message).to.equal("boom");
    });
  });
}

onBothExecutors("a failure that no field shows", (run) => {
  it("reports forced calls that were not made, though another failure took their row", async () => {
    const body = `o.k <- 1
      o.rows <- i.list[] as x {
        .ok <- x.no.v ? true : continue
        .sent <- x.items[] as y { with send  force send  .v <- 1 }
      }`;
    const tools = { send: ECHOES.sync() };
    const options = { input: { list: [{ items: 7 }] }, tools, requestedFields: ["k"] };
    expect((await rejection(run(body, options))).message).to.match(/reading 'v'/);
  });

  it("stays in its row if its guard only reads the guard of an outer loop", async () => {
    const body = `o <- i.list[] as x {
      alias name <- x.name ?? continue
      alias a <- i.list[] as y {
        .near <- y.name ?? continue 2
        .same <- y.no.v == name ? true : continue
      }
      .count <- a.length
    }`;
    const { data } = await run(body, { input: { list: [{ name: "a" }] } });
    expect(data).to.deep.equal([{ count: 1 }]);
  });
});
