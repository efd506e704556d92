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

for (const [timing, newEcho] of Object.entries(ECHOES)) {
  onBothExecutors(`a guard that reads a count through an alias, with ${timing} tools`, (run) => {
    const counting = (least, inRows) => `o <- i.list[] as y {
      alias rows <- i.list[] as x { with echo  echo.v <- x  ${inRows} }
      alias n <- rows.length
      alias ok <- n > ${least} || continue
      .rows <- rows
    }`;
    const given = () => ({ input: { list: [0] }, tools: { echo: newEcho() } });

    it("meets no panic in the rows of an element that it drops", async () => {
      const { data } = await run(counting(5, `.v <- echo.v || panic "zero"`), given());
      expect(data).to.deep.equal([]);
    });

    it("makes the forced calls of the rows only if it keeps the element", async () => {
      const [dropping, keeping] = [given(), given()];
      await run(counting(5, "force echo  .v <- 1"), dropping);
      await run(counting(0, "force echo  .v <- 1"), keeping);
      expect(dropping.tools.echo.inputs).to.deep.equal([]);
      expect(keeping.tools.echo.inputs).to.deep.equal([{ v: 0 }]);
    });
  });

  onBothExecutors(`rows that a guard could read but does not, with ${timing} tools`, (run) => {
    it("make no forced call for an element that a sibling drops", async () => {
      const body = `o <- [i.list][] as list {
        .kept <- list[] as y {
          alias rows <- i.list[] as x { with send  force send  send.v <- x  .v <- send.v }
          alias ok <- y ? true : (rows[0].v || continue)
          with echo
          echo.v <- y
          .last <- echo.v < 2 || continue 2
        }
      }`;
      const tools = { echo: newEcho(), send: newEcho() };
      expect((await run(body, { input: { list: [1, 2] }, tools })).data).to.deep.equal([]);
      expect(tools.send.inputs).to.deep.equal([]);
    });
  });

  onBothExecutors(`a guard that tests rows whose own guard failed, with ${timing} tools`, (run) => {
    const rowCounts = async (inRows) => {
      const body = `with echo
        echo.v = bad
        alias a <- i.list[] as x { ${inRows} }
        o.r <- a[] as y { .v <- y.v || continue  .g <- y.g }`;
      const options = { input: { list: [1] }, tools: { echo: newEcho() }, partialSuccess: true };
      const runs = [undefined, ["r.v"]].map((requestedFields) =>
        run(body, { ...options, requestedFields }),
      );
      return (await Promise.all(runs)).map(({ data }) => data.r.length);
    };

    for (const inRows of [
      ".g <- echo.v || continue  .v <- 0",
      ". <- { g: echo.v || continue, v: 0 }",
    ]) {
      it(`drops the row for every selection of ${inRows}`, async () => {
        expect(await rowCounts(inRows)).to.deep.equal([0, 0]);
      });
    }

    it("keeps a failed row for every selection if that guard is an alias", async () => {
      const inRows = "alias g <- echo.v || continue  .g <- g  .v <- 0";
      expect(await rowCounts(inRows)).to.deep.equal([1, 1]);
    });
  });
}

onBothExecutors("a failed outward guard that no field shows", (run) => {
  for (const guard of [
    "{ a: y.no.v ? 1 : continue 2 }",
    "(y.no.v ? 1 : continue 2) catch throw error",
    "std.num.round(y.no.v ? 1 : continue 2)",
  ]) {
    it(`fails the outer row from within ${guard}`, async () => {
      const body = `o <- i.list[] as x { .k <- 1  alias a <- i.list[] as y { .g <- ${guard} } }`;
      const error = await rejection(run(body, { input: { list: [{}] } }));
      expect(error.message).to.match(/reading 'v'/);
    });
  }
});

onBothExecutors("reading `error`", (run) => {
  it("computes no unread field of tested rows, though its catch tries an exit", async () => {
    const body = `alias a <- i.list[] as x {
        with echo
        alias ok <- (x || continue) catch { message: error.message }
        .unread <- echo.v
        .w <- x
      }
      o <- a[] as y { .w <- y.w ?? continue }`;
    const tools = { echo: ECHOES.sync() };
    expect((await run(body, { input: { list: [1] }, tools })).data).to.deep.equal([{ w: 1 }]);
    expect(tools.echo.inputs).to.deep.equal([]);
  });

  it("makes a source that needs no tool", async () => {
    const body = `with echo
      echo.v = 2
      o.v <- ("" catch error.status) || echo.v
      o.v <- 1`;
    expect((await run(body, { tools: { echo: ECHOES.sync() } })).data).to.deep.equal({ v: 2 });
  });

  it("in an `on error` does not make a guard of the call", async () => {
    const blocks = "tool spare from echo { on error <- error.status ? {} : throw error }";
    const body = `o <- i.list[] as x {
      with spare
      alias a <- i.list[] as y { .g <- y.no.v ? 1 : continue 2  .v <- y }
      spare.v <- a[0].v
      .v <- spare.v
    }`;
    const tools = { echo: ECHOES.sync() };
    const options = { blocks, input: { list: [{}] }, tools, partialSuccess: true };
    const { errors } = await run(body, options);
    expect(errors[0].error.message).to.match(/reading 'v'/);
    expect(tools.echo.inputs).to.deep.equal([]);
  });
});

