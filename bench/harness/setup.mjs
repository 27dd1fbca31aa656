// Installs the peers, and makes the environment that every contender runs in.
import { existsSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { npm, output, root, run } from '../../scripts/lib/run.js';
import { build, installPackages, installTools } from '../../scripts/lib/setup.js';

const bench = join(root, 'bench');
const modules = join(bench, 'node_modules');

function buildNodeCallsPython(env) {
  if (existsSync(join(modules, 'node-calls-python/build/Release/nodecallspython.node'))) return;
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include/node/node_api.h')) ? { npm_config_nodedir: prefix } : {};
  run(...npm('rebuild', 'node-calls-python'), { cwd: bench, env: { ...env, ...headers } });
}

export function setUp({ skipBuild }) {
  const venv = installTools('bench/requirements.txt');
  if (!skipBuild) build();
  installPackages(bench);
  // A link lets the suites import the package by name, as its users do.
  if (!existsSync(join(modules, 'pmc-bridge'))) symlinkSync(root, join(modules, 'pmc-bridge'), 'junction');

  // node-calls-python asks python3-config, which a virtual environment lacks, which Python to embed.
  const baseBin = output(venv.python, ['-c', 'import sys, os; print(os.path.join(sys.base_prefix, "bin"))']);
  const env = {
    ...venv.env,
    PATH: [venv.bin, baseBin, process.env.PATH].join(delimiter),
    PYTHON_BIN: venv.python,
    // Reading certificates slows every start of Node, which would flatter the start-up ratio.
    NODE_EXTRA_CA_CERTS: undefined,
    // Without its bytecode cache, Python would compile every module on every start.
    PYTHONDONTWRITEBYTECODE: undefined,
  };
  buildNodeCallsPython(env);
  return { env, python: venv.python };
}
