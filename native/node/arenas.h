#pragma once

#include "os/os.h"

namespace pmc::node {

// Before Python starts: makes it keep freed arenas for a moment. Otherwise each large argument maps its memory
// afresh, and the page faults cost twice as much as building the objects.
void keepArenas(const os::Library& library);

}  // namespace pmc::node