onBothExecutors("a row that is one literal", (run) => {
  it("reports the forced calls that a failed entry left unmade", async () => {
    const body = `o.k <- 1
      alias b <- i.list[] as x {
        alias a <- i.list[] as y {
          . <- { v: 1, sent: y[] as z { with send  force send  .v <- 1 } }
        }
        .v <- a[0].v || continue
      }`;
    const options = { input: { list: [7] }, tools: { send: ECHOES.sync() } };
    expect((await rejection(run(body, options))).message).to.match(/Cannot loop over a number/);
  });

  it("fails with an alias whose failure none of its entries shows", async () => {
    const body = `alias a <- i.list[] as x {
        alias ok <- x.no.v ? true : continue
        . <- { items: x[] as y { . <- y ?? break 2 } }
      }
      o <- a[] as row { .w <- row.w ?? break }`;
    const error = await rejection(run(body, { input: { list: [{}] } }));
    expect(error.message).to.match(/reading 'v'/);
  });
});

onBothExecutors("a failed guard in rows that are read without its field", (run) => {
  it("fails its row", async () => {
    const body = `alias a <- i.list[] as x { .items <- x[] as y { . <- y ?? break 2 } }
      o.rows <- a[] as row { . <- row.w ?? null }
      o.count <- 1 ?? a[0].items.length`;
    const options = { input: { list: [7] }, requestedFields: ["rows"] };
    expect((await rejection(run(body, options))).message).to.match(/Cannot loop over a number/);
  });
});

onBothExecutors("a force that fails at once", (run) => {
  it("ends a request that waits for the count of another loop", async () => {
    const body = `o.r <- i.list[] as y { .n <- b.length || continue }
      alias a <- i.list[] as x { with send  force send  send.v <- x.no.v  .v <- 1 }
      alias b <- i.list[] as x {
        with echo
        with send
        force send
        echo.v <- x
        .v <- echo.v || continue
      }`;
    const options = {
      input: { list: [{}] },
      tools: { echo: ECHOES.async(), send: ECHOES.async() },
    };
    expect((await rejection(run(body, options))).message).to.match(/reading 'v'/);
  });
});

onBothExecutors("a standard tool in a loop", (run) => {
  it("is not called after a panic, so its branches are not taken", async () => {
    const panic = `o.w <- i.v || panic "stop"`;
    const body = `${panic}  o.items <- i.list[] as x { .v <- std.num.round(x) || 1 }`;
    const options = { input: { list: [1] } };
    const alone = await rejection(run(panic, options));
    expect((await rejection(run(body, options))).executionTraceId).to.equal(alone.executionTraceId);
  });
});

onBothExecutors("a literal with a guard and a loop that forces", (run) => {
  const sending = (list) => `${list}[] as y { with send  force send  .w <- 1 }`;
  const GUARD = "t.v || break";

  async function answerWith(row, reader) {
    const tools = { echo: ECHOES.async(), send: ECHOES.async() };
    const body = `alias a <- i.list[] as x { with echo as t  t.v <- x  ${row} }
      o.k <- 1  ${reader}`;
    const input = { list: ["bad"], none: [] };
    const { data, errors } = await run(body, { input, tools, partialSuccess: true });
    return { k: data?.k, errors: errors.length, sent: tools.send.inputs.length };
  }

  for (const reader of ["", "o.rows <- i.none[] as z { .a <- a }"]) {
    it(`reports a failed guard, since that keeps the call from being made: ${reader}`, async () => {
      for (const row of [
        `. <- { v: ${GUARD}, sent: ${sending("i.list")} }`,
        `.both <- { inner: { sent: ${sending("i.list")}, v: ${GUARD} } }`,
      ]) {
        expect(await answerWith(row, reader)).to.deep.equal({ k: undefined, errors: 1, sent: 0 });
      }
    });

    it(`reports the failure of the list: ${reader}`, async () => {
      const row = `. <- { sent: ${sending("t.list")}, v: ${GUARD} }`;
      expect(await answerWith(row, reader)).to.deep.equal({ k: undefined, errors: 1, sent: 0 });
    });
  }
});

