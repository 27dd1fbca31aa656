import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { expectSame, sum, under, within, workFile } from '../harness/index.mjs';
import { openNodeCallsPython, openOurs } from '../work/bridges.mjs';

export const title = 'Start-up and idling';
export const order = 5;

const IDLE_SECONDS = 2;

const printsThree =
  (command, ...args) =>
  () => ({
    run: () => execFileSync(command, args, { encoding: 'utf8' }),
    check: (printed) => expectSame(printed.trim(), '3'),
  });
const starting = (bridge) => printsThree(process.execPath, workFile('start.cjs'), bridge);

const idleAfter = (use) => async () => {
  expectSame(await use(), 3);
  return {
    async measure() {
      await sleep(500);
      const before = process.cpuUsage();
      await sleep(IDLE_SECONDS * 1000);
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1000 / IDLE_SECONDS;
    },
  };
};

export const rows = [
  {
    name: 'start-up',
    work: 'A whole program: import, first result, exit',
    contenders: {
      'pmc-bridge': starting('pmc-bridge'),
      'node-calls-python': starting('node-calls-python'),
      pythonia: starting('pythonia'),
      node: starting('none'),
      python: printsThree(process.env.PYTHON_BIN, '-c', 'print(1 + 2)'),
    },
    targets: [within(1.5, sum('node', 'python'))],
  },
  {
    name: 'idle',
    work: 'Processor time for each idle second, after async use',
    unit: 'ms',
    contenders: {
      'pmc-bridge': idleAfter(async () => {
        const { python, work } = await openOurs();
        await python.import('asyncio').sleep(0.01);
        return python.async(work).add(1, 2);
      }),
      'node-calls-python': idleAfter(async () => {
        const { interpreter, work } = await openNodeCallsPython();
        return interpreter.call(work, 'add', 1, 2);
      }),
      node: idleAfter(() => 3),
    },
    targets: [under(1)],
  },
];
