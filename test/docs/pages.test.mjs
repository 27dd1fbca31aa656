// Runs the code in README.md and docs/, each block as a whole program in a folder of its own.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeBlocks } from '../support/markdown.mjs';
import { project, root, runFile, writeFiles } from '../support/project.mjs';

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(join(root, page)),
);

for (const page of pages) {
  describe(page, () => {
    // What later blocks start from: the page's files so far, and whatever its shell blocks have written.
    let kept;
    before(() => {
      kept = project();
    });

    let filesSoFar = {};
    for (const { line, code, file, program } of codeBlocks(join(root, page))) {
      if (file) filesSoFar = { ...filesSoFar, [file]: code };
      if (!program) continue;
      const files = filesSoFar;
      it(`runs the block at line ${line}`, async () => {
        writeFiles(kept, files);
        const folder = program.endsWith('.sh') ? kept : project();
        if (folder !== kept) cpSync(kept, folder, { recursive: true });
        writeFiles(folder, { [program]: code });
        await runFile(folder, program);
      });
    }

    it('links only to files that exist', () => {
      const prose = readFileSync(join(root, page), 'utf8').replace(/```[\s\S]*?```|`[^`\n]*`/g, '');
      const targets = [...prose.matchAll(/\]\(([^)#:\s]+)(?:#[^)]*)?\)/g)].map(([, target]) => target);
      const missing = targets.filter((target) => !existsSync(join(root, dirname(page), target)));
      assert.deepEqual(missing, []);
    });
  });
}
