import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';

/** A browser's program, from an environment variable or from the PATH. */
function findProgram(variable, names) {
  const found =
    process.env[variable] ??
    process.env.PATH.split(delimiter)
      .flatMap((folder) => names.map((name) => join(folder, name)))
      .find((path) => existsSync(path));
  if (!found) throw new Error(`Install ${names[0]}, or set ${variable} to its path.`);
  return found;
}

/** The tests need no network, so the browser is to look up no name, update nothing and report nothing. */
const firefoxPreferences = {
  'network.dns.disabled': true,
  'network.trr.mode': 5,
  'network.proxy.type': 0,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.normandy.enabled': false,
  'app.update.disabledForTesting': true,
  'browser.newtabpage.enabled': false,
  'browser.region.network.url': '',
  'browser.safebrowsing.downloads.enabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.search.update': false,
  'browser.startup.homepage_override.mstone': 'ignore',
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'dom.push.connection.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.update.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.unified': false,
  // The table is one long script.
  'dom.max_script_run_time': 0,
};

/** Each gives the command that opens a page with a new profile. */
export const browsers = {
  Chromium: (profile) => [
    findProgram('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
    '--headless',
    `--user-data-dir=${profile}`,
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    '--no-proxy-server',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-breakpad',
    '--disable-sync',
    '--disable-quic',
    '--disable-gpu',
    '--no-first-run',
    // Without this, headless Chromium may leave as soon as the page has loaded.
    '--remote-debugging-pipe',
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ],
  Firefox(profile) {
    const lines = Object.entries(firefoxPreferences).map(
      ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});`,
    );
    writeFileSync(join(profile, 'user.js'), lines.join('\n'));
    const program = findProgram('FIREFOX', ['firefox-esr', 'firefox']);
    return [program, '--headless', '--no-remote', '--profile', profile];
  },
};

/** Sends what the page prints, or the error that stops it, to the server. */
const reporter = `
const send = (path, body) => fetch(path, { method: 'POST', body });
console.log = (line) => send('/printed', line);
addEventListener('error', ({ message }) => send('/failed', message));
`;

const TIME_LIMIT = 300_000;

/** The first line that a module prints in a page, which is served on loopback with these headers. */
export async function runInBrowser(name, script, headers = {}) {
  const files = {
    '/': '<!doctype html><script src="/reporter.js"></script><script type="module" src="/page.js"></script>',
    '/reporter.js': reporter,
    '/page.js': script,
  };
  const profile = mkdtempSync(join(tmpdir(), 'protoclone-browser-'));
  const [program, ...options] = browsers[name](profile);
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const browser = spawn(program, [...options, `http://127.0.0.1:${server.address().port}/`], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
    env: { ...process.env, MOZ_CRASHREPORTER_DISABLE: '1' },
    timeout: TIME_LIMIT,
  });
  const exited = once(browser, 'exit');
  const printed = new Promise((resolve, reject) => {
    exited.then(() => reject(new Error(`${name} stopped before the page printed.`)), reject);
    server.on('request', async (request, response) => {
      const { url } = request;
      if (url === '/printed') resolve(await text(request));
      if (url === '/failed') reject(new Error(`${name}: ${await text(request)}`));
      const type = url.endsWith('.js') ? 'javascript' : 'html';
      response.writeHead(200, { ...headers, 'content-type': `text/${type}; charset=utf-8` });
      response.end(files[url]);
    });
  });
  try {
    return await printed;
  } finally {
    server.close().closeAllConnections();
    browser.kill();
    await exited;
    // The browser's other processes may still be writing.
    await rm(profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
