#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string_view>

#include "core/protocol.h"

namespace pmc {

// The short strings seen lately. Data repeats them (names, tags, units), and a writer that remembers what it built
// for each slot then allocates every one only once.
class RecentTexts {
 public:
  static constexpr size_t kSlots = kRecentSlots;

  struct Found {
    uint16_t slot;
    bool again;  // else the text has just taken the slot over
  };

  // False for a long text, for the first few, so that a small value never pays for the table, and for a while after
  // a stretch in which next to nothing repeated.
  bool admits(std::string_view text) {
    if (text.size() >= sizeof(Key) || text.size() < 2) return false;
    if (skipped_ == 0) return true;
    if (--skipped_ == 0 && !isReady_) {
      keys_ = std::make_unique<std::array<Key, kSlots>>();
      isReady_ = true;
    }
    return false;
  }

  // `form` keeps apart the same bytes in different encodings.
  Found find(std::string_view text, uint8_t form = 0) {
    if (++tried_ == kStretch) {
      if (repeats_ < kStretch / 16) skipped_ = kPause;
      tried_ = repeats_ = 0;
    }
    Key key = keyOf(text);
    key[2] |= uint64_t{form} << 61;
    uint64_t hash = (key[0] * 0x9E3779B97F4A7C15u ^ key[1] * 0xC2B2AE3D27D4EB4Fu ^ key[2]) * 0x165667B19E3779F9u;
    auto slot = static_cast<uint16_t>(hash >> 54);
    Key& known = (*keys_)[slot];
    if (known[0] == key[0] && known[1] == key[1] && known[2] == key[2]) {
      repeats_++;
      return {slot, true};
    }
    known = key;
    return {slot, false};
  }

  void clear() {
    skipped_ = kWarmUp;
    tried_ = repeats_ = 0;
    isReady_ = false;
  }

 private:
  using Key = std::array<uint64_t, 3>;
  static constexpr size_t kWarmUp = 64;
  static constexpr size_t kStretch = 1024;
  static constexpr size_t kPause = 8 * kStretch;

  template <typename Word>
  static uint64_t load(const char* bytes) {
    Word word;
    std::memcpy(&word, bytes, sizeof word);
    return word;
  }

  // Overlapping loads cover every byte, and the length tells apart the texts that they would confuse.
  static Key keyOf(std::string_view text) {
    const char* bytes = text.data();
    size_t size = text.size();
    uint64_t tag = uint64_t{size} << 56;
    if (size < 4) return {load<uint16_t>(bytes), load<uint16_t>(bytes + size - 2), tag};
    if (size < 8) return {load<uint32_t>(bytes), load<uint32_t>(bytes + size - 4), tag};
    if (size <= 16) return {load<uint64_t>(bytes), load<uint64_t>(bytes + size - 8), tag};
    uint64_t rest = load<uint32_t>(bytes + size - 4) | uint64_t{load<uint16_t>(bytes + size - 6)} << 32 |
                    uint64_t{load<uint8_t>(bytes + size - 7)} << 48;
    return {load<uint64_t>(bytes), load<uint64_t>(bytes + 8), rest | tag};
  }

  std::unique_ptr<std::array<Key, kSlots>> keys_;
  bool isReady_ = false;
  size_t skipped_ = kWarmUp;
  size_t tried_ = 0;
  size_t repeats_ = 0;
};

}  // namespace pmc
