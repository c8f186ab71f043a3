/** The seed and size of the property tests: fixed and quick, unless `npm run test:long` says more. */
export const seed = Number(process.env.PROTOCLONE_SEED ?? 20_260_131);

/** `share` is this test's part of the long run's graphs. */
export function runs(quick, share) {
  const total = Number(process.env.PROTOCLONE_RUNS ?? 0);
  return { seed, numRuns: Math.max(quick, Math.ceil(total * share)) };
}
