#pragma once

#include "node/exports.h"

namespace pmc::node {

void addAddons(Exports& exports);

}  // namespace pmc::node
