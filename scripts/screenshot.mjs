// Takes the picture of the dashboard in the README. It needs a build, and chromium on the PATH.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from 'playwright-core';

const demo = spawn(process.execPath, ['dist/cli.js', 'demo', '--serve', '--http', '0'], {
  stdio: ['ignore', 'pipe', 'inherit'],
});
try {
  const [url] = /http:\S+/.exec(await once(demo.stdout, 'data'));
  const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, deviceScaleFactor: 1.5 });
  const press = (name) => page.getByRole('button', { name }).first().click();
  await page.goto(url);
  await press('low-latency');
  await page.getByLabel('Find a node').fill('Lisbon');
  await page.keyboard.press('Enter');
  await press('Messages');
  await page.getByLabel('Find a node').fill('Marseille');
  await page.keyboard.press('Enter');
  await page.getByLabel('Find a node').fill('');
  await page.locator('#card').getByRole('button', { name: 'Milan' }).click();
  await press('Fail this link');
  await press('PCUpd');
  await press('Fit');
  await page.locator('.tree li', { hasText: /^ero/ }).hover();
  await page.waitForTimeout(1500);
  await page.screenshot({ path: 'docs/dashboard.png' });
  await browser.close();
} finally {
  demo.kill();
}
