// The entries of the table, as include/pmc/c_api.h describes them.

#include "core/addons/api.h"

#include "core/addons/objects.h"
#include "core/container/events.h"
#include "core/container/native_types.h"

namespace pmc::addons {
namespace {

static_assert(PMC_BOOL == static_cast<int>(DType::Bool) && PMC_FLOAT16 == static_cast<int>(DType::Float16) &&
              PMC_COMPLEX128 == static_cast<int>(DType::Complex128));

Error unknown(const std::string& what, uint32_t number) {
  return Error("expected " + what + " of version " + std::to_string(PMC_API_VERSION) + " of the C API, found " +
               std::to_string(number));
}

Error notA(const std::string& wanted, const Content* found) {
  return Error("expected a container of " + wanted + ", found one of " + typeNameOf(found));
}

DType dtypeOf(uint32_t number) {
  if (number > PMC_COMPLEX128) throw unknown("an element type", number);
  return static_cast<DType>(number);
}

template <typename T>
const T* contentAs(const std::shared_ptr<const Content>& content) {
  return content ? content->get<T>() : nullptr;
}

std::shared_ptr<const Content> contentOf(const pmc_holder* holder) { return holder->container.cell()->snapshot(); }

size_t lengthOf(const pmc_holder* holder) {
  auto content = portable(contentOf(holder));
  if (auto* array = contentAs<Array>(content)) return array->count();
  if (auto* sequence = contentAs<Sequence>(content)) return sequence->items.size();
  if (auto* table = contentAs<Table>(content)) return table->size();
  if (auto* record = contentAs<Record>(content)) return record->items.size();
  throw notA("a vector or a collection", content.get());
}

void hold(const pmc_holder* holder, uint32_t flags, pmc_holder** result) {
  allowFlags(flags, PMC_CONST);
  *result = handOut(holder->container, holder->isConst() || flags);
}

uint64_t answer(const pmc_holder* holder, uint32_t what) {
  switch (what) {
    case PMC_IS_CONST:
      return holder->isConst();
    case PMC_IS_EMPTY:
      return holder->container.isEmpty();
    case PMC_IS_INTERNED:
      return holder->container.isInterned();
    case PMC_IS_UNIQUE:
      return holder->container.unique();
    case PMC_USE_COUNT:
      return static_cast<uint64_t>(holder->container.useCount());
    case PMC_HASH:
      return holder->container.hash() >> 11;  // as the languages have it
    case PMC_LENGTH:
      return lengthOf(holder);
  }
  throw unknown("a query", what);
}

void query(const pmc_holder* holder, uint32_t what, uint64_t* result) { *result = answer(holder, what); }

void compare(const pmc_holder* a, const pmc_holder* b, uint32_t how, uint32_t* result) {
  if (how > PMC_EQUAL) throw unknown("a comparison", how);
  *result = how == PMC_SAME ? a->container.same(b->container) : a->container.eq(b->container);
}

void text(const pmc_holder* holder, uint32_t what, pmc_text_visitor visit, void* context) {
  auto give = [&](const std::string& found) { check(visit(context, found.c_str(), found.size())); };
  if (what == PMC_TYPE_NAME) return give(holder->container.type());
  if (what == PMC_PRINTED) return give(holder->container.toString());
  if (what != PMC_STRING) throw unknown("a kind of text", what);
  auto content = contentOf(holder);
  if (!contentAs<std::string>(content)) throw notA("string", content.get());
  give(*contentAs<std::string>(content));
}

void intern(const pmc_holder* holder, pmc_holder** result) { *result = handOut(holder->container.intern()); }

void set(const pmc_holder* holder, const pmc_holder* value) { holder->writable().set(value->container); }

void cast(const pmc_holder* holder, const char* type, pmc_holder** result) {
  *result = handOut(safeCast(holder->container, type), true);
}

void makeEmpty(pmc_holder** result) { *result = handOut(PMC()); }

PMC checkedString(std::string_view text) {
  if (size_t length = wellFormedLength(text, true); length < text.size())
    throw Error("expected a string in UTF-8, found other bytes at offset " + std::to_string(length));
  return make(std::string(text));
}

void makeString(const char* text, size_t size, pmc_holder** result) { *result = handOut(checkedString({text, size})); }

void makeNumber(uint32_t dtype, const void* value, pmc_holder** result) {
  *result = handOut(makeScalar(dtypeOf(dtype), value));
}

template <typename... Numbers>
bool copyNumber(const std::shared_ptr<const Content>& content, DType dtype, void* result) {
  auto copy = [&](const auto* number) { return number && std::memcpy(result, number, sizeof *number); };
  return ((Kind<Numbers>::dtype == dtype && copy(contentAs<Numbers>(content))) || ...);
}

void getNumber(const pmc_holder* holder, uint32_t number, void* result) {
  DType dtype = dtypeOf(number);
  // Cast from a container of its own, which no other thread can change meanwhile.
  PMCC steady(std::make_shared<Cell>(std::const_pointer_cast<Content>(contentOf(holder))));
  auto content = safeCast(steady, info(dtype).name).cell()->snapshot();
  if (!copyNumber<bool, int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t, Half, float, double,
                  std::complex<float>, std::complex<double>>(content, dtype, result))
    throw notA("a number", content.get());
}

void makeArray(uint32_t number, const size_t* extents, size_t dimensions, uint32_t flags, pmc_holder** result) {
  allowFlags(flags, PMC_SHARED);
  if (dimensions < 1 || dimensions > kMaxDimensions) {
    throw Error("expected 1 to " + std::to_string(kMaxDimensions) + " dimensions, found " + std::to_string(dimensions),
                ErrorKind::Range);
  }
  DType dtype = dtypeOf(number);
  std::vector<size_t> shape(extents, extents + dimensions);
  Array array;
  if (flags & PMC_SHARED) {
    auto allocate = allocateShared.load();
    if (!allocate) throw Error("expected a host with shared memory, found none");
    array = allocate(dtype, std::move(shape));
  } else {
    array = Array::allocate(dtype, std::move(shape));
    std::memset(array.data, 0, array.byteSize());
  }
  *result = handOut(make(std::move(array)));
}

struct OpenArray : pmc_array {
  explicit OpenArray(const Array& source)
      : pmc_array{source.data, source.count(), source.shape.size(), nullptr}, array(source) {
    shape = array.shape.data();
  }
  Array array;
};

void openArray(const pmc_holder* holder, uint32_t dtype, uint32_t flags, const pmc_array** result) {
  allowFlags(flags, PMC_CONST);
  auto content = (flags & PMC_CONST ? holder->container : holder->writable()).cell()->snapshot();
  auto* array = contentAs<Array>(content);
  std::string wanted(info(dtypeOf(dtype)).name);
  if (!array) throw notA(wanted + "[]", content.get());
  if (array->dtype != dtypeOf(dtype))
    throw Error("expected an array of " + wanted + ", found one of " + std::string(info(array->dtype).name));
  *result = new OpenArray(*array);
}

Item itemOf(const pmc_item& given) {
  allowFlags(given.flags, PMC_PLAIN);
  return given.flags & PMC_PLAIN ? Item{copyOf(given.value->container)} : given.value->asItem();
}

void makeList(const pmc_item* items, size_t count, pmc_holder** result) {
  Sequence list;
  for (const pmc_item& item : std::span(items, count)) list.items.push_back(itemOf(item));
  *result = handOut(make(std::move(list)));
}

void makeDict(const pmc_item* items, size_t count, pmc_holder** result) {
  Table dict(Collection::Dict);
  for (const pmc_item& item : std::span(items, count)) {
    PMCC key = keyFor(checkedString({item.key, item.key_size}));
    if (!dict.put({key, itemOf(item)})) throw Error("expected keys that differ, found " + key.toString() + " twice");
  }
  *result = handOut(make(std::move(dict)));
}

pmc_holder* partHolder(const Item* item, bool isConst) {
  return item ? handOut(item->value, isConst || item->form == Item::Form::ConstContainer) : nullptr;
}

void atIndex(const pmc_holder* holder, size_t index, pmc_holder** result) {
  auto content = contentOf(holder);
  auto* sequence = contentAs<Sequence>(content);
  if (!sequence) throw notA("a list or a tuple", content.get());
  *result = partHolder(index < sequence->items.size() ? &sequence->items[index] : nullptr, holder->isConst());
}

void atKey(const pmc_holder* holder, const char* key, size_t size, pmc_holder** result) {
  auto held = contentOf(holder), content = portable(held);
  if (auto* record = contentAs<Record>(content)) {
    // The fields of a C++ object are copies.
    *result = partHolder(record->find({key, size}), holder->isConst() || content != held);
    return;
  }
  auto* dict = contentAs<Table>(content);
  if (!dict || dict->kind() != Collection::Dict) throw notA("a dict or a type with fields", content.get());
  auto* entry = dict->find(keyFor(make(std::string(std::string_view(key, size)))));
  *result = partHolder(entry ? &*entry->item : nullptr, holder->isConst());
}

constexpr pmc_error kNoNode{PMC_OTHER_ERROR, "expected a call of pmc::connectNode, found none in this process", ""};
constexpr pmc_error kNoPython{PMC_OTHER_ERROR, "expected a call of pmc::connectPython, found none in this process", ""};

constinit pmc_api entries{
    .version = PMC_API_VERSION,
    .oldest_version = 1,
    .hold = Entry<hold>::call,
    .release = [](pmc_holder* holder) { std::unique_ptr<pmc_holder>{holder}; },
    .query = Entry<query>::call,
    .compare = Entry<compare>::call,
    .text = Entry<text>::call,
    .intern = Entry<intern>::call,
    .set = Entry<set>::call,
    .cast = Entry<cast>::call,
    .make_empty = Entry<makeEmpty>::call,
    .make_string = Entry<makeString>::call,
    .make_number = Entry<makeNumber>::call,
    .get_number = Entry<getNumber>::call,
    .make_array = Entry<makeArray>::call,
    .open_array = Entry<openArray>::call,
    .close_array =
        [](const pmc_array* array) { std::unique_ptr<const OpenArray>{static_cast<const OpenArray*>(array)}; },
    .make_list = Entry<makeList>::call,
    .make_dict = Entry<makeDict>::call,
    .at_index = Entry<atIndex>::call,
    .at_key = Entry<atKey>::call,
    .make_object = Entry<makeObject>::call,
    .holds_object = Entry<holdsObject>::call,
    .visit_object = Entry<visitObject>::call,
    .register_type = Entry<registerType>::call,
    .from_node = [](void*, void*, pmc_holder**) { return &kNoNode; },
    .to_node = [](void*, const pmc_holder*, void**) { return &kNoNode; },
    .from_python = [](void*, pmc_holder**) { return &kNoPython; },
    .to_python = [](const pmc_holder*, void**) { return &kNoPython; },
};

}  // namespace

pmc_api& table() { return entries; }

}  // namespace pmc::addons
