// What the views of python/pmc/_containers ask of a container.

#include "python/views.h"

#include "core/container/parts.h"
#include "python/binding.h"
#include "python/containers.h"
#include "python/reader.h"
#include "python/text.h"
#include "python/writer.h"

namespace pmc::py {
namespace {

Imported viewClasses("pmc._containers.views", "classes");
Imported viewOf("pmc._containers.views", "view_of");

PartKey keyFrom(PyObject* key) {
  if (key->ob_type == PyLong_Type) {
    int overflow = 0;
    int64_t number = PyLong_AsLongLongAndOverflow(key, &overflow);
    if (!overflow) return number;
  } else if (StoredText text = key->ob_type == PyUnicode_Type ? storedText(key) : StoredText{}; text.isAscii) {
    return std::string_view(static_cast<const char*>(text.data), text.count);
  }
  ContainerWriter writer;
  Reader(writer).read(key);
  return writer.results().at(0).value;
}

// A layout whose class is known needs no Python code.
Ref newView(uint32_t layout, PMCC container, bool isConst, PyObject* parts) {
  Ref holder =
      containerFor(ContainerRef(container, isConst || container.cell()->isFrozen() ? ContainerFlag::Const : 0));
  Ref type = Ref::borrow(PyDict_GetItemWithError(viewClasses.get(), newInt(layout).get()));
  if (!type) return viewOf(holder.get(), parts);
  static PyObject* const containerName = checked(PyUnicode_InternFromString("_container")).release();
  static PyObject* const partsName = checked(PyUnicode_InternFromString("_parts")).release();
  Ref view = checked(PyType_GenericAlloc(type.get(), 0));
  check(PyObject_GenericSetAttr(view.get(), containerName, holder.get()));
  check(PyObject_GenericSetAttr(view.get(), partsName, parts));
  return view;
}

// (container, key, parts, missing)
Ref partAt(Args args) {
  Item whole = Boxed<Item>::of(args[0]);
  std::optional<Part> part = pmc::partAt(whole.value, keyFrom(args[1]));
  if (!part) return Ref::borrow(args[3]);
  ObjectWriter result;
  PartWriter writer(whole, result, false);
  uint32_t layout = writer.write(*part);
  return layout ? newView(layout, std::move(part->item.value), writer.isConst(), args[2]) : result.takeResult();
}

// (container, key)
Ref hasPart(Args args) { return newBool(pmc::partAt(Boxed<Item>::of(args[0]).value, keyFrom(args[1])).has_value()); }

// (container)
Ref partCount(Args args) { return newInt(static_cast<int64_t>(pmc::partCount(Boxed<Item>::of(args[0]).value))); }

// (container, withKeys, withValues, parts)
Ref partsOf(Args args) {
  Item whole = Boxed<Item>::of(args[0]);
  ObjectWriter result;
  PartWriter writer(whole, result, false);
  std::vector<ViewedPart> views = writer.writeAll(args[1] == Py_True, args[2] == Py_True);
  Ref list = result.takeResult();
  for (ViewedPart& view : views) {
    result.pauseCollectorIfBusy();
    Ref made = newView(view.layout, std::move(view.container), writer.isConst(), args[3]);
    check(PyList_SetItem(list.get(), static_cast<Py_ssize_t>(view.place), made.release()));
  }
  return list;
}

// (container)
Ref layoutOf(Args args) {
  ObjectWriter result;
  PartWriter(Boxed<Item>::of(args[0]), result, false).writeLayout();
  return result.takeResult();
}

}  // namespace

void addViews(PyObject* module) {
  addFunction<partAt>(module, "part_at");
  addFunction<hasPart>(module, "has_part");
  addFunction<partCount>(module, "part_count");
  addFunction<partsOf>(module, "parts_of");
  addFunction<layoutOf>(module, "layout_of");
}

}  // namespace pmc::py
