import { is } from '../cases/run-case.js';
import { skippedCases, tableOf } from '../cases/table.js';

function allowsCodeGeneration() {
  try {
    return new Function('return true')();
  } catch {
    return false;
  }
}

/** A pool empties a copy before it fills it again, and must leave the host's own keys in place. */
function checkPoolOfWebValues({ createRegistry }) {
  const template = {
    url: new URL('https://example.com/'),
    headers: new Headers(),
    form: new FormData(),
    error: new DOMException('gone'),
  };
  const pool = createRegistry()
    .register('request', template)
    .pool('request', { size: 1, reset: 'template' });
  const used = pool.acquire();
  const { url, headers, form, error } = used;
  for (const list of [url.searchParams, headers, form]) list.append('a', '1');
  pool.release(used);
  const again = pool.acquire();
  is(again.url, url);
  is(again.headers, headers);
  is(again.form, form);
  is(again.error, error);
  is(`${url} ${[...headers, ...form].length} ${error.message}`, 'https://example.com/ 0 gone');
}

/** Runs the table of cases on a build, with no test runner. */
export function runTable(library) {
  const table = [
    ...tableOf(library),
    ['a pool resets web values in place', () => checkPoolOfWebValues(library)],
  ];
  const failures = table.flatMap(([name, run]) => {
    try {
      run();
      return [];
    } catch (error) {
      return [`${name}: ${error.message}`];
    }
  });
  const generatesCode = allowsCodeGeneration();
  return { cases: table.length, failures, skipped: skippedCases(), generatesCode };
}
