// Node exports its own libuv, brotli, llhttp and OpenSSL, which extension modules must not get in place of theirs.
import assert from 'node:assert/strict';
import { outcome, printed } from '../support/child.mjs';
import { pmc } from '../support/command.mjs';
import { execute, project, pythonExecutable } from '../support/project.mjs';

const PROGRAMS = {
  uvloop: `import asyncio, uvloop
async def main():
    child = await asyncio.create_subprocess_exec("echo", "hi", stdout=-1)
    print(await child.communicate())
uvloop.run(main())
print(uvloop.loop.libuv_get_version())`,
  brotli: `import brotli
packed = brotli.compress(b"abc" * 999)
print(packed, len(brotli.decompress(packed)), brotli.version)`,
  aiohttp: `import asyncio, aiohttp.test_utils, aiohttp.web, aiohttp._http_parser
async def main():
    async def hello(request): return aiohttp.web.Response(text=request.method)
    async with aiohttp.test_utils.RawTestServer(hello) as server, aiohttp.ClientSession() as session:
        print(await (await session.put(server.make_url("/"))).text())
asyncio.run(main())`,
  psycopg: `import psycopg, ssl, tempfile
try:
    with tempfile.TemporaryDirectory() as no_server: psycopg.connect(host=no_server)
except psycopg.OperationalError: print(psycopg.pq.__impl__, psycopg.pq.version(), ssl.OPENSSL_VERSION)`,
  pyarrow: `import pyarrow
packed = pyarrow.compress(b"abc" * 999, "brotli", asbytes=True)
print(packed, len(pyarrow.decompress(packed, 2997, "brotli")))`,
};

// Reads from memory which functions of those four the loaded libraries would call in the executable.
const CAPTURED = `
import ctypes, os, re, subprocess
maps = [line.split() for line in open("/proc/self/maps")]
ranges = [([int(n, 16) for n in each[0].split("-")], each[5]) for each in maps if len(each) == 6]
host = [span for span, path in ranges if path == os.path.realpath("/proc/self/exe")]
captured = set()
for path, base in {path: span[0] for span, path in reversed(ranges) if ".so" in path}.items():
    listing = subprocess.run(["readelf", "-rW", path], capture_output=True, text=True).stdout
    for offset, name in re.findall(r"(?m)^(\\w+) .*_(?:SLOT|DAT) +\\w+ +((?:uv|llhttp|SSL|EVP)_\\w+|Brotli\\w+)", listing):
        target = ctypes.c_size_t.from_address(base + int(offset, 16)).value
        if any(start <= target < end for start, end in host): captured.add(name)
print(sorted(captured)[:5])`;

describe('extension modules', () => {
  for (const [name, program] of Object.entries(PROGRAMS)) {
    it(`${name} uses its own libraries`, async () => {
      const source = program + (process.platform === 'linux' ? CAPTURED : '');
      const [embedded, alone] = await Promise.all([
        outcome(`python.exec(${JSON.stringify(source)})`),
        execute(pythonExecutable, ['-c', program]),
      ]);
      assert.deepEqual(embedded, printed(alone + (process.platform === 'linux' ? '[]\n' : '')));
    });
  }

  it('pmc doctor names those that could not', function () {
    if (process.platform !== 'linux') this.skip();
    assert.match(pmc(['doctor']).stdout, /^ok +extensions .*uvloop/m);
    const early = 'import ctypes, ctypes.util; ctypes.CDLL(ctypes.util.find_library("ssl"))';
    const { status, stdout } = pmc(['doctor'], { env: { PYTHONPATH: project({ 'sitecustomize.py': early }) } });
    assert.equal(status, 1);
    assert.match(stdout, /^FAIL +extensions .*_ssl/ms);
  });
});
