#pragma once

// The containers of pmc-bridge, for a Node addon or a Python extension module. There is nothing to compile or link.
// The file that connects the module includes node.h or python.h instead. docs/cpp.md is the manual.

#include "containers.h"
#include "registration.h"
