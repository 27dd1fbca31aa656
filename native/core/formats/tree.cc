#include "core/formats/tree.h"

#include <cstring>
#include <unordered_map>

#include "core/formats/built_ins.h"
#include "core/formats/shared_values.h"

namespace pmc {
namespace {

std::vector<Node>* childrenOf(Node& node) {
  if (auto* compound = std::get_if<Compound>(&node.value)) return &compound->items;
  auto* named = std::get_if<NamedValue>(&node.value);
  return named ? &named->arguments : nullptr;
}

std::string placeOf(const Node& node) {
  if (!node.line) return "";
  return " (line " + std::to_string(node.line) + (node.column ? ", column " + std::to_string(node.column) : "") + ")";
}

class TreeReader {
 public:
  TreeReader(Writer& out, size_t inputSize, const ReadOptions& options)
      : out_(out), shared_(out, inputSize, options), keepsSpelling_(options.keepsSpelling) {}

  void read(const Node& node, size_t depth, bool hashed) {
    current_ = &node;
    nodes_++;
    shared_.noteDepth(depth);
    if (!node.label) return readContent(node, depth, hashed);
    if (!labels_.emplace(node.label, shared_.size()).second) throw Error("expected each label once, found one again");
    if (node.as<Reference>()) throw Error("expected a value after a label, found a reference");
    size_t index = shared_.open(nodes_ - 1, depth);
    readContent(node, depth, hashed);
    shared_.close(index, nodes_, depth);
  }

  const Node& current() const { return *current_; }

 private:
  void readContent(const Node& node, size_t depth, bool hashed) {
    if (auto* compound = node.as<Compound>()) {
      readCompound(*compound, depth, hashed);
    } else if (auto* named = node.as<NamedValue>()) {
      !keepsSpelling_&& isRespelled(named->name) ? readBuiltIn(node, depth) : readNamed(*named, depth, hashed);
    } else {
      return readLeaf(node, depth, hashed);
    }
    current_ = &node;
    out_.end();
  }

  void readLeaf(const Node& node, size_t depth, bool hashed) {
    if (auto* text = node.as<std::string>()) return out_.string(*text, false);
    if (auto* integer = node.as<Integer>()) return integer->writeTo(out_);
    if (auto* real = node.as<Real>()) return out_.real(real->value);
    if (auto* truth = node.as<bool>()) return out_.boolean(*truth);
    if (auto* complex = node.as<ComplexParts>()) return out_.complex({complex->real.value, complex->imaginary.value});
    if (auto* scalar = node.as<FixedScalar>()) return out_.scalar(scalar->dtype, &scalar->storage);
    if (auto* bytes = node.as<Bytes>()) return out_.bytes(std::as_bytes(std::span(bytes->content)));
    if (auto* array = node.as<std::shared_ptr<Array>>()) return out_.array(**array);
    auto* reference = node.as<Reference>();
    if (!reference) return out_.none();
    auto found = labels_.find(reference->label);
    if (found == labels_.end())
      throw Error("expected a reference to an earlier label, found another", ErrorKind::Syntax);
    shared_.refer(found->second, depth, hashed || insideKey_);
  }

  void readCompound(const Compound& compound, size_t depth, bool hashed) {
    const auto& items = compound.items;
    Collection kind = compound.kind;
    if (hashed && kind == Collection::List) kind = Collection::Tuple;
    if (hashed && kind == Collection::Set) kind = Collection::FrozenSet;
    bool isDict = kind == Collection::Dict;
    out_.begin(kind, items.size() / (isDict ? 2 : 1));
    for (size_t i = 0; i < items.size(); i++) {
      try {
        if (isDict && i % 2 == 0) {
          readKey(items[i], depth + 1, items.size());
        } else {
          read(items[i], depth + 1, !isDict && (hashed || kind == Collection::Set || kind == Collection::FrozenSet));
        }
      } catch (Error& error) {
        auto* key = isDict && i % 2 == 1 ? items[i - 1].as<std::string>() : nullptr;
        if (key) {
          error.atField(*key);
        } else {
          error.atStep((!isDict ? "[" : i % 2 ? "[value " : "[key ") + std::to_string(isDict ? i / 2 : i) + "]");
        }
        throw;
      }
    }
  }

  void readKey(const Node& key, size_t depth, size_t items) {
    auto* text = key.label || items > 512 ? nullptr : key.as<std::string>();
    if (const Name* name = text ? out_.names().internIfSmall(*text) : nullptr) return out_.field(*name);
    out_.key();
    read(key, depth, true);
  }

  [[gnu::noinline]] void readBuiltIn(const Node& node, size_t depth) {
    const NamedValue& call = *node.as<NamedValue>();
    Node encoded = respelled(call);
    out_.beginNamed(out_.names().intern(call.name), call.version, 1);
    try {
      read(encoded, depth + 1, false);
    } catch (Error&) {
      current_ = &node;
      throw;
    }
  }

