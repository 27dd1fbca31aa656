#include "python/arrow/description.h"

#include <array>
#include <map>

#include "python/arrays.h"
#include "python/arrow/loans.h"
#include "python/arrow/validation.h"

namespace pmc::py::arrow {
namespace {

struct Keys {
  static PyObject* key(const char* text) { return checked(PyUnicode_InternFromString(text)).release(); }

  PyObject *schema = key("schema"), *batches = key("batches"), *format = key("format"), *name = key("name"),
           *flags = key("flags"), *metadata = key("metadata"), *children = key("children"),
           *dictionary = key("dictionary"), *length = key("length"), *nullCount = key("nullCount"),
           *validity = key("validity"), *buffers = key("buffers");
};

const Keys& keys() {
  static const Keys interned;
  return interned;
}

Ref newDict(std::initializer_list<std::pair<PyObject*, Ref>> entries) {
  Ref dict = checked(PyDict_New());
  for (const auto& [key, value] : entries) check(PyDict_SetItem(dict.get(), key, value.get()));
  return dict;
}

template <typename Items, typename Convert>
Ref newList(const Items& items, Convert convert) {
  Ref list = checked(PyList_New(0));
  for (const auto& item : items) check(PyList_Append(list.get(), convert(item).get()));
  return list;
}

// Metadata may be any bytes. Those that are not UTF-8 pass through JavaScript as lone surrogates.
Ref newText(const std::string& bytes) {
  return checked(PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "surrogateescape"));
}

std::string bytesOfText(PyObject* text) {
  Buffer encoded(checked(PyUnicode_AsEncodedString(text, "utf-8", "surrogateescape")).get());
  return {reinterpret_cast<const char*>(encoded.bytes().data()), encoded.bytes().size()};
}

Ref describeField(const Field& field) {
  auto describePair = [](const auto& pair) { return newList(std::array{pair.first, pair.second}, newText); };
  return newDict({{keys().format, newText(field.format)},
                  {keys().name, newText(field.name)},
                  {keys().flags, newInt(field.flags)},
                  {keys().metadata, newList(field.metadata, describePair)},
                  {keys().children, newList(field.children, describeField)},
                  {keys().dictionary, field.dictionary ? describeField(*field.dictionary) : none()}});
}

// What several batches share is one object, and so crosses once.
class Describer {
 public:
  Ref describeColumn(const Column& column) {
    return newDict(
        {{keys().length, newInt(static_cast<int64_t>(column.length))},
         {keys().nullCount, newInt(column.nullCount)},
         {keys().validity, viewOf(column.validity)},
         {keys().buffers, newList(column.buffers, [&](const Bytes& bytes) { return viewOf(bytes); })},
         {keys().children, newList(column.children, [&](const Column& child) { return describeColumn(child); })},
         {keys().dictionary, column.dictionary ? describeDictionary(*column.dictionary) : none()}});
  }

 private:
  Ref describeDictionary(const Column& column) {
    Ref& known = dictionaries_[&column];
    if (!known) known = describeColumn(column);
    return known;
  }

  Ref viewOf(const Bytes& bytes) {
    if (bytes.size == 0) return none();
    Ref& known = views_[{bytes.data, bytes.size}];
    if (known) return known;
    Array array{DType::Uint8, {bytes.size}, bytes.data, bytes.owner};
    array.untyped = true;
    // Its source most often lives on. Where it does not, the growth of the process brings a collection.
    array.heldElsewhere = true;
    return known = objectFor(array);
  }

