// What only a console of Windows shows. Each program runs in a hidden console of its own.
import assert from 'node:assert/strict';
import { execute, project, pythonExecutable } from '../../support/project.mjs';

/** Runs main.mjs on this program's console, presses Ctrl+C if it makes the file `ready`, and prints the screen. */
const TERMINAL = `
import ctypes, json, msvcrt, os, subprocess, sys, time
kernel = ctypes.WinDLL("kernel32")
kernel.SetConsoleCtrlHandler(None, False)  # a parent may have left Ctrl+C ignored
screen = os.open("CONOUT$", os.O_RDWR)
child = subprocess.Popen([sys.argv[1], "main.mjs"], stdin=subprocess.DEVNULL, stdout=screen, stderr=screen)
kernel.SetConsoleCtrlHandler(None, True)
while child.poll() is None and not os.path.exists("ready"):
    time.sleep(0.02)
if child.poll() is None:
    kernel.GenerateConsoleCtrlEvent(0, 0)
status = child.wait()
text, count = ctypes.create_unicode_buffer(2001), ctypes.c_ulong()
kernel.ReadConsoleOutputCharacterW(ctypes.c_void_p(msvcrt.get_osfhandle(screen)), text, 2000, 0, ctypes.byref(count))
print(json.dumps({"words": text.value.split(), "status": status}))
`;

async function onConsole(source) {
  const cwd = project({ 'terminal.py': TERMINAL, 'main.mjs': `import { python } from 'pmc-bridge';\n${source}` });
  return JSON.parse(await execute(pythonExecutable, ['terminal.py', process.execPath], { cwd, windowsHide: true }));
}

const LISTEN = "process.on('SIGINT', (name) => console.log(name));";
const attempt = (code) => `
  try { python.exec(${JSON.stringify(`import time\nopen("ready", "w").close()\n${code}`)}); }
  catch (error) { console.log(error.type); }
  console.log(python.eval('str(sum(n for n in range(99)))'));`;

if (process.platform === 'win32') {
  describe('a console of Windows', () => {
    it("shows Python's text as text, in order with Node's", async () => {
      const source = `console.log('один'); python.exec('import sys; print("δύο"); print("třetí", file=sys.stderr)');`;
      assert.deepEqual(await onConsole(source), { words: ['один', 'δύο', 'třetí'], status: 0 });
    });

    for (const code of ['while True: pass', 'time.sleep(600)']) {
      it(`has Ctrl+C interrupt \`${code}\`, and run the listener once`, async () => {
        for (const setUp of [LISTEN, `python.eval('1'); ${LISTEN}`]) {
          const expected = { words: ['SIGINT', 'KeyboardInterrupt', '4851'], status: 0 };
          assert.deepEqual(await onConsole(setUp + attempt(code)), expected);
        }
      });
    }

    it('has Ctrl+C end a process that has no listener', async () => {
      assert.deepEqual((await onConsole(attempt('time.sleep(600)'))).words, []);
    });
  });
}
