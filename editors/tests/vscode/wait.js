import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

const DEADLINE_MS = 30_000;

/** Waits until `read()` equals or matches `expected`. Past the deadline, fails with its last value. */
export async function eventually(read, expected) {
  const deadline = Date.now() + DEADLINE_MS;
  const check = expected instanceof RegExp ? assert.match : assert.deepEqual;
  for (;;) {
    try {
      return check(await read(), expected);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(50);
  }
}
