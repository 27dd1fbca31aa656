#pragma once

#include "core/addons/boundary.h"

// The C++ objects of other modules, in containers. Each function is the table's entry of that name.
namespace pmc::addons {

// The core makes no system calls. Its host names the function that keeps the module around an address loaded.
inline std::atomic<void (*)(const void* address)> keepModuleLoaded = nullptr;

void makeObject(const pmc_type* type, void* object, pmc_holder** result);
void holdsObject(const pmc_holder* holder, const pmc_type* type, uint32_t* result);
void visitObject(const pmc_holder* holder, const pmc_type* type, uint32_t flags, pmc_object_visitor visit,
                 void* context);
void registerType(const pmc_type* type, const pmc_registration* registration);

// Throws Error if `flags` has others.
void allowFlags(uint32_t flags, uint32_t allowed);

}  // namespace pmc::addons
