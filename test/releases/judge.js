/** The only reasons for which a released test may fail today. */
const reasons = ['wrong result', 'needless refusal', 'wording', 'inside'];

const covers = (exception, { file, test }) =>
  exception.file === file &&
  (exception.test instanceof RegExp ? exception.test.test(test) : test.endsWith(exception.test));

const excuses = (exception, result) =>
  result.failure !== undefined && covers(exception, result) && exception.fails.test(result.failure);

export function faultInReason({ reason, why }) {
  if (!reasons.includes(reason)) return `has none of the reasons ${reasons.join(', ')}`;
  return why ? undefined : 'does not say why';
}

function faultInUse(exception, results) {
  if (!results.some((result) => covers(exception, result))) return 'matches no test';
  if (!results.some((result) => excuses(exception, result))) return 'no longer fails as it says';
  return undefined;
}

/**
 * Holds the results of a release's tests to its exceptions. Returns a sentence for each failure that
 * no exception excuses, and for each exception that is not sound or not needed.
 */
export function judge(results, exceptions) {
  if (results.length === 0) return ['No test ran.'];
  const breaks = results
    .filter(({ failure }) => failure !== undefined)
    .filter((result) => !exceptions.some((exception) => excuses(exception, result)))
    .map(({ file, test, failure }) => `${file}: "${test}" fails.\n${failure.slice(0, 1500)}`);
  const unsound = exceptions.flatMap((exception) => {
    const fault = faultInReason(exception) ?? faultInUse(exception, results);
    return fault ? [`The exception for ${exception.file}: "${exception.test}" ${fault}.`] : [];
  });
  return [...breaks, ...unsound];
}
