#pragma once

// The containers, for C++ programs. Compile the .cc files of this folder, with its parent on the include path.

#include "core/container/events.h"
#include "core/container/native_types.h"
#include "core/container/pool.h"
#include "core/formats/binary_writer.h"