onBothExecutors("a force that a failure prevents", (run) => {
  it("is reported though a field that nobody reads has the same failure", async () => {
    const body = `alias a <- i.list[] as x {
        with echo as t  t { ... <- x }
        alias sent <- t.list[] as y { with send  force send  .w <- 1 }
        .w <- t:1
      }
      o.v <- 1 || a[0].w`;
    const tools = { echo: ECHOES.async(), send: ECHOES.async() };
    const error = await rejection(run(body, { input: { list: [7] }, tools }));
    expect(error.message).to.match(/spread/i);
  });
});

for (const [timing, newEcho] of Object.entries(ECHOES)) {
  onBothExecutors(`a force that ran or was prevented, with ${timing} tools`, (run) => {
    const given = (more) => ({ tools: { echo: newEcho(), send: newEcho() }, ...more });
    const SENDS = "i.list[] as y { with send  send.v <- y  force send }";

    it("is not failed by the entry beside it in a literal under a condition", async () => {
      const body = `alias rows <- i.list[] as x {
          with echo  echo.v = "bad"
          . <- x ? { id: echo.v, sent: ${SENDS} } : null
        }
        alias first <- rows[0].id catch null
        force first
        o.v = 1`;
      const options = given({ input: { list: [1] } });
      expect((await run(body, options)).data).to.deep.equal({ v: 1 });
      expect(options.tools.send.inputs).to.deep.equal([{ v: 1 }]);
    });

    it("is not failed by another operand of its wire", async () => {
      const body = `with echo  echo.v = "bad"  alias both <- [echo.v, ${SENDS}]  o.v = 1`;
      expect((await run(body, given({ input: { list: [1] } }))).data).to.deep.equal({ v: 1 });
    });

    it("reports the failed test that kept it from running", async () => {
      const body = `with echo  echo.v = "bad"  alias sent <- echo.v ? (${SENDS}) : null  o.v = 1`;
      const error = await rejection(run(body, given({ input: { list: [1] } })));
      expect(error.message).to.equal("boom");
    });

    it("does not fail a row that only reads what prevented the force of another", async () => {
      const body = `o.a <- i.list[] as x {
          with echo  echo.v = "bad"
          .sent <- echo.v[] as y { with send  force send }
        }
        o.b <- i.list[] as z {
          alias copies <- i.list[] as w { with send  force send  .v <- o.a[0].sent }
          .v = 1
        }`;
      const { data } = await run(body, given({ input: { list: [1] }, partialSuccess: true }));
      expect(data).to.deep.equal({ a: [{ sent: null }], b: [{ v: 1 }] });
    });

    it("reports each of 20,000 prevented forces once", async () => {
      const body = `o <- i.list[] as x { .sent <- x[] as y { with send  force send } }`;
      const list = Array.from({ length: 20_000 }, (_, index) => index);
      const { errors } = await run(body, given({ input: { list }, partialSuccess: true }));
      expect(errors).to.have.length(list.length);
    });
  });

  onBothExecutors(`a loop beyond maxDepth, with ${timing} tools`, (run) => {
    const INNER = ".inner <- i.list[] as y { .v <- y }";
    for (const guard of [
      ".v <- x || continue",
      "with echo  echo.v <- x  .v <- echo.v || continue",
    ]) {
      const body = `o <- i.list[] as x { ${INNER}  ${guard} }`;
      const given = (list) => ({ input: { list }, tools: { echo: newEcho() }, maxDepth: 1 });

      it(`is no panic in a row that is dropped by ${guard}`, async () => {
        expect((await run(body, given([0]))).data).to.deep.equal([]);
      });

      it(`is a panic in a row that is kept by ${guard}`, async () => {
        expect((await rejection(run(body, given([0, 1])))).message).to.include("maxDepth is 1");
      });
    }
  });
}

onBothExecutors("a loop beyond maxDepth over rows that failed in part", (run) => {
  it("is a panic that nothing catches", async () => {
    const body = `with echo  echo.v = "bad"
      alias rows <- i.list[] as x { .v <- echo.v }
      o <- i.list[] as x { .inner <- rows[] as y { .v <- y.v } catch "caught" }`;
    const options = { input: { list: [1] }, tools: { echo: ECHOES.async() }, maxDepth: 1 };
    expect((await rejection(run(body, options))).message).to.include("maxDepth is 1");
  });
});
