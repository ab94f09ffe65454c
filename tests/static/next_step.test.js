import assert from "node:assert/strict";
import { test } from "node:test";
import { load, openTakes, state } from "./page.js";

const { nextStep } = await load("shell/next_step");

function offered(changes) {
  openTakes(changes);
  const { stage, task } = nextStep(state);
  return task ? `${stage}: ${task}` : stage;
}

const answers = (right) => [...Array(10).keys()].map((at) => ({ wasRight: at < right }));
const marks = (...events) => ({ events, comments: [], kinds: [], doubtful: 0.5 });

test("the way runs from takes through behaviours and checking to results", () => {
  const unnamed = [{ id: 1, share: 1, isNamed: false }];
  assert.equal(offered({ takes: [] }), "takes");
  assert.equal(offered({ behaviors: [] }), "behaviors: run");
  assert.equal(offered({ run: { status: "running" } }), "behaviors");
  assert.equal(offered({ behaviors: unnamed }), "behaviors: name");
  assert.equal(offered({ behaviors: unnamed, answers: answers(6) }), "checking: suggest");
  assert.equal(offered({ answers: answers(7) }), "results: explore");
});

test("an ethogram alone is no labels, and a tier filled by hand is not run", () => {
  const behaviors = [{ id: 1, share: 0, isNamed: true }];
  assert.equal(offered({ behaviors }), "behaviors: run");
  assert.equal(offered({ behaviors, project: { manual: true } }), "behaviors");
});

test("events are found, checked, and then cut cycles", () => {
  const [own, found] = [{ take: "a" }, (confidence) => ({ take: "b", found: true, confidence })];
  assert.equal(offered({ behaviors: [], marks: marks(own) }), "behaviors: findEvents");
  assert.equal(offered({ behaviors: [], marks: marks(own, found(0.2)) }), "checking: checkEvents");
  assert.equal(offered({ behaviors: [], marks: marks(own, found(0.9)) }), "results: curves");
});
