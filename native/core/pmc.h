#pragma once

// The containers, for a C++ program of its own. Compile the .cc files of this folder, with its parent on the include
// path. A Node addon or a Python extension module includes include/pmc/ instead, and shares the process's containers.

#include "core/container/events.h"
#include "core/container/native_types.h"
#include "core/container/pool.h"
#include "core/formats/binary_writer.h"