  std::map<const Column*, Ref> dictionaries_;
  std::map<std::pair<const std::byte*, size_t>, Ref> views_;
};

Error malformed(const std::string& expected, PyObject* found) {
  return Error("expected " + expected + " in the description of a table, found " + typeNameOf(found));
}

PyObject* member(PyObject* dict, PyObject* key) {
  PyObject* value = dict->ob_type == PyDict_Type ? PyDict_GetItemWithError(dict, key) : nullptr;
  if (!value) throw malformed("a dict with " + textOf(key), dict);
  return value;
}

std::vector<PyObject*> itemsOf(PyObject* list, std::optional<size_t> count = {}) {
  if (list->ob_type != PyList_Type || lengthOf(list) != count.value_or(lengthOf(list))) {
    throw malformed(count ? "a list of " + std::to_string(*count) : "a list", list);
  }
  std::vector<PyObject*> items(lengthOf(list));
  for (size_t i = 0; i < items.size(); i++) items[i] = PyList_GetItem(list, static_cast<Py_ssize_t>(i));
  return items;
}

Field fieldFrom(PyObject* description, const std::string& column, size_t depth) {
  Field field;
  field.format = bytesOfText(member(description, keys().format));
  field.name = bytesOfText(member(description, keys().name));
  field.flags = intOf(member(description, keys().flags));
  field.column = column.empty() ? field.name : column;
  if (depth > kDeepest)
    throw field.refusal("expected at most " + std::to_string(kDeepest) + " levels of nesting, found more");
  if ((field.name + field.format).find('\0') != std::string::npos) {
    throw Error("expected a name without NUL, which Arrow's C interface cannot pass, found " +
                reprOf(member(description, keys().name)));
  }
  for (PyObject* pair : itemsOf(member(description, keys().metadata))) {
    auto texts = itemsOf(pair, 2);
    field.metadata.emplace_back(bytesOfText(texts[0]), bytesOfText(texts[1]));
  }
  for (PyObject* child : itemsOf(member(description, keys().children))) {
    field.children.push_back(fieldFrom(child, field.column, depth + 1));
  }
  if (PyObject* values = member(description, keys().dictionary); values != Py_None) {
    field.dictionary = std::make_shared<Field>(fieldFrom(values, field.column, depth + 1));
  }
  field.classify();
  return field;
}

Bytes bytesFrom(PyObject* view) {
  if (view == Py_None) return {};
  std::optional<StridedArray> memory = shareMemory(view);
  if (!memory || !memory->isRowMajor()) throw malformed("contiguous memory", view);
  noteLoan(memory->owner);
  return {memory->data, memory->extent().size(), memory->owner};
}

class ColumnReader {
 public:
  Column read(const Field& field, PyObject* description) {
    Column column;
    int64_t length = intOf(member(description, keys().length));
    if (length < 0) throw field.refusal("expected a length from 0, found " + std::to_string(length));
    column.length = static_cast<size_t>(length);
    column.nullCount = intOf(member(description, keys().nullCount));
    column.validity = bytesFrom(member(description, keys().validity));
    for (PyObject* view : itemsOf(member(description, keys().buffers))) column.buffers.push_back(bytesFrom(view));
    auto children = itemsOf(member(description, keys().children), field.children.size());
    for (size_t i = 0; i < children.size(); i++) column.children.push_back(read(field.children[i], children[i]));
    if (field.dictionary) column.dictionary = readDictionary(*field.dictionary, member(description, keys().dictionary));
    validate(field, column);
    if (column.nullCount < 0) column.countNulls();
    if (field.layout == Layout::DenseUnion) column.buffers[1] = column.buffers[1].alignedFor(4);
    if (!column.buffers.empty()) column.buffers[0] = column.buffers[0].alignedFor(field.width);
    return column;
  }

 private:
  std::shared_ptr<const Column> readDictionary(const Field& field, PyObject* description) {
    auto& known = dictionaries_[{&field, description}];
    if (!known) known = std::make_shared<Column>(read(field, description));
    return known;
  }

  std::map<std::pair<const Field*, PyObject*>, std::shared_ptr<const Column>> dictionaries_;
};

}  // namespace

Ref describe(const Table& table) {
  Describer describer;
  return newDict(
      {{keys().schema, describeField(table.schema)},
       {keys().batches, newList(table.batches, [&](const Column& batch) { return describer.describeColumn(batch); })}});
}

Table tableFrom(PyObject* description) {
  Table table{fieldFrom(member(description, keys().schema), "", 0), {}};
  if (table.schema.layout != Layout::Struct) throw Error("expected a struct of columns, found " + table.schema.format);
  ColumnReader reader;
  for (PyObject* batch : itemsOf(member(description, keys().batches)))
    table.batches.push_back(reader.read(table.schema, batch));
  return table;
}

}  // namespace pmc::py::arrow
