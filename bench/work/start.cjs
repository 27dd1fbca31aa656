// The shortest program that gets one result from Python, through the bridge named on the command line.
const programs = {
  none: () => 1 + 2,
  'pmc-bridge': () => require('pmc-bridge').python.eval('1 + 2'),
  'node-calls-python': () => require('node-calls-python').interpreter.evalSync({}, '1 + 2'),
  async pythonia() {
    const { py, python } = require('pythonia');
    const result = await py`1 + 2`;
    python.exit();
    return result;
  },
};

Promise.resolve(programs[process.argv[2]]()).then((result) => process.stdout.write(String(result)));
