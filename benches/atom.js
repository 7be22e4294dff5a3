// Atom's reader and selector store, timed from inside so that Node's start does not count.
// Each input line is a job; each output line is its time and its answer.
"use strict";

const fs = require("node:fs");
const readline = require("node:readline");
const season = require("season");
const Store = require("scoped-property-store");

const store = new Store();
const jobs = {
  parse: ({ file }) => season.parse(fs.readFileSync(file, "utf8")),
  load: ({ settings }) => void store.addProperties("user", settings),
  lookUp: ({ chains, key }) => chains.map((chain) => store.getPropertyValue(chain, key)),
};

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  const start = performance.now();
  const answer = jobs[request.job](request);
  console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000, answer }));
});
