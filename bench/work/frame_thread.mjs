// The far end of the rows of frames through a thread: it answers each frame with its last sample.
import { parentPort, workerData } from 'node:worker_threads';

const { PMC } = workerData === 'container' ? await import('pmc-bridge') : {};

const answers = {
  container(ticket) {
    const frame = PMC.receive(ticket);
    const last = frame.as('float32[]').at(-1);
    frame[Symbol.dispose]();
    parentPort.postMessage({ last });
  },
  moved: (samples) => parentPort.postMessage({ last: samples.at(-1), samples }, [samples.buffer]),
  copied: (samples) => parentPort.postMessage({ last: samples.at(-1) }),
};

parentPort.on('message', answers[workerData]);
