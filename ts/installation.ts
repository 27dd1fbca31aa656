// Where the package's files are, and what is running it.

import { existsSync, readFileSync } from 'node:fs';
import { join, resolve, toNamespacedPath } from 'node:path';

/** Of the JavaScript. A bundle in ES module format has no `__dirname`. */
export const codeFolder = typeof __dirname === 'string' ? __dirname : '';
export const packageRoot = join(codeFolder, '..');

const { bun, deno, electron } = process.versions;
export const runtime = bun ? 'Bun' : deno ? 'Deno' : electron ? 'Electron' : 'Node';

/** Node's workers get a stand-in for `process.abort`. Loading node:worker_threads to ask would slow every start. */
export const isMainThread: boolean =
  runtime === 'Node'
    ? !(process.abort as { disabled?: boolean }).disabled
    : require('node:worker_threads').isMainThread;

/** Throws if this code was copied into a bundle, away from the files that it loads. */
export function checkNotBundled(): void {
  if (existsSync(join(packageRoot, 'python', 'pmc', '_native.py'))) return;
  throw new Error(
    `pmc-bridge loads files from its own folder, and found none in ${packageRoot}. Leave it out of the bundle:\n` +
      "  Next.js: serverExternalPackages: ['pmc-bridge']\n" +
      "  Next.js standalone, also: outputFileTracingIncludes: { '/**': ['./node_modules/pmc-bridge/**'] }\n" +
      "  webpack: externalsType: 'commonjs', externals: [/^pmc-bridge/]\n" +
      "  Vite: ssr: { external: ['pmc-bridge'] }\n" +
      '  esbuild: --external:pmc-bridge',
  );
}

/** Asks the process, since Debian can have musl installed beside glibc, and Alpine the reverse. */
function usesMusl(): boolean {
  try {
    return /\/(ld-musl-[^/]*|[^/]*musl\/libc\.so)$/m.test(readFileSync('/proc/self/maps', 'latin1'));
  } catch {
    return existsSync('/etc/alpine-release');
  }
}

/** This machine's folder in prebuilds/. */
export function platformName(): string {
  return `${process.platform}-${process.arch}${process.platform === 'linux' && usesMusl() ? '-musl' : ''}`;
}

function* addonPaths(): Generator<string> {
  if (process.env.PMC_ADDON) return yield resolve(process.env.PMC_ADDON);
  yield join(packageRoot, 'build', 'Release', 'pmc.node');
  yield join(packageRoot, 'prebuilds', platformName(), 'pmc.node');
}

/** The exports of the first addon that loads. */
export function loadAddon(): unknown {
  const problems: string[] = [];
  for (const path of addonPaths()) {
    try {
      if (!existsSync(path)) throw new Error('no such file');
      // Unlike `require`, this is left alone by bundlers.
      const addon = { exports: {} };
      process.dlopen(addon, toNamespacedPath(path));
      return addon.exports;
    } catch (error) {
      problems.push(`\n  ${path}: ${(error as Error).message}`);
    }
  }
  checkNotBundled();
  throw new Error(
    `The pmc-bridge addon could not be loaded. Tried:${problems.join('')}\n` +
      `Build it with: node ${join(packageRoot, 'scripts', 'build-addon.js')}`,
  );
}
