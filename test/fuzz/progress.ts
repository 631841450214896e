// The input that a worker is busy with, in shared memory, where it can be read when the worker no longer answers.

const ROOM = 2 ** 20;

export function progressIn(memory = new SharedArrayBuffer(ROOM)) {
  const numbers = new Float64Array(memory, 0, 3);
  const octets = new Uint8Array(memory, numbers.byteLength);
  return {
    memory,
    note(seed, input) {
      const kept = input.length > octets.length ? input.subarray(0, octets.length) : input;
      octets.set(kept);
      numbers.set([numbers[0] + 1, seed, kept.length]);
    },
    read: () => ({ count: numbers[0], seed: numbers[1], inputs: [octets.slice(0, numbers[2])] }),
  };
}
