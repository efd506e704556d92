import { expect } from "chai";
import { Plans } from "../../lib/scheduler/plan/plans.js";
import { recorded } from "../support/control.js";
import { onEveryEngine, range, wired } from "../support/graphql.js";

/** Counts how often any selection is pruned while `work` runs. */
async function plansMadeBy(work) {
  const { planFor } = Plans.prototype;
  let count = 0;
  Plans.prototype.planFor = function (selection) {
    count++;
    return planFor.call(this, selection);
  };
  await work().finally(() => (Plans.prototype.planFor = planFor));
  return count;
}

onEveryEngine("planning", (serve, engine) => {
  it("plans each of 600 differently selected aliases once, for all parents and requests", async () => {
    const names = range(10).map((n) => `f${n}`);
    const ask = serve({
      sdl: `type Query { rows: [Row] } type Row { child: C } type C { ${names.join(": Int ")}: Int }`,
      text:
        wired("Query.rows", "o = [{}, {}, {}]") +
        wired("Row.child", names.map((name, n) => `o.${name} = ${n}`).join("\n")),
    });
    const subset = (bits) => names.filter((_, n) => bits & (1 << n)).join(" ");
    const query = `{ rows { ${range(600).map((n) => `a${n}: child { ${subset(n + 1)} }`)} } }`;
    expect(await plansMadeBy(() => ask(query))).to.equal(601);
    expect(await plansMadeBy(() => ask(query))).to.equal(0);
    expect((await ask(query)).data.rows[2].a4).to.deep.equal({ f0: 0, f2: 2 });
  });

  it("plans a field once for each set of others that it is merged with", async () => {
    const ask = serve({
      sdl: "type Query { rows: [Row] } type Row { child: C } type C { a: Int b: Int }",
      text: wired("Query.rows", "o = [{}, {}]") + wired("Row.child", "o.a = 1\n o.b = 2"),
    });
    const aliases = range(40).map((n) => `r${n}: rows { ...F child { b${n}: b } }`);
    const query = `{ ${aliases} } fragment F on Row { child { a } }`;
    await ask(query);
    expect(await plansMadeBy(() => ask(query))).to.equal(0);
  });

  // graphql-jit writes out every fragment and member, and would not finish.
  if (engine === "graphql-jit") return;

  it("calls no unselected tool beside fragments that double 40 times", async () => {
    const credit = recorded(() => ({ n: 1 }));
    const ask = serve({
      sdl: "type Query { q: N } type N { l: N r: N name: String credit: Int }",
      text: wired("Query.q", "with credit\n o.l.r.name = Ann\n o.l.r.credit <- credit.n"),
      tools: { credit },
    });
    const fragments = range(40).map(
      (n) => `fragment F${n} on N { name l { ...F${n + 1} } r { ...F${n + 1} } }`,
    );
    const { data } = await ask(`{ q { ...F0 } } ${fragments.join(" ")} fragment F40 on N { name }`);
    expect(data.q.l.r).to.deep.equal({ name: "Ann", l: null, r: null });
    expect(credit.inputs).to.deep.equal([]);
  });

  it("calls no unselected tool for an interface with 300 members", async () => {
    const names = range(51).map((n) => `f${n}`);
    const fields = `${names.join(": Int ")}: Int owner: Owner`;
    const members = range(300).map((n) => `type T${n} implements Node { ${fields} }`);
    const credit = recorded(() => ({ n: 1 }));
    const ask = serve({
      sdl: `type Query { q: Node } type Owner { name: String credit: Int }
        interface Node { ${fields} } ${members.join(" ")}`,
      text: wired(
        "Query.q",
        "with credit\n o.__typename = T7\n o.owner.name = Ann\n o.owner.credit <- credit.n",
      ),
      tools: { credit },
    });
    const { data } = await ask(`{ q { ${names.join(" ")} owner { name } } }`);
    expect(data.q.owner).to.deep.equal({ name: "Ann" });
    expect(credit.inputs).to.deep.equal([]);
  });
});
