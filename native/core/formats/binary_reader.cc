#include <algorithm>
#include <charconv>
#include <cstring>

#include "core/formats/built_ins.h"
#include "core/formats/cbor_arrays.h"
#include "core/formats/shared_values.h"
#include "core/formats/tree.h"
#include "core/number.h"
#include "core/unicode.h"

namespace pmc {
namespace {

using namespace cbor;

constexpr size_t kLargestRecord = 256;

class BinaryReader {
 public:
  BinaryReader(std::span<const std::byte> data, Writer& out, const ReadOptions& options)
      : in_(data), out_(out), shared_(out, data.size(), options), keepsSpelling_(options.keepsSpelling) {}

  void readAll(bool isSequence) {
    try {
      if (!isSequence) read(false);
      while (isSequence && in_.left() > 0) read(false);
      if (in_.left() > 0) in_.fail("expected the end of the input, found more data");
    } catch (Error& error) {
      if (!isSequence) error.addToProblem(" (byte offset " + std::to_string(in_.offset()) + ")");
      throw;
    }
  }

 private:
  // `hashed`: inside a key or a set member, where an array is a tuple.
  void read(bool hashed) {
    Head head = in_.head();
    switch (head.major) {
      case kUnsigned:
        return writeUnsigned(out_, head.argument);
      case kNegative:
        if (head.argument <= INT64_MAX) return out_.integer(~static_cast<int64_t>(head.argument));
        return readInteger(in_, head).writeTo(out_);
      case kBytes:
        return out_.bytes(std::as_bytes(std::span(in_.content(head))));
      case kText:
        return sendText(in_.content(head));
      case kArray:
        readItems(hashed ? Collection::Tuple : Collection::List, in_.count(head), hashed);
        return in_.finish(head);
      case kMap:
        return readMap(head);
      case kTag:
        return readTagged(head.argument, hashed);
      case kSimple:
        return readSimple(head);
    }
  }

  std::string_view checkedText(std::string_view text) const {
    if (wellFormedLength(text) < text.size()) in_.fail("expected text in UTF-8, found other bytes");
    return text;
  }

  void sendText(std::string_view text) {
    bool ascii = isAscii(text);
    out_.string(ascii ? text : checkedText(text), ascii);
  }

  void readSimple(const Head& head) {
    if (head.info >= 25) return out_.real(floatOf(head));
    if (head.info == 24 && head.argument < 32) in_.fail("expected a simple value from 32, found a smaller one");
    if (head.argument == 20 || head.argument == 21) return out_.boolean(head.argument == 21);
    if (head.argument == 22 || head.argument == 23) return out_.none();
    out_.beginNamed(out_.names().intern(kSimpleName), 0, 1);
    out_.integer(static_cast<int64_t>(head.argument));
    out_.end();
  }

  void descend() { shared_.noteDepth(++depth_); }
  void ascend() {
    depth_--;
    out_.end();
  }

  void readItems(Collection kind, size_t count, bool hashed) {
    out_.begin(kind, count);
    descend();
    size_t index = 0;
    try {
      for (; index < count; index++) read(hashed);
    } catch (Error& error) {
      error.atIndex(index);
      throw;
    }
    ascend();
  }

  void readMap(const Head& head) {
    size_t count = in_.count(head);
    out_.begin(Collection::Dict, count);
    descend();
    readEntries(count, false);
    in_.finish(head);
    ascend();
  }

  // Records of one shape repeat their keys, so each name remembers the one that followed it.
  const Name* nameFor(std::string_view text, bool always) {
    const Name* name = successors_[lastName_];
    if (!name || name->text != text) {
      name = always ? &out_.names().intern(checkedText(text)) : out_.names().internIfSmall(checkedText(text));
      if (!name) return nullptr;
      successors_[lastName_] = name;
      if (name->id >= successors_.size()) successors_.resize(out_.names().size());
    }
    lastName_ = name->id;
    return name;
  }

