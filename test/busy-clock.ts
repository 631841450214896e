/** A fake clock on which work takes time. Its timers still fire only when `clock` is advanced. */
export function busyClock(clock) {
  let spent = 0;
  return { now: () => clock.now() + spent, after: clock.after, spend: (ms) => void (spent += ms) };
}

/** Makes each step of a finder's trees take `ms`, and then calls `between`. */
export function slowTrees(finder, clock, ms, between = () => {}) {
  const { treeInSteps } = Object.getPrototypeOf(finder);
  finder.treeInSteps = function* (spec) {
    const steps = treeInSteps.call(finder, spec);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      clock.spend(ms);
      yield;
      between();
    }
  };
}
