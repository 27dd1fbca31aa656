#include "python/addons.h"

#include "core/addons/api.h"
#include "core/container/operations.h"
#include "python/binding.h"
#include "python/containers.h"
#include "transport/addons.h"

namespace pmc::py {
namespace {

void fromPython(void* object, pmc_holder** result) {
  const Item* item = Boxed<Item>::find(static_cast<PyObject*>(object));
  if (!item) throw Error("expected a PMC or a PMCC, found " + typeNameOf(static_cast<PyObject*>(object)));
  *result = addons::handOut(item->value, item->form == Item::Form::ConstContainer);
}

void toPython(const pmc_holder* holder, void** result) {
  *result = containerFor(*holderOf(holder->asItem())).release();
}

Ref capsule(Args) { return checked(PyCapsule_New(&addons::table(), PMC_PYTHON_CAPSULE, nullptr)); }

}  // namespace

void addAddons(PyObject* module) {
  offerSystemToAddons();
  addons::table().from_python = addons::Entry<fromPython>::call;
  addons::table().to_python = addons::Entry<toPython>::call;
  addFunction<capsule>(module, "c_api");
}

}  // namespace pmc::py