  // Sends a key. Returns its name if it has one.
  const Name* readKey(size_t count, bool isField) {
    size_t start = in_.offset();
    Head head = in_.head();
    if (head.major != kText && !head.isTag(kStringReference) && !isField) {
      in_.seek(start);
      out_.key();
      read(true);
      return nullptr;
    }
    std::string_view text = in_.string(head, kText, "a field's name");
    const Name* name = isField || count <= kLargestRecord ? nameFor(text, isField) : nullptr;
    if (name) {
      out_.field(*name);
    } else {
      out_.key();
      sendText(text);
    }
    return name;
  }

  // The writers refuse any other keys that repeat.
  void noteKey(const Name& name, size_t first, uint64_t& seen) {
    uint64_t bit = uint64_t{1} << (name.id % 64);
    if (seen & bit && std::find(keys_.begin() + static_cast<ptrdiff_t>(first), keys_.end(), &name) != keys_.end()) {
      in_.fail("expected each key once, found a duplicate");
    }
    seen |= bit;
    if (keys_.size() - first < kLargestRecord) keys_.push_back(&name);
  }

  void readEntries(size_t count, bool areFields) {
    size_t first = keys_.size();
    uint64_t seen = 0;
    for (size_t index = 0; index < count; index++) {
      const Name* name = nullptr;
      try {
        name = readKey(count, areFields);
        if (name) noteKey(*name, first, seen);
        read(false);
      } catch (Error& error) {
        name ? error.atField(name->text) : error.atStep("[entry " + std::to_string(index) + "]");
        throw;
      }
    }
    keys_.resize(first);
  }

  void sendBuiltIn(std::string_view name, std::string_view text) {
    out_.beginNamed(out_.names().intern(name), 0, 1);
    sendText(text);
    out_.end();
  }

  void sendRespelled(std::string_view name, std::string_view text) {
    keepsSpelling_ ? sendBuiltIn(name, text) : sendBuiltIn(name, respelledText(name, checkedText(text)));
  }

  bool atText() { return in_.peek().major == kText || in_.peek().isTag(kStringReference); }

  Node readPlain() {
    return atText() ? Node{std::string(checkedText(in_.string(in_.head(), kText, "text")))} : readNumber(in_);
  }

  // Text and numbers, which may be in one list or tuple.
  [[gnu::noinline]] void readBuiltIn(const Name& type, size_t count) {
    if (count == 1 && atText() && isSpeltAsText(type.text))
      return sendRespelled(type.text, in_.string(in_.head(), kText, "text"));
    NamedValue call{type.text, 0, {}, {}};
    bool isTuple = count == 1 && in_.peek().isTag(kNamedObject);
    if (isTuple) in_.head();
    if (isTuple || (count == 1 && in_.peek().major == kArray)) {
      Head head = in_.expect(kArray, "a tuple");
      size_t size = in_.count(head);
      if (isTuple && (size-- == 0 || in_.string(in_.head(), kText, "a tuple") != "tuple"))
        in_.fail("expected a tuple for " + type.text + ", found another value");
      while (size-- > 0) call.arguments.push_back(readPlain());
      in_.finish(head);
    } else {
      while (count-- > 0) call.arguments.push_back(readPlain());
    }
    Node encoded = respelled(call);
    out_.beginNamed(type, 0, 1);
    readTree(encoded, out_, 0, {});
    out_.end();
  }

  // For the tags that wrap a value and add no level to it.
  void readThrough(bool hashed) {
    if (++wrappers_ > 3 * kMaxDepth)
      in_.fail("expected at most " + std::to_string(kMaxDepth) + " levels of nesting, found more", ErrorKind::Range);
    read(hashed);
    wrappers_--;
  }

