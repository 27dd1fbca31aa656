// An import library would tie the addon to a program named node.exe. Instead each Node-API function is a jump through
// a table, filled from whichever program loads the addon.
const { symbols } = require('node-api-headers');

/** The C++ source of those functions, for x64. */
function windowsImports(version) {
  const names = Object.values(symbols[`v${version}`]).flat();
  const jumps = names.map((name, index) => `".globl ${name}\\n${name}: jmp *pmc_imports+${8 * index}(%rip)\\n"`);
  return `#include "os/program.h"

extern "C" {
__attribute__((used)) void* pmc_imports[${names.length}];
}

asm(".text\\n"
    ${jumps.join('\n    ')});

__attribute__((constructor)) static void fillImports() {
  void** slot = pmc_imports;
  for (const char* name : (const char*[]){${names.map((name) => `"${name}"`).join(', ')}}) {
    *slot++ = pmc::os::findInProgram(name);
  }
}
`;
}

module.exports = { windowsImports };