  void readNamed(const NamedValue& named, size_t depth, bool hashed) {
    refuseLaterFormat(named.name, named.version);
    out_.beginNamed(out_.names().intern(named.name), named.version, named.arguments.size());
    size_t positional = named.arguments.size() - named.fields.size();
    // The fields of a key are hashed with it, but keep their own kinds.
    bool outer = std::exchange(insideKey_, insideKey_ || hashed);
    for (size_t i = 0; i < named.arguments.size(); i++) {
      try {
        if (i >= positional) out_.field(out_.names().intern(named.fields[i - positional]));
        read(named.arguments[i], depth + 1, false);
      } catch (Error& error) {
        i < positional ? error.atIndex(i) : error.atField(named.fields[i - positional]);
        throw;
      }
    }
    insideKey_ = outer;
  }

  Writer& out_;
  SharedValues shared_;
  bool keepsSpelling_;
  std::unordered_map<uint32_t, size_t> labels_;
  const Node* current_ = nullptr;
  size_t nodes_ = 0;
  bool insideKey_ = false;
};

}  // namespace

void Node::fail(const std::string& problem, ErrorKind kind) const { throw Error(problem + placeOf(*this), kind); }

std::string identityOf(const Node& key, size_t index) {
  if (auto* text = key.as<std::string>()) return "\"" + *text;
  // Printing the sets inside a set, level after level, would take quadratic time. The writers compare those.
  auto* compound = key.as<Compound>();
  auto isLeaf = [](const Node& item) { return !item.as<Compound>() && !item.as<NamedValue>(); };
  bool isFlat = compound ? std::all_of(compound->items.begin(), compound->items.end(), isLeaf) : isLeaf(key);
  // No NaN equals another.
  std::string text = isFlat ? printText(key, true) : "nan";
  return text.find("nan") == text.npos ? text : "#" + std::to_string(index);
}

void readTree(const Node& root, Writer& out, size_t inputSize, const ReadOptions& options) {
  TreeReader reader(out, inputSize, options);
  try {
    reader.read(root, 0, false);
  } catch (Error& error) {
    error.addToProblem(placeOf(reader.current()));
    throw;
  }
}

void TreeWriter::scalar(DType dtype, const void* value) {
  FixedScalar scalar{dtype, {}};
  std::memcpy(static_cast<void*>(&scalar.storage), value, info(dtype).size);
  add({scalar});
}

void TreeWriter::bytes(std::span<const std::byte> content) {
  add({Bytes{{reinterpret_cast<const char*>(content.data()), content.size()}}});
}

void TreeWriter::field(const Name& name) {
  if (auto* named = std::get_if<NamedValue>(&open_.back().value)) return named->fields.push_back(name.text);
  add({name.text});
}

// Two anchors in a row, as for a container and its content, are one label.
void TreeWriter::onAnchor(uint32_t anchor) {
  if (!pendingLabel_) pendingLabel_ = anchor + 1;
  aliases_.push_back(pendingLabel_);
  labels_.push_back(0);
}

void TreeWriter::reference(uint32_t anchor) {
  uint32_t label = aliases_.at(anchor);
  if (label == pendingLabel_) throw Error("expected a reference to an earlier value, found one to itself");
  // An anchor on a reference is another name for its target.
  for (size_t i = pendingLabel_; i > 0 && i <= aliases_.size(); i++) aliases_[i - 1] = label;
  pendingLabel_ = 0;
  labels_[label] = 1;
  add({Reference{label}});
}

void TreeWriter::open(Node node) {
  node.label = std::exchange(pendingLabel_, 0);
  open_.push_back(std::move(node));
}

void TreeWriter::onEnd() {
  Node node = std::move(open_.back());
  open_.pop_back();
  add(std::move(node));
}

void TreeWriter::add(Node node) {
  if (pendingLabel_) node.label = std::exchange(pendingLabel_, 0);
  if (open_.empty()) {
    root_ = std::move(node);
  } else {
    childrenOf(open_.back())->push_back(std::move(node));
  }
}

void TreeWriter::relabel(Node& node, uint32_t& labels) {
  node.label = labels_[node.label] ? (labels_[node.label] = ++labels) : 0;
  if (auto* reference = std::get_if<Reference>(&node.value)) reference->label = labels_[reference->label];
  if (auto* children = childrenOf(node)) {
    for (Node& child : *children) relabel(child, labels);
  }
}

Node TreeWriter::finish() {
  uint32_t labels = 0;
  if (labels_.size() > 1) relabel(root_, labels);
  return std::move(root_);
}

}  // namespace pmc