  void readShareable(bool hashed) {
    size_t start = in_.offset();
    Head next = in_.head();
    while (next.isTag(kSelfDescribed) || next.isTag(kStringNamespace) || next.isTag(kHomogeneous)) next = in_.head();
    if (next.isTag(kSet) || next.isTag(kComplex) || next.isTag(kDecimal) || next.isTag(kRational)) {
      next = in_.head();
      if (next.isTag(kStringNamespace)) next = in_.head();
    }
    if (next.isTag(kShareable) || next.isTag(kSharedReference))
      in_.fail("expected a value to share, found a reference");
    in_.seek(start);
    size_t index = shared_.open(start, depth_);
    readThrough(hashed);
    shared_.close(index, in_.offset(), depth_);
  }

  // cbor2 puts these wrappers between a tag and its array.
  template <typename Read>
  void readWrapped(Read&& readArray) {
    std::optional<Input::StringNamespace> scope;
    if (in_.peek().isTag(kStringNamespace)) in_.head(), scope.emplace(in_);
    if (!in_.peek().isTag(kShareable)) return readArray();
    in_.head();
    size_t index = shared_.open(in_.offset(), depth_);
    readArray();
    shared_.close(index, in_.offset(), depth_);
  }

  void readSet(bool hashed) {
    Head head = in_.expect(kArray, "the members of a set");
    readItems(hashed ? Collection::FrozenSet : Collection::Set, in_.count(head), true);
    in_.finish(head);
  }

  [[gnu::noinline]] void readTagged(uint64_t tag, bool hashed) {
    switch (tag) {
      case kSelfDescribed:
      case kHomogeneous:
        return readThrough(hashed);
      case kStringNamespace: {
        Input::StringNamespace scope(in_);
        return readThrough(hashed);
      }
      case kShareable:
        return readShareable(hashed);
      case kSharedReference: {
        uint64_t index = in_.expect(kUnsigned, "the number of a shared value").argument;
        if (index >= shared_.size()) in_.fail("expected a reference to an earlier shared value, found another");
        return shared_.refer(index, depth_, hashed || insideKey_);
      }
      case kSet:
        return readWrapped([&] { readSet(hashed); });
      case kExplicitMap:
        if (in_.peek().major == kMap) return readMap(in_.head());
        break;
      case kNamedObject:
        if (readObject(hashed)) return;
        break;
      default:
        if (readLeafTag(tag)) return;
    }
    out_.beginNamed(out_.names().intern(std::string(kTagPrefix) + std::to_string(tag)), 0, 1);
    descend();
    bool outer = std::exchange(insideKey_, insideKey_ || hashed);
    read(false);
    insideKey_ = outer;
    ascend();
  }

  // False for a tag that has no meaning here.
  [[gnu::noinline]] bool readLeafTag(uint64_t tag) {
    if (auto array = readArray(in_, tag)) {
      out_.array(*array);
    } else if (tag == kStringReference) {
      auto [major, text] = in_.referredString();
      major == kText ? sendText(text) : out_.bytes(std::as_bytes(std::span(text)));
    } else if (tag == kPositiveBignum || tag == kNegativeBignum) {
      readInteger(in_, {kTag, 0, tag}).writeTo(out_);
    } else if (tag == kDateTime || tag == kDate) {
      sendRespelled(tag == kDate ? "date" : "datetime", in_.string(in_.head(), kText, "a date as text"));
    } else if (tag == kEpochTime) {
      sendBuiltIn("datetime", dateTimeText(readReal(in_)));
    } else if (tag == kEpochDays) {
      sendBuiltIn("date", dateText(readInteger(in_, in_.head()).small().value_or(INT64_MAX)));
    } else if (tag == kUuid) {
      std::string_view bytes = in_.string(in_.head(), kBytes, "the bytes of a UUID");
      if (bytes.size() != 16) in_.fail("expected the 16 bytes of a UUID, found " + std::to_string(bytes.size()));
      sendBuiltIn("UUID", uuidText(bytes));
    } else if (tag == kComplex || tag == kDecimal || tag == kRational) {
      readWrapped([&] { readPair(tag); });
    } else {
      return false;
    }
    return true;
  }

