import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

function findChromium() {
  const found =
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .flatMap((folder) =>
        ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
      )
      .find((path) => existsSync(path));
  if (!found) throw new Error('Install Chromium, or set CHROMIUM to its path.');
  return found;
}

/** The text that a script leaves in a page, which is served on loopback with these headers. */
export async function runInChromium(script, headers) {
  const server = createServer(({ url }, response) => {
    const isScript = url === '/page.js';
    response.writeHead(200, {
      ...headers,
      'content-type': `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`,
    });
    response.end(isScript ? script : '<!doctype html><body><script src="/page.js"></script>');
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--no-first-run',
    ],
  });
  try {
    const page = await browser.newPage();
    page.on('pageerror', console.error);
    await page.goto(`http://127.0.0.1:${server.address().port}/`, { timeout: 120_000 });
    return await page.textContent('body');
  } finally {
    await browser.close();
    server.close();
  }
}
