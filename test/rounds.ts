/** Rounds of a seeded comparison: `full` with PCEPKIT_THOROUGH, as in CI, and otherwise a quarter. PCEPKIT_ROUNDS names any number. */
export const roundsOf = (full) =>
  Number(process.env.PCEPKIT_ROUNDS ?? (process.env.PCEPKIT_THOROUGH ? full : Math.ceil(full / 4)));