  void readPair(uint64_t tag) {
    Head head = in_.expectPair();
    if (tag == kComplex) {
      double real = readReal(in_);
      out_.complex({real, readReal(in_)});
    } else if (tag == kDecimal) {
      int64_t exponent = readInteger(in_, in_.head()).small().value_or(INT64_MAX);
      sendRespelled("Decimal", decimalText({exponent, readInteger(in_, in_.head())}));
    } else {
      readBuiltIn(out_.names().intern("Fraction"), 2);
    }
    in_.finish(head);
  }

  [[gnu::noinline]] void readReservedLeaf(std::string_view name, size_t count) {
    if (count != 1) in_.fail("expected one value for " + std::string(name) + ", found " + std::to_string(count));
    if (auto dtype = dtypeNamed(name)) {
      Node scalar = fixedScalar(readNumber(in_), *dtype);
      return out_.scalar(*dtype, &scalar.as<FixedScalar>()->storage);
    }
    std::string_view text = in_.string(in_.head(), kBytes, "the bytes of a string");
    if (wellFormedLength(text, true) < text.size()) in_.fail("expected text in WTF-8, found other bytes");
    out_.string(text, false);
  }

  // [name, arguments...], or [name, {fields}]. False, having read nothing, for another application's use of the tag.
  bool readObject(bool hashed) {
    size_t start = in_.offset();
    Head head = in_.head();
    size_t count = head.major == kArray ? in_.count(head) : 0;
    if (count == 0 || !atText()) {
      in_.seek(start);
      return false;
    }
    count--;
    const Name& spelt = *nameFor(in_.string(in_.head(), kText, "a type's name"), true);
    if (spelt.text == "tuple") {
      readItems(Collection::Tuple, count, hashed);
    } else if (spelt.text == "frozenset") {
      readItems(Collection::FrozenSet, count, true);
    } else if (isReservedName(spelt.text)) {
      readReservedLeaf(spelt.text, count);
    } else {
      bool outer = std::exchange(insideKey_, insideKey_ || hashed);
      readArguments(spelt, count);
      insideKey_ = outer;
    }
    in_.finish(head);
    return true;
  }

  void readArguments(const Name& spelt, size_t count) {
    const Name* type = &spelt;
    uint32_t version = 0;
    if (size_t at = spelt.text.rfind('@'); at != std::string::npos) {
      const char* end = spelt.text.data() + spelt.text.size();
      auto parsed = std::from_chars(spelt.text.data() + at + 1, end, version);
      bool isVersion = parsed.ec == std::errc() && parsed.ptr == end;
      isVersion ? void(type = &out_.names().intern(std::string_view(spelt.text).substr(0, at))) : void(version = 0);
    }
    refuseLaterFormat(type->text, version);
    if (!keepsSpelling_ && isRespelled(type->text)) return readBuiltIn(*type, count);
    if (count == 1 && in_.peek().major == kMap && hasTextKeys()) {
      Head map = in_.head();
      size_t fields = in_.count(map);
      out_.beginNamed(*type, version, fields);
      descend();
      readEntries(fields, true);
      in_.finish(map);
    } else {
      out_.beginNamed(*type, version, count);
      descend();
      for (size_t index = 0; index < count; index++) read(false);
    }
    ascend();
  }

  // Judged by the first key. A later one of another kind is an error.
  bool hasTextKeys() {
    size_t start = in_.offset();
    bool isText = in_.count(in_.head()) == 0 || atText();
    in_.seek(start);
    return isText;
  }

  Input in_;
  Writer& out_;
  SharedValues shared_;
  bool keepsSpelling_;
  size_t depth_ = 0, wrappers_ = 0;
  bool insideKey_ = false;  // among the fields of a key, which are hashed with it but keep their own kinds
  std::vector<const Name*> keys_;
  std::vector<const Name*> successors_ = {nullptr};
  uint32_t lastName_ = 0;
};

}  // namespace

void readBinary(std::span<const std::byte> data, Writer& out, const ReadOptions& options) {
  BinaryReader(data, out, options).readAll(options.isSequence);
}

}  // namespace pmc
