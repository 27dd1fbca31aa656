#pragma once

#include <functional>
#include <iosfwd>
#include <memory>
#include <string>

#include "core/container/content.h"

namespace pmc {

// The one object behind every holder of a container.
//
// Readers take a snapshot of the content and work on it with no lock, so they may call Python. A change is made under
// one lock for all containers, which makes the check against cycles atomic, and on a copy if a snapshot is out.
class Cell {
 public:
  explicit Cell(std::shared_ptr<Content> content = nullptr) : content_(std::move(content)) {}
  Cell(const Cell&) = delete;
  Cell& operator=(const Cell&) = delete;
  ~Cell();

  // Null when empty.
  std::shared_ptr<const Content> snapshot() const;
  // For a caller that holds changeLock(). A copy of it is a snapshot.
  const std::shared_ptr<Content>& underLock() const { return content_; }
  // `incoming` is what the change puts inside. Throws Error if that contains this cell, or this cell is frozen.
  void change(const std::function<void(std::shared_ptr<Content>&)>& edit, const Content* incoming = nullptr);

  bool isFrozen() const { return frozenHash_.has_value(); }
  bool isInterned() const { return interned_; }
  std::optional<size_t> frozenHash() const { return frozenHash_; }

 private:
  friend class Freezer;
  friend class InternTable;

  bool isInside(const Content& root) const;

  std::shared_ptr<Content> content_;
  // Both are set before the cell is shared.
  std::optional<size_t> frozenHash_;
  bool interned_ = false;
};

// A reference-counted container of any copyable value, which cannot be changed through this holder. Copies of it are
// further holders, and the counts are thread-safe.
class PMCC {
 public:
  PMCC() : cell_(std::make_shared<Cell>()) {}
  explicit PMCC(std::shared_ptr<Cell> cell) : cell_(std::move(cell)) {}

  bool isEmpty() const { return !cell_->snapshot(); }
  // "int32", "float32[]", "list", a registered name, and so on.
  std::string type() const;

  template <typename T>
  bool is() const {
    auto content = cell_->snapshot();
    return content && content->type() == typeid(T);
  }
  // Throws Error, naming both types. The reference lasts until the container is changed.
  template <typename T>
  const T& as() const {
    return *checked<const T>(cell_->snapshot().get());
  }
  // A copy, which is safe while other threads change the container.
  template <typename T>
  T get() const {
    return *checked<const T>(cell_->snapshot().get());
  }

  // By type and content. NaN equals NaN, 0 differs from -0, and the order of a set or dict does not count.
  bool eq(const PMCC& other) const;
  bool same(const PMCC& other) const { return cell_ == other.cell_; }
  size_t hash() const;
  // The one immutable container with this value, for as long as anyone holds it.
  PMCC intern() const;
  bool isInterned() const { return cell_->isInterned(); }

  long useCount() const { return cell_.use_count(); }
  // A view of a vector or a collection in it is alive, at any depth. Containers put in as such are not looked into.
  bool hasViews() const;
  bool unique() const { return useCount() == 1 && !hasViews(); }

  // As TEXT.
  std::string toString() const;
  const std::shared_ptr<Cell>& cell() const { return cell_; }

 protected:
  template <typename T, typename C>
  static T* checked(C* content) {
    T* value = content ? content->template get<std::remove_const_t<T>>() : nullptr;
    if (!value) refuse(typeid(T), content);
    return value;
  }

  std::shared_ptr<Cell> cell_;

 private:
  [[noreturn]] static void refuse(const std::type_info& wanted, const Content* found);
};

// A holder through which the value can be changed, for every holder.
class PMC : public PMCC {
 public:
  using PMCC::PMCC;

  // Not synchronized: where other threads use the container, call update().
  template <typename T>
  T& as() const {
    T* value = nullptr;
    update<T>([&](T& held) { value = &held; });
    return *value;
  }
  // `edit` runs under the lock, and must not use any container.
  template <typename T, typename Edit>
  void update(Edit&& edit) const {
    cell_->change([&](std::shared_ptr<Content>& content) { edit(*checked<T>(content.get())); });
  }
  // Takes a copy of the other's value.
  void set(const PMCC& value) const;

  PMCC asConst() const { return *this; }
};

std::ostream& operator<<(std::ostream& stream, const PMCC& container);

std::string typeNameOf(const Content* content);
// A changeable copy at every depth. Containers inside it stay shared.
PMC copyOf(const PMCC& source);
// An immutable copy at every depth, unless it is one already.
PMCC frozenCopyOf(const PMCC& source);
size_t internedCount();

}  // namespace pmc
