#include "python/containers.h"

#include "core/container/operations.h"
#include "python/formats.h"
#include "python/reader.h"
#include "python/views.h"
#include "python/writer.h"

namespace pmc::py {
namespace {

Imported containerClasses[] = {{"pmc._containers.holders", "PMC"}, {"pmc._containers.holders", "PMCC"}};

// (operation, *args)
Ref operateOn(Args args) {
  ContainerWriter arguments;
  Reader reader(arguments);
  for (PyObject* argument : args.from(1)) reader.read(Ref::borrow(argument).get());
  ObjectWriter result;
  operate(textOf(args[0]), arguments.results(), result, false);
  return result.takeResult();
}

Ref decodeContainer(Args args) {
  ContainerWriter writer;
  readStored(args, writer);
  return containerFor(*holderOf(writer.results().at(0)));
}

}  // namespace

Ref containerFor(const Foreign& holder) {
  const auto& source = static_cast<const ContainerRef&>(holder);
  bool isConst = source.flags() & ContainerFlag::Const;
  Item item{source.container(), isConst ? Item::Form::ConstContainer : Item::Form::Container};
  return Boxed<Item>::make(std::move(item), containerClasses[isConst].get());
}

std::shared_ptr<Foreign> holderFor(PyObject* container) { return holderOf(Boxed<Item>::of(container)); }

void addContainers(PyObject* module) {
  Boxed<Item>::define(module, "pmc._native.Container");
  addFunction<operateOn>(module, "operate");
  addFunction<decodeContainer>(module, "decode_container");
  addViews(module);
}

}  // namespace pmc::py
