#include "python/cpython.h"

#include <string>

#include "core/error.h"

namespace pmc::py {

void* requireSymbol(const os::Library& library, const char* symbol) {
  void* address = library.find(symbol);
  if (!address) throw Error(std::string("expected CPython 3.11 or later, found a library without ") + symbol);
  return address;
}

void loadApi(const os::Library& library) {
#define PMC_LOAD_FUNCTION(result, name, ...) name = reinterpret_cast<decltype(name)>(requireSymbol(library, #name));
#define PMC_LOAD_OBJECT(name, symbol) name = static_cast<PyObject*>(requireSymbol(library, #symbol));
#define PMC_LOAD_EXCEPTION(name) name = *static_cast<PyObject**>(requireSymbol(library, #name));
  PMC_PYTHON_FUNCTIONS(PMC_LOAD_FUNCTION)
  PMC_PYTHON_OBJECTS(PMC_LOAD_OBJECT)
  PMC_PYTHON_EXCEPTIONS(PMC_LOAD_EXCEPTION)
  _PyWeakref_ClearRef = reinterpret_cast<decltype(_PyWeakref_ClearRef)>(library.find("_PyWeakref_ClearRef"));
}

}  // namespace pmc::py
