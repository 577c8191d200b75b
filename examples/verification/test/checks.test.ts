import { expect, it } from "vitest";
import { atLeast, atMost, knownShort, statusOf, within, withinShare } from "../src/checks.js";

it("passes a value within its bound only, and never a NaN", () => {
  const verdicts = (value) =>
    [
      within("", value, -2, 0.3),
      withinShare("", value, -2, 0.1),
      atMost("", value, -2),
      atLeast("", value, -2),
    ].map((c) => c.passed);
  expect(verdicts(-2.25)).toEqual([true, false, true, false]);
  expect(verdicts(-1.9)).toEqual([true, true, false, true]);
  expect(verdicts(NaN)).toEqual([false, false, false, false]);
});

it("calls a known shortfall short until it gets worse, and a case without checks failed", () => {
  const status = (value) => statusOf([knownShort(atMost("", value, 1), 1.5, "")]);
  expect([0.9, 1.4, 1.6, NaN].map(status)).toEqual(["pass", "short", "fail", "fail"]);
  expect(statusOf([])).toBe("fail");
});
