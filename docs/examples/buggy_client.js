// A small XOR unifier behind the protocol of xorunify-conform, with one deliberate bug:
//
//     xorunify-conform -- node docs/examples/buggy_client.js

const key = JSON.stringify;
const isVariable = (term) => !Array.isArray(term);
const sum = (terms) => (terms.length === 1 ? terms[0] : ["xor", ...terms]);
const occurs = (x, term) => key(term).includes(key(x));

// The summands of the term's normal form under the bindings, sorted.
function summands(term, bindings) {
  if (isVariable(term)) return bindings.has(term.var) ? bindings.get(term.var) : [term];
  const args = term.slice(1).map((arg) => summands(arg, bindings));
  if (term[0] === "xor") {
    const odd = new Set();
    for (const text of args.flat().map(key)) odd.delete(text) || odd.add(text);
    return [...odd].sort().map((text) => JSON.parse(text));
  }
  const inside = sum(args[0] ?? []);
  if (term[0] === "inv" && inside[0] === "inv") return summands(inside[1], new Map());
  return [[term[0], ...args.map(sum)]];
}

function reply({ variables, equations }) {
  const bindings = new Map();
  for (const sides of equations) {
    const row = summands(["xor", ...sides], bindings);
    const x = row.find((t) => isVariable(t));
    if (x) {
      const step = new Map([[x.var, row.filter((t) => t !== x)]]);
      for (const [name, value] of bindings) bindings.set(name, summands(sum(value), step));
      bindings.set(x.var, step.get(x.var));
    } else if (row.length > 0) {
      const open = variables.some((name) => occurs({ var: name }, row));
      return open ? { unsupported: true } : { unifiers: [] };
    }
  }
  return { unifiers: [Object.fromEntries([...bindings].map(([x, value]) => [x, sum(value)]))] };
}

require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  console.log(JSON.stringify({ id: request.id, ...reply(request) }));
});
